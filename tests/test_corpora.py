"""Floors on the real corpora's dev and train splits. KAKARIUKE_CORPORA names their folder."""

import unicodedata
from collections import Counter

import pytest

import spacy_kakariuke
from spacy_kakariuke._jobs.engines import open_engine
from spacy_kakariuke._training.data.corpus import read_corpus
from spacy_kakariuke._training.data.gold import share_allowed
from spacy_kakariuke._training.evaluation.measures import calibration, compare, figures
from spacy_kakariuke.rules import Rules

KWDLC, WAC = "KWDLC", "WikipediaAnnotatedCorpus"


def parsed(corpus, split="dev", **settings):
    engine = open_engine({"split_sentences": False, **settings})
    return compare(engine, list(read_corpus(corpus, split)))


@pytest.mark.parametrize(("name", "floor"), [(KWDLC, 86), (WAC, 91.5), ("KNBC", 84)])
def test_the_bundled_model(corpora, name, floor):
    compared = parsed(corpora / name, probabilities=True)
    assert figures(compared)["arc"] >= floor
    assert calibration(compared)["calibration_error"] <= 3
    for (_, chart), (_, bnb) in zip(compared, parsed(corpora / name, search="bnb"), strict=True):
        assert (bnb.status, bnb.score) == ("optimal", pytest.approx(chart.score, abs=1e-3))


@pytest.mark.parametrize(
    ("edit", "most"),
    [
        (lambda text: unicodedata.normalize("NFKC", text), 0.02),
        (lambda text: text.removesuffix("。"), 0.07),
    ],
    ids=["NFKC", "no stop"],
)
def test_few_trees_depend_on_how_the_text_is_typed(corpora, edit, most):
    nlp = spacy_kakariuke.load(split_sentences=False)
    texts = [each.text for each in read_corpus(corpora / KWDLC, "dev")]
    before, after = (
        [[(b.head and b.head.i, b.dep) for b in doc._.bunsetsu] for doc in nlp.pipe(each)]
        for each in (texts, map(edit, texts))
    )
    assert sum(a != b for a, b in zip(before, after, strict=True)) <= most * len(texts)


def test_the_rules_alone_and_the_grammar(corpora):
    assert figures(parsed(corpora / KWDLC, rules_only=True, grammar="ja"))["bunsetsu"] >= 90
    assert figures(parsed(corpora / KWDLC, grammar="ja"))["arc"] >= 78


@pytest.mark.parametrize("name", [KWDLC, WAC])
def test_the_rules_allow_the_gold_bunsetsu(corpora, name):
    assert share_allowed(list(read_corpus(corpora / name, "train")), Rules.load()) >= 0.99


def test_ud_becomes_head_final(corpora):
    if not (corpora / "UD_Japanese-GSD").exists():
        pytest.skip("UD Japanese-GSD is not among the corpora")
    defects = Counter(each.defect() for each in read_corpus(corpora / "UD_Japanese-GSD"))
    assert defects[None] == defects.total()


def test_the_korean_grammar(corpora):
    pytest.importorskip("kiwipiepy")
    if not (corpora / "KLUE-DP").exists():
        pytest.skip("KLUE-DP is not among the corpora")
    assert figures(parsed(corpora / "KLUE-DP", None, grammar="ko"))["arc"] >= 80
