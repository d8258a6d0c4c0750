"""An argument that no bunsetsu stands for reaches the formats that have room for it."""

import pytest

from spacy_kakariuke import Parser, formats
from spacy_kakariuke._formats.reading import read_trees


@pytest.fixture(scope="module")
def dropped_subject():
    pytest.importorskip("kiwipiepy")
    return Parser(grammar="ko", search="morphemes", arguments=True).parse("밥을 먹었다.")


@pytest.mark.parametrize(
    ("name", "wanted"),
    [("conllu", "|Unsaid=ガ:?"), ("dot", '[label="ガ:?", style=dashed]'), ("csv", ",ガ,?,")],
)
def test_a_dropped_subject_is_written(dropped_subject, name, wanted):
    assert wanted in formats.write(dropped_subject, name)


def test_a_dropped_subject_reads_back_from_knp(dropped_subject, tmp_path):
    (tmp_path / "a.knp").write_text(formats.write(dropped_subject, "knp"), encoding="utf-8")
    (sentence,) = read_trees(tmp_path / "a.knp")
    assert ("ガ", "?") in [
        (argument.case, argument.outside) for argument in sentence.chunks[1].arguments
    ]
