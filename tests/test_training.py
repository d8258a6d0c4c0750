import importlib.util
import json
import random
import subprocess
import sys
from collections import Counter
from dataclasses import replace
from itertools import count

import numpy as np
import pytest
import spacy
from conftest import ROOT, SAMPLE, TEXT, analysis
from spacy.cli.evaluate import evaluate
from spacy.cli.train import train
from spacy.training import Example

import spacy_kakariuke
from spacy_kakariuke import formats
from spacy_kakariuke._document.sentence import Aside, Chunk, Document, Sentence
from spacy_kakariuke._formats.jsonl import write_jsonl
from spacy_kakariuke._learning.scoring import Tally
from spacy_kakariuke._training.data import labelling
from spacy_kakariuke._training.data.augment import as_typed, restore_asides
from spacy_kakariuke._training.data.corpus import read_corpus
from spacy_kakariuke._training.data.dates import join_dates
from spacy_kakariuke._training.data.gold import targets_of_sentences
from spacy_kakariuke._training.fitting import fit, pretrain

TRAIN = list(read_corpus(SAMPLE, "train"))


def sentence(*parts, **fields):
    ends = np.cumsum([len(text) for text, *_ in parts]).tolist()
    chunks = [
        Chunk(end - len(text), end, *rest) for end, (text, *rest) in zip(ends, parts, strict=True)
    ]
    return Sentence("".join(text for text, *_ in parts), chunks, **fields)


def arc_f1(cli, corpus, *options):
    return json.loads(cli("evaluate", corpus, "--json", *options)[1].splitlines()[-1])["arc"]


@pytest.fixture
def chains(tmp_path):
    """A convention that the bundled model does not follow: every bunsetsu depends on the next."""
    chained = [
        replace(
            s,
            chunks=[
                Chunk(c.start, c.end, i + 1 if c.head >= 0 else -1) for i, c in enumerate(s.chunks)
            ],
        )
        for s in TRAIN
    ]
    (tmp_path / "chains.jsonl").write_text(write_jsonl(Document(chained)), encoding="utf-8")
    return tmp_path / "chains.jsonl"


def test_the_scorer_on_a_worked_example():
    gold = sentence(
        ("彼は", 2, "D", "ガ"), ("本を", 2, "D", "ヲ"), ("読んで", 3, "P"), ("寝た", -1)
    )
    guess = sentence(
        ("彼 は", 2, "D", "ヲ"), ("本を", 2, "D", "ヲ"), ("読んで", 4), ("寝", 4), ("た", -1)
    )
    tally = Tally()
    tally.add([gold], [guess])
    assert tally.figures() == {
        "bunsetsu": 66.67,
        "arc": 57.14,
        "coordination": 0,
        "case": 50,
        "gap": 0,
        "exact": 0,
        "sentences": 1,
    }


def test_alignment_counts_what_it_cannot_teach():
    counts = Counter()
    (targets,) = targets_of_sentences(
        [sentence(("東", 1), ("京へ", 3, "D", "ヘ"), ("早く", 0), ("行く。", -1))], counts
    )
    assert targets.first_words.tolist() == [0, 2, 3] and np.argwhere(targets.heads).tolist() == [
        [0, 2]
    ]
    assert sorted(counts.values()) == [1, 1]


@pytest.mark.parametrize(
    ("second", "first_words"), [("（交流）の", [0, 2]), ("（仮）装置の", [0, 1, 3])]
)
def test_a_particle_after_an_aside_is_not_taught_as_a_start(second, first_words):
    gold = sentence(("電流", 1), (second, 2), ("単位", -1))
    (targets,) = targets_of_sentences([gold], Counter())
    assert targets.first_words.tolist() == first_words
    assert targets.heads[:-1].argmax(1).tolist() == list(range(1, len(first_words)))


def test_asides_go_back_into_their_sentence():
    main = sentence(("東京は", 1), ("首都。", -1))
    asides = [
        sentence((text, -1), aside=Aside("（", "）", at))
        for text, at in (("とうきょう", 2), ("2020年", 12))
    ]
    restored = next(restore_asides([main, *asides]))
    assert [restored.text_of(c) for c in restored.chunks] == [
        "東京（とうきょう）は",
        "首都（2020年）。",
    ]
    typed = {
        as_typed(sentence(("１月に", 1), ("来た。", -1)), random.Random(seed)).text
        for seed in range(30)
    }
    assert {"1月に来た", "1月に来た。", "１月に来た"} <= typed


def test_fine_tuning_learns_and_leaves_other_pipelines_alone(chains):
    spacy.util.fix_random_seed(0)
    nlp, other = spacy_kakariuke.load(), spacy_kakariuke.load()
    expected = analysis(other(TEXT))
    examples = [Example(nlp.make_doc(doc.text), doc) for doc in formats.read(chains)]
    before = nlp.evaluate(examples)["arc_f"]
    optimizer = nlp.resume_training()
    losses = [nlp.update(examples, sgd=optimizer)["kakariuke"] for _ in range(20)]
    assert before < 0.7 and nlp.evaluate(examples)["arc_f"] > 0.95 and losses[-1] < losses[0] / 4
    assert analysis(other(TEXT)) == expected
    assert (
        analysis(spacy_kakariuke.load().from_bytes(nlp.to_bytes())(TEXT))
        == analysis(nlp(TEXT))
        != expected
    )


def test_the_train_command_fine_tunes(cli, chains, tmp_path):
    assert (
        cli("train", chains, "--start-from", "bundled", "--epochs", 8, "-o", tmp_path / "w.npz")[0]
        == 0
    )
    assert arc_f1(cli, chains) < 70 < 95 < arc_f1(cli, chains, "--model", tmp_path / "w.npz")


def test_training_is_seeded_and_resumes(cli, tmp_path, monkeypatch):
    arguments = ["train", SAMPLE, "--epochs", 12, "-o"]
    for name in "ab":
        assert cli(*arguments, tmp_path / name)[0] == 0
    assert (tmp_path / "a").read_bytes() == (tmp_path / "b").read_bytes()
    assert arc_f1(cli, SAMPLE, "--split", "train", "--model", tmp_path / "a") > 90
    with monkeypatch.context() as patch:
        steps, step = count(), fit.backpropagate
        patch.setattr(
            fit, "backpropagate", lambda *a: sys.exit(9) if next(steps) == 43 else step(*a)
        )
        assert cli(*arguments, tmp_path / "c")[0] == 9
    assert "resuming after epoch 5" in cli(*arguments, tmp_path / "c")[2]
    assert (tmp_path / "c").read_bytes() == (tmp_path / "a").read_bytes()


@pytest.mark.parametrize("targets", ["marginals", "trees"])
def test_distillation_teaches_from_raw_text_and_keeps_its_labels(
    cli, tmp_path, monkeypatch, targets
):
    (tmp_path / "raw.txt").write_text(
        "".join(f"そして、{each.text}\n" for each in TRAIN), encoding="utf-8"
    )
    arguments = [
        "distil",
        "--teacher",
        "bundled",
        "--text",
        tmp_path / "raw.txt",
        "--targets",
        targets,
        "-o",
        tmp_path / "w.npz",
    ]
    assert cli(*arguments, "--epochs", 15)[0] == 0
    cli("parse", tmp_path / "raw.txt", "-o", tmp_path / "teacher.jsonl")
    assert arc_f1(cli, tmp_path / "teacher.jsonl", "--model", tmp_path / "w.npz") > 80
    monkeypatch.setattr(labelling, "write_shard", lambda *_: pytest.fail("labelled twice"))
    assert cli(*arguments, "--epochs", 1)[0] == 0


def test_pretraining_puts_words_of_one_kind_together():
    chance = random.Random(0)
    foods, places = ["魚", "肉", "米"], ["東京", "大阪", "京都"]
    texts = [
        chance.choice([f"{chance.choice(foods)}を食べたい", f"{chance.choice(places)}へ行きたい"])
        for _ in range(300)
    ]
    features, vectors = pretrain.word_vectors(texts, 8)
    fish, meat, tokyo = (
        vectors[features.index(f"norm={word}/名詞")] for word in ("魚", "肉", "東京")
    )
    assert fish @ meat > 0.9 > fish @ tokyo


@pytest.mark.parametrize("config", ["train", "finetune", "wac"])
def test_spacy_train_and_evaluate(cli, tmp_path, config):
    assert cli("convert", SAMPLE, "-o", tmp_path)[0] == 0
    corpus = str(tmp_path / "train.spacy" if config == "train" else SAMPLE)
    steps = 2 if config == "finetune" else 60
    overrides = {
        "paths.train": corpus,
        "paths.dev": corpus,
        "training.max_steps": steps,
        "training.eval_frequency": steps - 1,
    }
    train(ROOT / "configs" / f"{config}.cfg", tmp_path / "out", overrides=overrides)
    scores = evaluate(str(tmp_path / "out" / "model-last"), tmp_path / "train.spacy")
    assert scores["arc_f"] > 0.85 and scores["dep_uas"] > 0.85
    assert arc_f1(
        cli, tmp_path / "train.spacy", "--model", tmp_path / "out" / "model-last"
    ) == pytest.approx(100 * scores["arc_f"], abs=0.01)


def test_initialize_without_trees_keeps_the_weights(nlp):
    assembled = spacy_kakariuke.load()
    assembled.initialize()
    assert analysis(assembled(TEXT)) == analysis(nlp(TEXT))


def test_fetch_takes_the_pinned_commit(tmp_path):
    spec = importlib.util.spec_from_file_location("fetch", ROOT / "corpora" / "fetch.py")
    spec.loader.exec_module(script := importlib.util.module_from_spec(spec))
    origin, commits = tmp_path / "origin", []
    subprocess.run(["git", "init", "-q", origin], check=True)
    for content in ("old", "new"):
        (origin / "a.knp").write_text(content)
        script.git(origin, "add", ".")
        script.git(
            origin,
            "-c",
            "user.name=test",
            "-c",
            "user.email=test@example.com",
            "commit",
            "-qm",
            content,
        )
        commits.append(script.git(origin, "rev-parse", "HEAD"))
    for _ in range(2):
        script.fetch(origin.as_uri(), commits[0], tmp_path / "corpus")
    assert (tmp_path / "corpus" / "a.knp").read_text() == "old"
    pytest.raises(SystemExit, script.fetch, origin.as_uri(), commits[1], tmp_path / "corpus")
    pytest.raises(SystemExit, script.fetch, origin.as_uri(), "0" * 40, tmp_path / "other")
    assert sorted(each.name for each in tmp_path.iterdir()) == ["corpus", "origin"]


def test_a_date_becomes_one_bunsetsu_with_the_arcs_of_its_parts(cli, tmp_path):
    def targets(*parts):
        return targets_of_sentences([sentence(*parts)], Counter())[0]

    cut = targets(
        ("翌", 2), ("平成", 2), ("２２年", 3), ("４月", 4), ("１日に", 7),
        ("３年", 6), ("２組へ", 7), ("入った", -1)
    )  # fmt: skip
    whole = targets(
        ("翌", 1), ("平成２２年４月１日に", 4), ("３年", 3), ("２組へ", 4), ("入った", -1)
    )
    for field in ("starts", "first_words", "heads", "labels"):
        np.testing.assert_array_equal(getattr(join_dates(cut), field), getattr(whole, field))

    corpus, weights = tmp_path / "dates.jsonl", tmp_path / "w.npz"
    corpus.write_text(
        write_jsonl(Document([sentence(("４月", 1), ("１日に", 2), ("来た", -1))])) * 16, "utf-8"
    )
    for flags, size in (([], 3), (["--join-dates"], 2)):
        assert cli("train", corpus, *flags, "--epochs", 4, "-o", weights)[0] == 0
        assert len(spacy_kakariuke.load(weights)("４月１日に来た")._.bunsetsu) == size


@pytest.mark.parametrize("date", ["平成２２年４月１日", "2010年4月", "12月24日", "令和元年5月"])
def test_the_bundled_model_keeps_a_date_whole(nlp, date):
    assert [b.text for b in nlp(f"{date}に店を開いた。")._.bunsetsu] == [
        f"{date}に",
        "店を",
        "開いた。",
    ]
