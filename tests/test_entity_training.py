"""Training and scoring the entity head, on types of a user's own."""

import gzip
import json
import random
import zlib

import numpy as np
import pytest
import spacy
from conftest import ROOT, SAMPLE, analysis
from spacy.cli.train import train
from spacy.tokens import DocBin
from spacy.training import Example

import spacy_kakariuke
from spacy_kakariuke import Parser
from spacy_kakariuke._document.sentence import Entity
from spacy_kakariuke._engine.entities.finder import head_of
from spacy_kakariuke._learning.entities import EntityLearner
from spacy_kakariuke._learning.spans import Annotated, EntityTally, Span
from spacy_kakariuke._model.model import Model
from spacy_kakariuke._model.trainable.layers import param
from spacy_kakariuke._training.entities.augment import space_latin, swap_names
from spacy_kakariuke._training.entities.dictionaries import JUMAN_FILES, _read_juman
from spacy_kakariuke._training.entities.examples import by_sentence, read_annotated
from spacy_kakariuke._training.entities.model_labels import label_texts, read_stored_labels

DRUGS = [
    "アスピリン",
    "ロキソニン",
    "インスリン",
    "ペニシリン",
    "ワルファリン",
    "ビタミン剤",
    "葛根湯",
]
SYMPTOMS = ["頭痛", "発熱", "めまい", "腹痛", "吐き気", "腰痛"]
FRAMES = ["{s}には{d}を処方した。", "患者は{d}を飲んだが、{s}が続く。", "{d}で{s}が治った。"]
UNSEEN = "患者はメトホルミンを飲んだが、下痢が続く。"
WANTED = [("メトホルミン", "DRUG"), ("下痢", "SYMPTOM")]
KNP = """\
# S-ID:d-1
* 1D
+ 1D <NE:PERSON:太郎>
太郎 たろう 太郎 名詞 6 人名 5 * 0 * 0
は は は 助詞 9 副助詞 2 * 0 * 0
* -1D
+ -1D <NE:OPTIONAL:日>
来日 らいにち 来日 名詞 6 サ変名詞 2 * 0 * 0
。 。 。 特殊 1 句点 1 * 0 * 0
EOS
# S-ID:d-2 括弧始:（ 括弧終:） 括弧位置:2
* -1D
+ -1D <NE:LOCATION:京都>
京都 きょうと 京都 名詞 6 地名 4 * 0 * 0
EOS
"""


def records(count=60):
    chance = random.Random(0)
    for _ in range(count):
        drug, symptom = chance.choice(DRUGS), chance.choice(SYMPTOMS)
        text = chance.choice(FRAMES).format(d=drug, s=symptom)
        names = (drug, "DRUG"), (symptom, "SYMPTOM")
        spans = [[text.index(name), text.index(name) + len(name), label] for name, label in names]
        yield {"text": text, "entities": sorted(spans)}


def examples_for(nlp):
    return [
        Example.from_dict(nlp.make_doc(one["text"]), {"entities": one["entities"]})
        for one in records()
    ]


@pytest.fixture
def jsonl(tmp_path):
    (path := tmp_path / "own.jsonl").write_text("\n".join(map(json.dumps, records())))
    return path


@pytest.fixture
def docbin(tmp_path):
    """It has no trees."""
    docs = [example.reference for example in examples_for(spacy.blank("ja"))]
    DocBin(docs=docs).to_disk(tmp_path / "own.spacy")
    return tmp_path / "own.spacy"


def ents(doc):
    return [(span.text, span.label_) for span in doc.ents]


def test_the_command_learns_new_types_and_scores_them(cli, jsonl, docbin, tmp_path):
    weights = tmp_path / "own.npz"
    status, _, err = cli("train", jsonl, "--entities-only", "-o", weights, "--epochs", 8)
    assert status == 0 and "with the types DRUG, SYMPTOM\n" in err
    (sentence,) = Parser(weights, entities=True).parse(UNSEEN)
    assert [(one.text, one.label) for one in sentence.entities] == WANTED
    figures = json.loads(cli("evaluate", docbin, "--entities", "--json", "--model", weights)[1])
    assert figures["entity"] == figures["DRUG"] == 100
    assert json.loads(cli("evaluate", docbin, "--entities", "--json")[1])["entity"] == 0


def test_the_bundled_types_can_be_kept_beside_new_ones(cli, jsonl, tmp_path):
    weights = tmp_path / "own.npz"
    cli("train", jsonl, "--entities-only", "--keep-types", "-o", weights, "--epochs", 8)
    doc = spacy_kakariuke.load(weights, entities=True)(f"2024年4月に大阪へ行った。{UNSEEN}")
    assert ents(doc) == [("2024年4月", "DATE"), ("大阪", "LOCATION"), *WANTED]


def test_spacy_train_learns_them_and_leaves_the_tree(nlp, docbin, jsonl, tmp_path):
    overrides = {"paths.train": str(docbin), "paths.dev": str(jsonl), "training.batcher.size": 100}
    overrides |= {"training.max_steps": 81, "training.eval_frequency": 80}
    train(ROOT / "configs" / "entities.cfg", tmp_path / "out", overrides=overrides)
    trained = spacy.load(tmp_path / "out" / "model-last")
    assert trained.meta["performance"]["ents_f"] == 1
    assert trained.get_pipe("kakariuke_entities").labels == ("DRUG", "SYMPTOM")
    assert ents(trained(UNSEEN)) == WANTED
    assert analysis(trained(UNSEEN)) == analysis(nlp(UNSEEN))


def test_update_adds_types_and_spares_other_pipelines():
    nlp, other = (spacy_kakariuke.load(entities=True) for _ in range(2))
    before, examples = ents(other(UNSEEN)), examples_for(nlp)
    with nlp.select_pipes(enable="kakariuke_entities"):
        optimizer = nlp.resume_training()
        losses = [nlp.update(examples[:20], sgd=optimizer)["kakariuke_entities"] for _ in range(60)]
    assert losses[-1] < losses[0] / 10
    assert nlp.evaluate(examples_for(nlp)[:20])["ents_per_type"]["DRUG"]["f"] == 1
    assert ents(other(UNSEEN)) == before


def test_the_gradient_is_that_of_the_loss():
    learner = EntityLearner.start(Model("bundled"))
    spans = Span(0, 2, ("PERSON", "ARTIFACT")), Span(3, 7, ())
    examples = [Annotated("東京と京都大学へ行く", spans), Annotated("昨日の大阪", (), ("DATE",))]
    learner.learn(examples, 0.0)
    steepest = []
    for layer in learner.network.layers.values():
        gradient = layer.get_grad("W").copy()
        place = np.unravel_index(np.abs(gradient).argmax(), gradient.shape)
        steepest.append((param(layer, "W"), place, gradient[place]))
    for weights, place, slope in steepest:
        losses = []
        for change in 0.003, -0.006:
            weights[place] += change
            losses.append(learner.learn(examples, 0.0))
        weights[place] += 0.003
        # The gradient is per 25 words, and these are 9.
        assert (losses[0] - losses[1]) / 0.006 * 25 / 9 == pytest.approx(slope, rel=0.05)


def test_every_format_gives_the_same_examples(jsonl, docbin):
    assert read_annotated(jsonl) == read_annotated(docbin)


def test_knp_gets_its_asides_back(tmp_path):
    (path := tmp_path / "a.knp").write_text(KNP, encoding="utf-8")
    spans = Span(0, 2, ("PERSON",)), Span(3, 5, ("LOCATION",)), Span(8, 9, ())
    assert read_annotated(path) == [Annotated("太郎（京都）は来日。", spans)]


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ('{"entities": []}', 'no "text"'),
        ('{"text": "東京", "entities": [[0, 3, "A"]]}', "from 0 to 2"),
        ('{"text": "東京", "entities": [[0, 2]]}', "[start, end, label]"),
        ('{"text": "東京", "entities": [[0, 2, "A"], [1, 2, "B"]]}', "at 0 and 1 overlap"),
        ('{"text": "東 京", "entities": [[1, 2, "A"]]}', "white space"),
    ],
)
def test_a_bad_line_is_named(cli, tmp_path, line, cause):
    (path := tmp_path / "bad.jsonl").write_text(f'{{"text": ""}}\n{line}\n', encoding="utf-8")
    status, _, err = cli("train", path, "--entities-only", "-o", tmp_path / "w.npz")
    assert status and "bad.jsonl:2" in err and cause in err


def test_a_corpus_without_entities_is_refused_before_any_training(cli, tmp_path):
    status, _, err = cli("train", SAMPLE, "--entities", "-o", tmp_path / "w.npz")
    assert status and "it has no entities" in err and not list(tmp_path.iterdir())


def test_an_entity_that_touches_an_open_span_is_not_judged():
    tally = EntityTally()
    gold = Annotated.of("x" * 9, [Entity(0, 2, "A"), Entity(3, 5, "OPTIONAL"), Entity(6, 7, "B")])
    tally.add(gold, [Entity(0, 2, "A"), Entity(4, 6, "A"), Entity(6, 8, "B"), Entity(8, 9, "A")])
    assert tally.figures() == pytest.approx({"p": 1 / 3, "r": 1 / 2, "f": 2 / 5})
    assert tally.figures("B")["f"] == 0


def test_rewriting_keeps_each_span_on_its_words():
    def names(example):
        return [example.text[start:end] for start, end, _ in example.spans]

    example = Annotated.of(
        "NECは4月に動く。「行く。」を見た。", [(0, 3, "A"), (4, 6, "B"), (11, 14, "C")]
    )
    assert names(space_latin(example)) == ["NEC", "4 月", "行く。"]
    swapped = [swap_names(example, [{"A": ["北斗電機"]}], random.Random(n)) for n in range(9)]
    assert {tuple(names(one)) for one in swapped} == {
        (name, "4月", "行く。") for name in ("NEC", "北斗電機")
    }
    assert list(map(names, by_sentence(example))) == [["NEC", "4月"], ["行く。"]]


def test_the_juman_dictionary_gives_classes_by_hypernym_and_redirect(tmp_path):
    entries = {
        "北斗": "自動獲得:Wikipedia Wikipedia上位語:電機メーカー/めーかー",
        "ホクト": "自動獲得:Wikipedia Wikipediaリダイレクト:北斗",
        "犬": "カテゴリ:動物",
    }
    lines = (f"{text},0,0,0,名詞,普通名詞,*,*,*,*,{notes}\n" for text, notes in entries.items())
    for name in JUMAN_FILES:
        (tmp_path / name).write_text("".join(lines), encoding="utf-8")
    clues, classes = _read_juman(tmp_path, {"ORGANIZATION": ["メーカー"], "thing": ["カー"]})
    assert classes == {"北斗": "ORGANIZATION"} and "Is:ORGANIZATION" in clues["ホクト"]
    assert clues["犬"] == {"Juman:普通名詞", "category:動物"}


def test_stored_labels_apply_only_to_the_text_that_they_were_made_for(tmp_path):
    (tmp_path / "raw.txt.gz").write_bytes(gzip.compress("雨。\n晴れ。京都へ。\n".encode()))
    label = {"file": "raw", "start": 3, "end": 7, "entities": [[0, 2, "LOCATION"]]}
    label["crc32"] = zlib.crc32("京都へ。".encode())
    lines = (json.dumps(label | {"line": line}) for line in (1, 2, 9))
    (path := tmp_path / "labels.jsonl").write_text("\n".join(lines))
    expected = Annotated("京都へ。", (Span(0, 2, ("LOCATION",)),))
    assert list(read_stored_labels(path, tmp_path)) == [expected]
    head = head_of(Model("bundled"))
    assert list(label_texts(head, ["雨だ。", "京都へ。"])) == [Annotated("雨だ。", ()), expected]
