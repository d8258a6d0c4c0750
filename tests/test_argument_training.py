"""Reading gold arguments, scoring against them, and learning from them."""

import json
from dataclasses import replace

import numpy as np
import pytest
import spacy
from conftest import DATA, ROOT, SAMPLE, TEXT
from spacy.cli.train import train
from spacy.training import Example

import spacy_kakariuke
from spacy_kakariuke import formats
from spacy_kakariuke._document.sentence import Argument
from spacy_kakariuke._formats.knp.reader import read_knp
from spacy_kakariuke._learning.arguments import ArgumentLearner
from spacy_kakariuke._learning.scoring import ArgumentTally
from spacy_kakariuke._model.fast.arguments import FastArguments
from spacy_kakariuke._model.model import Model
from spacy_kakariuke._model.trainable.layers import param
from spacy_kakariuke._pipeline.doc.tree import sentences_of
from spacy_kakariuke._training.building.recipe import read_recipe
from spacy_kakariuke._training.building.stages import Build
from spacy_kakariuke._training.data.corpus import read_corpus
from spacy_kakariuke._training.fitting import arguments as training
from spacy_kakariuke.errors import InputError

OLD = DATA / "v1" / "weights.npz"
RELS = (
    '<rel type="ガ" target="私" sid="d-1" id="0"/><rel type="ガ" mode="OR" target="読者"/>'
    '<rel type="ヲ" target="本" sid="d-1" id="1"/><rel type="ニ" target="不特定:人"/>'
)


def knp(of_verb, of_subject=""):
    return f"""# S-ID:d-1
* 2D
+ 2D {of_subject}
私 わたし 私 名詞 6 普通名詞 1 * 0 * 0
は は は 助詞 9 副助詞 2 * 0 * 0
* 2D
+ 2D
本 ほん 本 名詞 6 普通名詞 1 * 0 * 0
を を を 助詞 9 格助詞 1 * 0 * 0
* -1D
+ -1D {of_verb}
読む よむ 読む 動詞 2 * 0 子音動詞マ行 9 基本形 2
EOS
"""


CORPUS = knp(RELS, '<rel type="=" target="著者"/>')


def read(text):
    (sentence,) = read_knp(text.split("\n"), "test")
    return sentence


def test_rel_tags_with_modes_and_coreference():
    assert read(CORPUS).chunks[2].arguments == (
        Argument("ガ", 0, mentions=("著者",)),
        Argument("ガ", None, "読者", is_required=False),
        Argument("ヲ", 1),
    )


@pytest.mark.parametrize(
    "tags",
    [
        "<格解析結果:読む/よむ:動1:ガ/N/私/0/0/d-1;ヲ/C/本/1/0/d-1;ニ/U/-/-/-/-;デ/O/家/0/1/d-0>",
        "<述語項構造:読む/よむ:動1:ガ/N/私/0/0/4;ヲ/C/本/0/1/5;ニ/E/不特定:人/-1/-1/2;デ/O/家/1/0/3>",
    ],
)
def test_the_analyses_that_knp_prints(tags):
    chunks = read(knp(tags)).chunks
    assert [chunk.case for chunk in chunks] == ["ガ", "ヲ", None]
    assert chunks[2].arguments == (Argument("ガ", 0), Argument("ヲ", 1))


def test_a_doc_keeps_gold_arguments(tmp_path):
    (tmp_path / "a.knp").write_text(CORPUS, encoding="utf-8")
    (doc,) = formats.read(tmp_path / "a.knp")
    assert sentences_of(doc)[0].chunks[2].arguments == read(CORPUS).chunks[2].arguments


def test_the_score_of_a_worked_example():
    """The writer corefers with 私, the reader is an alternative, ヲ is missed, and ニ is wrong."""
    predicted, tally = read(knp("")), ArgumentTally()
    outside = (Argument("ガ", None, name) for name in ("著者", "読者"))
    predicted.chunks[2].arguments = (*outside, Argument("ニ", 1))
    tally.add([read(CORPUS)], [predicted])
    assert tally.figures() == {"argument": 50.0, "linked": 50.0, "shared": 0.0, "outside": 0.0}


@pytest.fixture(scope="module")
def golds():
    return training.annotated(list(read_corpus(SAMPLE, "train")))


def test_fast_scores_equal_plain_scores(golds):
    learner = ArgumentLearner(Model("bundled"), golds, keep=True)
    inputs = learner.read(golds).inputs
    fast = FastArguments(learner.network.weights(), bits=16).score(inputs)
    np.testing.assert_allclose(fast, learner.network.score(inputs)[0], atol=0.02)


@pytest.mark.parametrize("name", ["pool", "lstm", "roles", "output"])
def test_gradients_equal_finite_differences(golds, name):
    learner, some = ArgumentLearner(Model(str(OLD)), golds, keep=False), golds[:4]
    layer = learner.network.layers[name]
    learner.learn(some, 0, 0)
    gradient = layer.get_grad("W") * len(some)
    step, losses = 0.01 * gradient / np.linalg.norm(gradient), []
    for multiple in (1, -2):
        param(layer, "W")[...] += multiple * step
        losses.append(learner.learn(some, 0, 0))
    assert losses[0] - losses[1] == pytest.approx(2 * (gradient * step).sum(), rel=0.05)


def test_the_command_adds_a_scorer_to_old_weights(cli, tmp_path):
    new = tmp_path / "new.npz"
    cli("train", SAMPLE, "--arguments-only", "--start-from", OLD, "--epochs", 30, "-o", new)
    _, out, _ = cli("evaluate", SAMPLE, "--split", "train", "--arguments", "--json", "--model", new)
    assert json.loads(out)["argument"] > 85


def test_training_is_seeded_and_resumes(golds, tmp_path):
    def run(say):
        schedule, weights = training.ArgumentSchedule(epochs=2), Model(str(OLD)).weights
        return training.train_arguments(weights, golds, [], schedule, 0, tmp_path / "w", say)

    def stop(message):
        if "epoch 1" in message:
            raise KeyboardInterrupt

    unbroken, said = run(print), []
    with pytest.raises(KeyboardInterrupt):
        run(stop)
    assert run(said.append).to_bytes() == unbroken.to_bytes()
    assert "resuming after epoch 1" in said


def test_the_component_keeps_its_own_tree_network_while_the_others_learn():
    nlp = spacy_kakariuke.load(DATA / "v2" / "weights.npz", arguments=True)
    component = nlp.get_pipe("kakariuke_arguments")
    before = component.to_bytes()
    docs = formats.read(SAMPLE / "knp" / "sample-dev.knp")
    examples = [Example(nlp.make_doc(doc.text), doc) for doc in docs]
    nlp.update(examples, sgd=nlp.create_optimizer(), exclude=["kakariuke_arguments"])
    assert component.to_bytes() == before
    assert nlp.get_pipe("kakariuke")._stage.model.is_changed


def test_spacy_train_learns_from_a_converted_corpus(cli, tmp_path):
    cli("convert", SAMPLE, "-o", tmp_path)
    corpus = str(tmp_path / "train.spacy")
    overrides = {
        "paths.train": corpus,
        "paths.dev": corpus,
        "paths.weights": str(OLD),
        "training.max_steps": 100,
        "training.eval_frequency": 99,
        "training.optimizer.learn_rate.initial_rate": 0.005,
    }
    train(ROOT / "configs" / "arguments.cfg", tmp_path / "out", overrides=overrides)
    nlp = spacy.load(tmp_path / "out" / "model-last")
    assert nlp.meta["performance"]["argument_f"] > 0.85
    assert [p.lemma for p in nlp(TEXT)._.predicates if p.arguments] == ["買う", "訪れる"]


def test_a_corpus_without_arguments_is_refused(golds):
    with pytest.raises(InputError, match="<rel>"):
        training.annotated([replace(gold, has_arguments=False) for gold in golds])


def test_a_build_ends_with_the_scorer_and_keeps_it(tmp_path):
    recipe = read_recipe(ROOT / "configs" / "bundled.cfg")
    gold = replace(recipe.gold, corpora=["sample"], partly_labelled=[])
    recipe = replace(recipe, gold=gold, arguments=training.ArgumentSchedule(epochs=1))
    recipe = replace(recipe, student=replace(recipe.student, start_from=None, dictionary=None))
    made, said = [], [[], []]
    for messages in said:
        build = Build(recipe, SAMPLE.parent, tmp_path, messages.append)
        build.student = Model(str(OLD)).weights
        made.append(build.arguments.arguments.header())
    assert (made[1], bool(said[0]), said[1]) == (made[0], True, [])
