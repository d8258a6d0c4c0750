"""The head of context: its lessons, its loss, its scorer, and the ways to train it."""

import json
import random
import re
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from spacy.cli.train import train

from spacy_kakariuke import Parser, load
from spacy_kakariuke._document.sentence import Argument, Chunk, EarlierArgument, Mention, Sentence
from spacy_kakariuke._learning.context import ContextLearner, errors_of
from spacy_kakariuke._learning.context_scoring import ContextTally
from spacy_kakariuke._learning.lessons import Lesson, Slot
from spacy_kakariuke._model.context_weights import NAME
from spacy_kakariuke._model.model import Model
from spacy_kakariuke._training.building.context import cropped, labelled_lessons
from spacy_kakariuke._training.fitting.context import ContextSchedule, train_context
from spacy_kakariuke._training.synthetic.omissions import self_labelled
from spacy_kakariuke.errors import InputError, ModelError

ROOT = Path(__file__).parent.parent
TEXT = "太郎は花子を呼んだ。すぐに走った。"
# Against the usual reading, it is 花子 who runs.
KNP = """\
# S-ID:a-1
* 2D
+ 2D
太郎 たろう 太郎 名詞 6 人名 5 * 0 * 0 NIL
は は は 助詞 9 副助詞 2 * 0 * 0 NIL
* 2D
+ 2D
花子 はなこ 花子 名詞 6 人名 5 * 0 * 0 NIL
を を を 助詞 9 格助詞 1 * 0 * 0 NIL
* -1D
+ -1D <rel type="ガ" target="太郎" sid="a-1" id="0"/><rel type="ヲ" target="花子" sid="a-1" id="1"/>
呼んだ よんだ 呼ぶ 動詞 2 * 0 子音動詞バ行 8 タ形 10 NIL
。 。 。 特殊 1 句点 1 * 0 * 0 NIL
EOS
# S-ID:a-2
* 1D
+ 1D
すぐに すぐに すぐに 副詞 8 * 0 * 0 * 0 NIL
* -1D
+ -1D <rel type="ガ" target="花子" sid="a-1" id="1"/>
走った はしった 走る 動詞 2 * 0 子音動詞ラ行 10 タ形 10 NIL
。 。 。 特殊 1 句点 1 * 0 * 0 NIL
EOS
"""
LESSON = Lesson(TEXT, [Slot(TEXT.index("走"), "ガ", (TEXT.index("花"),))])


@pytest.fixture(scope="module")
def weights():
    return Model("bundled").weights


@pytest.fixture
def corpus(tmp_path):
    (tmp_path / "a.knp").write_text(KNP, encoding="utf-8")
    return tmp_path / "a.knp"


def runner(predicates):
    return [one.lemma for one in predicates[-1].arguments if one.case == "ガ"]


def runner_by(model):
    return runner(Parser(model, context=True).parse(TEXT)[-1].predicates)


def test_the_gradient_is_that_of_the_loss():
    text = TEXT + "彼は工場の建設を決めた。"
    slots = [
        *LESSON.slots,
        Slot(text.index("走"), "ヲ", ()),
        Slot(text.index("彼"), "refers_to", (0,), is_required=False),
        Slot(text.index("決"), "ガ", (text.index("彼"), "著者")),
    ]
    batch = ContextLearner(Model("bundled"), [], keep=True).read([Lesson(text, slots)])
    assert batch.is_known.sum() == 4 and batch.is_right.sum() == 4
    scores = np.random.default_rng(0).normal(size=batch.is_right.shape)
    gradient, losses = errors_of(batch, scores)
    for place in np.ndindex(scores.shape):
        moved = scores.copy()
        moved[place] += 1e-6
        slope = (errors_of(batch, moved)[1].sum() - losses.sum()) / 1e-6
        assert slope == pytest.approx(gradient[place], abs=1e-4)


def test_a_new_head_learns_a_lesson(weights, tmp_path):
    schedule = ContextSchedule(epochs=30, dropout=0.0)
    empty = [Slot(TEXT.index("走"), case, ()) for case in ("ガ２", "ヲ", "ニ")]
    lesson = Lesson(TEXT, [*LESSON.slots, *empty])
    trained = train_context(replace(weights, heads={}), [lesson], [], schedule, 0, print)
    (tmp_path / "own.npz").write_bytes(trained.to_bytes())
    assert (runner_by("bundled"), runner_by(tmp_path / "own.npz")) == (["太郎"], ["花子"])


def test_the_command_fine_tunes_and_scores(cli, corpus, weights, tmp_path):
    output = tmp_path / "own.npz"
    assert cli("train", corpus, "--context-only", "--epochs", 40, "-o", output)[0] == 0
    before, after = (
        json.loads(cli("evaluate", corpus, "--context", "--json", "--model", model)[1])
        for model in ("bundled", output)
    )
    assert (before["earlier"], after["earlier"], after["argument"]) == (0, 100, 100)
    assert Model(str(output)).weights.heads.keys() == weights.heads.keys()


@pytest.mark.parametrize("command", ["train --context-only -o own.npz", "evaluate --context"])
def test_a_corpus_without_relations_is_refused(cli, corpus, command, monkeypatch):
    monkeypatch.chdir(corpus.parent)
    corpus.write_text(re.sub(" ?<rel .*>", "", KNP), encoding="utf-8")
    status, _, error = cli(*command.split(), corpus)
    assert status and "<rel> tags" in error


def test_spacy_train_fine_tunes_it(corpus, tmp_path):
    overrides = {"paths.train": str(corpus), "paths.dev": str(corpus)}
    overrides |= {"training.max_steps": 50, "training.optimizer.learn_rate.warmup_steps": 1}
    train(ROOT / "configs" / "context.cfg", tmp_path / "out", overrides=overrides)
    nlp = load(tmp_path / "out" / "model-last")
    assert nlp.meta["performance"]["earlier_f"] == 1
    assert runner(nlp(TEXT)._.predicates) == runner_by(tmp_path / "out" / "model-last") == ["花子"]


def test_a_damaged_head_is_named(weights, tmp_path):
    damaged = replace(weights, heads={NAME: weights.heads[NAME][:-100]})
    (tmp_path / "own.npz").write_bytes(damaged.to_bytes())
    with pytest.raises(ModelError, match=r"own\.npz \(context\).*damaged"):
        Parser(tmp_path / "own.npz", context=True)


def sentences_with(last, pronoun=None):
    """太郎は来た。彼は笑った。"""
    first = [Chunk(0, 3, 1), Chunk(3, 6, -1, is_predicate=True, arguments=(Argument("ガ", 0),))]
    second = [Chunk(0, 2, 1, refers_to=pronoun), Chunk(2, 6, -1, is_predicate=True, **last)]
    return [Sentence("太郎は来た。", first), Sentence("彼は笑った。", second, offset=6)]


def test_any_mention_of_an_argument_is_right():
    name, verb = Mention(0, 3, "太郎"), Mention(3, 6, "来る")
    twin = EarlierArgument("ガ", name, is_required=False)
    gold = {"arguments": (Argument("ガ", 0),), "earlier": (twin,), "twins": ((0, 0),)}
    right, wrong = ContextTally(), ContextTally()
    for tally, mention in ((right, name), (wrong, verb)):
        claim = {"earlier": (EarlierArgument("ガ", mention, 0.5),)}
        tally.add(sentences_with(gold, name), sentences_with(claim, mention))
    assert (right.f1(), right.f1("pronoun"), right.judged) == (1, 1, [(0.5, True)])
    assert (wrong.f1(), wrong.f1("within"), wrong.f1("pronoun")) == (0.5, 2 / 3, 0)


@pytest.mark.parametrize(
    ("text", "wanted"),
    [
        ("太郎は本を読んで、手紙を書いた。", "太郎は本を読んだ。手紙を書いた。"),
        ("太郎は本を読み、手紙を書きました。", "太郎は本を読みました。手紙を書きました。"),
        ("太郎は本を読んだ。太郎は手紙を書いた。", "太郎は本を読んだ。手紙を書いた。"),
    ],
)
def test_raw_text_labels_itself(text, wanted):
    (document,) = Parser(arguments=True)._engine.documents([text])
    (lesson,) = self_labelled(text, document.sentences, random.Random(0))
    (slot,) = (one for one in lesson.slots if one.name == "ガ" and one.at >= wanted.index("書"))
    assert (lesson.text, slot.answers) == (wanted, (1,))


def test_a_crop_keeps_only_the_slots_that_it_can_answer():
    slots = [Slot(9, "ガ", (0,)), Slot(14, "ガ", (0, 6)), Slot(14, "ヲ", ())]
    lesson = cropped(Lesson("太郎が来た。花子が寝た。夢を見た。", slots), random.Random(1))
    assert lesson == Lesson("花子が寝た。夢を見た。", [Slot(8, "ガ", (0,)), Slot(8, "ヲ", ())])


def test_labels_are_read_from_their_own_text_only(tmp_path):
    (tmp_path / "raw.txt").write_text(f"雨だ。\n{TEXT}\n", encoding="utf-8")
    passage = {"file": "raw.txt", "line": 1, "start": 0, "end": len(TEXT), "items": [[13, "ガ", 3]]}
    labels = tmp_path / "labels.jsonl"
    labels.write_text(json.dumps(passage) + "\n")
    assert labelled_lessons(labels, tmp_path) == [LESSON]
    labels.write_text(json.dumps(passage | {"line": 0}) + "\n")
    with pytest.raises(InputError, match="not the one that was labelled"):
        labelled_lessons(labels, tmp_path)
