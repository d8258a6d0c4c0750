"""A Doc gives the writers the readings that the engine has, although spaCy stores them changed."""

import pytest

import spacy_kakariuke
from spacy_kakariuke import formats
from spacy_kakariuke._text.readings import restored_reading


@pytest.mark.parametrize("name", ["knp", "lattice"])
def test_a_doc_is_written_as_the_parser_writes(name):
    text = "6,000円と１，２３４，５６７円とa=b|cを払う。"
    doc, sentences = spacy_kakariuke.load()(text), spacy_kakariuke.Parser().parse(text)
    assert formats.write(doc, name) == formats.write(sentences, name)


def test_a_reading_of_the_users_own_is_kept():
    assert restored_reading("6,000", "セン,ロク") == "セン,ロク"
