import json
import random
from dataclasses import replace
from itertools import combinations, pairwise

import numpy as np
import pytest
from hypothesis import given, settings
from spacy.tokens import DocBin
from test_any_text import TEXTS, solid

import spacy_kakariuke
from spacy_kakariuke import formats
from spacy_kakariuke._document.layers import BASE_PHRASES
from spacy_kakariuke._document.sentence import Chunk, Part, Sentence
from spacy_kakariuke._engine.base_phrases.divider import give_heads
from spacy_kakariuke._formats.mecab import MecabToken, lay_over
from spacy_kakariuke._jobs.engines import open_engine
from spacy_kakariuke._model.base_phrases import HEAD, TABLE_SIZE, PhraseWeights
from spacy_kakariuke._model.model import Model
from spacy_kakariuke._training.fitting.base_phrases import fit_base_phrases

TEXT = "政府は環境問題を解決するのに苦労している。"
DIVIDED = ["政府は", "環境", "問題を", "解決する", "のに", "苦労している。"]


@pytest.fixture(scope="module")
def engine():
    return open_engine({"base_phrases": True})


def parse(engine, *texts):
    return [one for document in engine.documents(texts) for one in document.sentences]


def parts_of(sentence):
    return [part for chunk in sentence.chunks for part in chunk.base_phrases]


def model_with(weights):
    return Model("made", replace(Model("bundled").weights, heads={HEAD: weights.to_bytes()}))


def check_tree(sentence):
    """The parts cover their bunsetsu, agree with its arc, and make a tree whose arcs do not cross."""
    parts = parts_of(sentence)
    owners = [n for n, chunk in enumerate(sentence.chunks) for _ in chunk.base_phrases]
    for number, chunk in enumerate(sentence.chunks):
        *inner, last = chunk.base_phrases
        texts = [sentence.text[part.start : part.end] for part in chunk.base_phrases]
        assert all(texts) and solid("".join(texts)) == solid(sentence.text_of(chunk))
        assert all(owners[part.head] == number for part in inner)
        assert (owners[last.head] if last.head >= 0 else -1, last.type) == (chunk.head, chunk.type)
    assert all(part.head > number for number, part in enumerate(parts[:-1]))
    pairs = combinations(enumerate(parts), 2)
    assert not any(second < one.head < other.head for (_, one), (second, other) in pairs)


def test_a_compound_and_a_nominaliser_are_divided():
    (sentence,) = spacy_kakariuke.Parser(base_phrases=True).parse(TEXT)
    phrases = [phrase for bunsetsu in sentence.bunsetsu for phrase in bunsetsu.base_phrases]
    assert [phrase.text for phrase in phrases] == DIVIDED
    assert [phrase.head.text for phrase in phrases[1:4]] == ["問題を", "解決する", "のに"]


def test_they_survive_a_docbin():
    nlp = spacy_kakariuke.load(base_phrases=True)
    stored = DocBin(docs=[nlp(TEXT)], store_user_data=True).to_bytes()
    (doc,) = DocBin().from_bytes(stored).get_docs(nlp.vocab)
    assert [phrase.text for b in doc._.bunsetsu for phrase in b.base_phrases] == DIVIDED


def test_they_follow_a_head_that_is_edited_on_a_doc():
    doc = spacy_kakariuke.load(base_phrases=True)(TEXT)
    topic, noun = doc._.bunsetsu[:2]
    topic.root.head, topic.root.dep_ = noun.root, "conj"
    (phrase,) = doc._.bunsetsu[0].base_phrases
    assert (phrase.head.text, phrase.type) == ("問題を", "P")
    first = json.loads(formats.write(doc, "jsonl"))["bunsetsu"][0]
    assert first["base_phrases"] == [{"start": 0, "end": 3, "head": 2, "type": "P"}]
    arcs = [line.split()[1] for line in formats.write(doc, "knp").splitlines() if line[0] == "+"]
    assert (arcs[0], len(arcs)) == ("2P", len(DIVIDED))


def test_in_knp_they_follow_a_head_that_was_edited_in_json_lines(cli, tmp_path):
    record = json.loads(
        formats.write(spacy_kakariuke.Parser(base_phrases=True).parse(TEXT), "jsonl")
    )
    record["bunsetsu"][0]["head"] = 1
    (tmp_path / "a.jsonl").write_text(json.dumps(record))
    lines = cli("convert", tmp_path / "a.jsonl", "-f", "knp")[1].splitlines()
    assert [line.split()[:2] for line in lines[1:3]] == [["*", "1D"], ["+", "2D"]]


def test_marks_alone_are_no_base_phrase(engine):
    (sentence,) = parse(engine, 'C++と"環境"問題')
    assert all(sentence.text[one.start : one.end].strip('+"') for one in parts_of(sentence))


def test_an_aside_stays_with_the_word_before_it(engine):
    (sentence,) = parse(engine, "環境（自然 保護）問題を")
    texts = [sentence.text[part.start : part.end] for part in parts_of(sentence)]
    assert texts == ["環境（自然 保護）", "問題を"]


@settings(max_examples=150)
@given(text=TEXTS)
def test_any_text_gets_a_tree_that_ignores_its_batch(engine, text):
    sentences = parse(engine, text)
    for sentence in sentences:
        check_tree(sentence)
    among = parse(engine, TEXT, text, TEXT)[1:-1]
    assert list(map(parts_of, among)) == list(map(parts_of, sentences))


def test_any_weights_and_any_given_starts_make_a_tree(engine):
    chance = random.Random(0)
    sentences = (
        parse(engine, TEXT, "東京都立大学法学部教授会議事録を、国際連合安全保障理事会が読む") * 15
    )
    starts = [chance.sample(range(len(one.text)), chance.randrange(20)) for one in sentences]
    noise = np.random.default_rng(0).normal(size=(2, TABLE_SIZE))
    divided = give_heads(sentences, starts, model_with(PhraseWeights(*noise)))
    for sentence, own in zip(divided, starts, strict=True):
        check_tree(sentence)
        wanted = {*own, *(chunk.start for chunk in sentence.chunks)}
        assert [part.start for part in parts_of(sentence)] == sorted(wanted)


def test_a_boundary_inside_a_token_of_mecabs_is_dropped(engine):
    chance, (sentence,) = random.Random(0), parse(engine, TEXT)
    for _ in range(100):
        edges = [0, *sorted(chance.sample(range(1, len(TEXT)), chance.randrange(15))), len(TEXT)]
        tokens = [MecabToken(TEXT[a:b], "名詞", a) for a, b in pairwise(edges)]
        laid = lay_over(sentence, tokens, "IPA")
        check_tree(laid)
        kept = [part.start for part in parts_of(sentence) if part.start in edges]
        assert [part.start for part in parts_of(laid)] == kept


def test_training_learns_another_convention(engine):
    text = "国際環境問題会議"
    parts = (Part(0, 4, 2, "P"), Part(4, 6, 2), Part(6, 8, -1))
    gold = Sentence(text, [Chunk(0, 8, -1, base_phrases=parts)])
    (analysis,) = engine.analyse([text])
    stage = engine.stage_of(BASE_PHRASES.name)
    type(stage)(model_with(fit_base_phrases([gold] * 5))).run(analysis)
    assert parts_of(analysis.sentences(0)[0]) == list(parts)


def test_a_corpus_that_divides_nothing_trains_nothing():
    whole = Sentence("環境問題", [Chunk(0, 4, -1, base_phrases=(Part(0, 4, -1),))])
    assert fit_base_phrases([whole, Sentence("本", [Chunk(0, 1, -1)])]) is None
