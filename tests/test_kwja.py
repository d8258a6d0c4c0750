"""`evaluate --kwja`, judged by the packages that KWJA itself is scored with."""

import json

import pytest
import rhoknp
from conftest import DATA
from rhoknp.cohesion import ExophoraReferentType

from spacy_kakariuke._formats.knp.blocks import read_blocks
from spacy_kakariuke._training.evaluation.cohesion import CORE_CASES, Links, count_arguments

cohesion = pytest.importorskip("cohesion_tools.evaluators.cohesion")

OUTSIDE = [ExophoraReferentType(name) for name in ("著者", "読者", "不特定:人", "不特定:物")]
KNP = (DATA / "annotated.knp").read_text(encoding="utf-8")
GOLD = KNP[: KNP.index("# S-ID:w209901-0000000002")]


def judged(pairs, cases=CORE_CASES):
    """Of pairs of a predicted and a gold text. rhoknp knows the entities of only its last document."""
    evaluator = cohesion.CohesionEvaluator(["pas"], OUTSIDE, cases)
    scores = [evaluator.run_single(*map(rhoknp.Document.from_knp, pair)) for pair in pairs]
    return sum(scores[1:], scores[0]).to_dict()["pas"]["all"]


def check_figures(figures, pairs, tolerance):
    assert figures["pas"] == pytest.approx(100 * judged(pairs).f1, abs=tolerance)
    seven = judged(pairs, [*CORE_CASES, "デ", "ト", "時間"])
    assert figures["pas_seven_cases"] == pytest.approx(100 * seven.f1, abs=tolerance)
    arcs, entities = [], []
    for side in zip(*pairs, strict=True):
        documents = list(map(rhoknp.Document.from_knp, side))
        arcs.append([(p.parent_index, p.dep_type) for d in documents for p in d.base_phrases])
        entities.append({
            (d.doc_id, e.morphemes[0].global_index, e.text, e.category)
            for d in documents for e in d.named_entities if e.category.value != "OPTIONAL"
        })  # fmt: skip
    right = sum(ours == theirs for ours, theirs in zip(*arcs, strict=True))
    assert figures["base_phrase_las"] == pytest.approx(100 * right / len(arcs[0]), abs=0.01)
    entity = 200 * len(set.intersection(*entities)) / sum(map(len, entities))
    assert figures["entity"] == pytest.approx(entity, abs=tolerance)


def test_the_figures_are_those_of_the_predictions(cli, tmp_path):
    (tmp_path / "gold.knp").write_text(GOLD, encoding="utf-8")
    flags = ("--kwja", "--json", "--predictions", tmp_path / "out")
    figures = json.loads(cli("evaluate", tmp_path / "gold.knp", *flags)[1])
    predicted = (tmp_path / "out" / "w209901-0000000001.knp").read_text(encoding="utf-8")
    check_figures(figures, [(predicted, GOLD)], 0.01)
    assert figures["pas"] > 50 and figures["base_phrases"] == 14
    for tag in ("不特定", "<memo", "OPTIONAL", ":single>", 'type="ノ"'):
        assert tag in GOLD and tag not in predicted


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("", ""),
        ('"同社" sid="w209901-0000000001-2" id="0"', '"電機" sid="w209901-0000000001-1-01" id="1"'),
        ('"工場" sid="w209901-0000000001-3" id="1"', '"施設" sid="w209901-0000000001-1-01" id="4"'),
        ('"施設" sid="w209901-0000000001-1-01" id="4"', '"工場" sid="w209901-0000000001-3" id="1"'),
        ("不特定:人", "不特定:人２"),
        ("不特定:人", "不特定:状況"),
        ("不特定:人", "著者"),
        ('<rel type="ニ" mode="？" target="なし"/>', ""),
    ],
    ids=["same", "coreferent", "nearly", "later", "numbered", "unscored", "wrong", "optional"],
)
def test_each_rule_of_the_scorer(old, new):
    predicted = GOLD.replace(old, new)
    assert old in GOLD
    links = (Links(list(read_blocks(text.split("\n"), ""))) for text in (GOLD, predicted))
    theirs = judged([(predicted, GOLD)])
    assert count_arguments(*links, CORE_CASES) == (theirs.tp, theirs.tp_fp, theirs.tp_fn)


def test_a_real_corpus(corpora, cli, tmp_path):
    corpus = corpora / "WikipediaAnnotatedCorpus"
    flags = ("--split", "dev", "--kwja", "--json", "--predictions", tmp_path)
    figures = json.loads(cli("evaluate", corpus, *flags)[1])
    golds = {file.name: file for file in corpus.glob("knp/*/*.knp")}
    pairs = [
        (file.read_text(encoding="utf-8"), golds[file.name].read_text(encoding="utf-8"))
        for file in sorted(tmp_path.iterdir())
    ]
    check_figures(figures, pairs, 0.1)
    assert len(pairs) == 100 and figures["base_phrase_las"] >= 92.5 and figures["pas"] >= 61


@pytest.mark.parametrize(
    ("text", "folder", "message"),
    [
        ("* 0 -1D 0/0 0.0\n雨\t名詞\nEOS\n", "out", "gold:1: --kwja needs KNP"),
        (GOLD + GOLD, "out", "is used twice"),
        (GOLD.replace("w209901-0000000001", "../a"), "out", "cannot name a file"),
        (GOLD, ".", "which the predictions would overwrite"),
        (GOLD, "gold", "this is a file"),
    ],
    ids=range(5),
)
def test_what_cannot_be_scored_or_written_is_refused(cli, tmp_path, text, folder, message):
    (tmp_path / "gold").write_text(text, encoding="utf-8")
    status, _, err = cli(
        "evaluate", tmp_path / "gold", "--kwja", "--predictions", tmp_path / folder
    )
    assert status and message in err
