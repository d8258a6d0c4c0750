"""What a release stored must open in every later one. Never regenerate the files under data/."""

import json
import lzma
import shutil
from collections import Counter

import pytest
import spacy
from conftest import DATA, TEXT, analysis
from spacy.tokens import DocBin
from spacy.vocab import Vocab

import spacy_kakariuke
from spacy_kakariuke import formats
from spacy_kakariuke._jobs.shards import _claim
from spacy_kakariuke._training.data.labelling import read_shard
from spacy_kakariuke.errors import InputError
from spacy_kakariuke.grammar import ContextFreeGrammar

V1, V2, V3 = DATA / "v1", DATA / "v2", DATA / "v3"
HEADS = [4, 2, 3, 4, None]


def test_docbins():
    for name, has_notes in (("default.spacy", False), ("with_user_data.spacy", True)):
        long, short = DocBin(store_user_data=has_notes).from_disk(V1 / name).get_docs(Vocab())
        assert [(row[1], row[4] or row[5]) for row in analysis(long)] == list(
            zip(HEADS, ["ガ", "ガ", "ヲ", "ヲ", None], strict=True)
        )
        assert next((b.case, b.prob) for b in short._.bunsetsu) == (
            "ヲ",
            pytest.approx(1) if has_notes else None,
        )


@pytest.mark.parametrize("model", ["weights.npz", "pipeline"])
def test_weights_and_pipelines_give_the_scores_they_gave(model):
    nlp = (
        spacy.load(V1 / model)
        if model == "pipeline"
        else spacy_kakariuke.load(V1 / model, probabilities=True)
    )
    expected = json.loads((V1 / "expected.json").read_text(encoding="utf-8"))
    doc = nlp(TEXT)
    assert [row[1] for row in analysis(doc)] == HEADS
    assert [b.prob for b in doc._.bunsetsu] == pytest.approx(expected, abs=1e-3)


def test_rule_and_grammar_files():
    nlp = spacy_kakariuke.load(rules=V1 / "tiny.rules", rules_only=True, grammar=V1 / "my.grammar")
    assert [row[1] for row in analysis(nlp(TEXT))] == HEADS
    assert (
        ContextFreeGrammar.load(V1 / "they.cfg")
        .parse(["they", "can", "produce", "finely"])
        .count("(OR ")
        == 2
    )


@pytest.mark.parametrize("folder", [V1, V2], ids=["v1", "v2"])
def test_model_labelled_shards(folder):
    (targets,) = read_shard(folder / "model-labelled.npz", True, Counter())
    assert targets.heads.argmax(axis=1).tolist()[:-1] == HEADS[:-1]


def test_a_jobs_record(tmp_path):
    shutil.copy(V1 / "job.json", tmp_path)
    stored = json.loads((V1 / "job.json").read_text())
    _claim(tmp_path, {"input": stored["input"], "settings": stored["settings"]})
    with pytest.raises(InputError, match="other input:"):
        _claim(tmp_path, {"input": [], "settings": stored["settings"]})


def assert_arguments_as_stored(doc):
    assert repr(doc._.predicates) == "[買う(ガ:太郎, ヲ:店), 訪れる(ガ:彼, ヲ:店)]"
    assert [a.prob for p in doc._.predicates for a in p.arguments] == pytest.approx(
        json.loads((V2 / "expected.json").read_text(encoding="utf-8")), abs=0.02
    )


@pytest.mark.parametrize("model", ["weights.npz", "pipeline"])
def test_weights_and_pipelines_with_an_argument_scorer(model):
    assert_arguments_as_stored(spacy_kakariuke.load(V2 / model, arguments=True)(TEXT))


def test_a_docbin_with_arguments():
    stored = DocBin(store_user_data=True).from_disk(V2 / "with_user_data.spacy")
    assert_arguments_as_stored(next(stored.get_docs(Vocab())))


def test_a_docbin_whose_root_is_marked_in_its_morphology():
    (doc,) = DocBin().from_disk(V2 / "default.spacy").get_docs(Vocab())
    assert [row[1] for row in analysis(doc)] == HEADS


def test_a_file_of_meanings():
    doc = spacy_kakariuke.load(V2 / "weights.npz", meanings=V2 / "my.meanings")(TEXT)
    assert doc._.bunsetsu[-1].features == {"done"}


def test_weights_with_a_head_of_each_kind(tmp_path):
    """They are tiny and hardly trained, so what they gave is not what is right."""
    (tmp_path / "w.npz").write_bytes(lzma.decompress((V3 / "weights.npz.xz").read_bytes()))
    expected = json.loads((V3 / "tiny.json").read_text(encoding="utf-8"))
    layers = dict.fromkeys(("entities", "context", "base_phrases"), True)
    doc = spacy_kakariuke.load(tmp_path / "w.npz", convention="ud", **layers)(expected["text"])
    assert [[t.head.i, t.dep_, t.pos_, t.ent_type_] for t in doc] == expected["tokens"]
    assert [p.text for b in doc._.bunsetsu for p in b.base_phrases] == expected["base_phrases"]
    assert [a.prob for p in doc._.predicates for a in p.arguments] == pytest.approx(
        expected["probabilities"], abs=0.02
    )


def test_a_docbin_with_every_layer():
    stored = DocBin(store_user_data=True).from_disk(V3 / "with_user_data.spacy")
    doc, *of_corpus = stored.get_docs(Vocab())
    taro, tokyo, problem, _, he, *_ = doc._.bunsetsu
    assert he.refers_to == doc._.predicates[-1].arguments[0].bunsetsu == taro
    assert [aside.text for aside in tokyo.asides] == ["花子が住む町だ"]
    assert [part.text for part in problem.base_phrases] == ["環境", "問題を"]
    assert '{"start": 3, "end": 5, "label": "LOCATION"}' in formats.write(doc, "jsonl")
    assert formats.write(of_corpus, "knp") == (DATA / "annotated.knp").read_text(encoding="utf-8")
