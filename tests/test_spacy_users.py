"""What scripts that were written for spaCy's and UD's trees expect of ours."""

import numpy as np
import pytest
import spacy
from conftest import TEXT
from spacy.tokens import Doc

import spacy_kakariuke
from spacy_kakariuke.compat import ginza as ours
from spacy_kakariuke.errors import PipelineError


def arc_of(nlp, text, dep):
    doc = nlp.make_doc(text)
    doc._.kakariuke_constraints = [{"fix": 0, "head": 3, "dep": dep}]
    first = nlp(doc)._.bunsetsu[0]
    return first.dep, first.case


@pytest.mark.parametrize(
    ("text", "dep", "wanted"),
    [
        ("物価の高騰が家計を圧迫した", "nsubj", ("nmod:ga", "ガ")),
        ("論文の執筆を終えた", "obj", ("nmod:wo", "ヲ")),
        ("物価が高騰。", "nsubj", ("nsubj", "ガ")),
        ("太郎が医者だ", "nmod:ga", ("nsubj", "ガ")),
        ("背丈の高い人", "nsubj", ("nsubj", "ガ")),
    ],
)
def test_a_case_under_a_plain_noun_is_a_kind_of_nmod(nlp, text, dep, wanted):
    assert arc_of(nlp, text, dep) == wanted


def test_spacy_explains_every_label(nlp):
    assert all(spacy.explain(label) for label in nlp.get_pipe("kakariuke").labels)


@pytest.mark.parametrize(
    "tags",
    [["名詞-一般", "助詞-格助詞-一般", "動詞-自立"], ["名詞", "助詞", "動詞"], ["NN", "PS", "VV"]],
    ids=["IPADIC", "Juman", "Latin"],
)
def test_another_tagset_is_refused(nlp, tags):
    with pytest.raises(PipelineError, match="not one of Sudachi's"):
        nlp(Doc(nlp.vocab, ["本", "を", "読む"], [False] * 3, tags=tags))


def test_a_doc_in_which_no_token_starts_a_sentence_is_split(nlp):
    doc = nlp.make_doc(TEXT * 2)
    doc.from_array(["SENT_START"], np.full(len(doc), -1).astype("uint64"))
    assert [sentence.text for sentence in nlp(doc).sents] == [TEXT, TEXT]


@pytest.mark.parametrize("split_mode", [None, "A"])
def test_ginzas_entities_with_our_tree(split_mode):
    ginza = pytest.importorskip("ginza")
    nlp = spacy.load("ja_ginza", exclude=["parser", "bunsetu_recognizer"])
    nlp.add_pipe("bunsetsu")
    nlp.add_pipe("kakariuke")
    ginza.set_split_mode(nlp, split_mode)
    doc = nlp("太郎は東京都立大学へ行った。雨が降った。")
    assert [[b.case for b in sentence._.bunsetsu] for sentence in doc.sents] == [
        ["ガ", "ヘ", None],
        ["ガ", None],
    ]
    assert (doc.ents[0].text, doc.ents[0].kb_id_) == ("太郎", "")
    nlp.add_pipe("kakariuke_ud")
    heads = ours.bunsetu_head_tokens(nlp(doc.text))
    assert [token.dep_ for token in heads] == ["nsubj", "obl", "ROOT", "nsubj", "ROOT"]


def test_meta_names_the_pipeline(nlp):
    assert (nlp.meta["name"], nlp.meta["version"]) == ("kakariuke", spacy_kakariuke.__version__)
