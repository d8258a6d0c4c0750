"""Predicates and their arguments, by every way in and through every way of storing them."""

import pickle
from concurrent.futures import ThreadPoolExecutor

import pytest
import spacy
from awkward import CASES
from conftest import DATA, analysis
from spacy.tokens import Doc, DocBin
from spacy.vocab import Vocab

import spacy_kakariuke
from spacy_kakariuke._document.meaning.content import describe
from spacy_kakariuke._jobs.engines import open_engine
from spacy_kakariuke.errors import ModelError, PipelineError

TEXTS = [
    "A社はB社を買収し、事業を拡大する。報告書が委員会によって提出された。",
    "",
    "  りんごとみかんを買った。\n\nこちらのボタンを押してください。",
    "**電池の持ち**（公称値）は良くない。",
    "ええと",
]


@pytest.fixture(scope="module")
def full():
    return spacy_kakariuke.load(arguments=True)


@pytest.fixture(scope="module")
def parser():
    return spacy_kakariuke.Parser(arguments=True)


def facts(*owners):
    """Of Docs, Spans or sentences."""
    return [
        (p.lemma, p.features, [(a.case, a.lemma, a.phrase, round(a.prob, 4)) for a in p.arguments])
        for owner in owners
        for p in getattr(owner, "_", owner).predicates
    ]


def slots(parser, text):
    (sentence,) = parser.parse(text)
    return {p.lemma: {f"{a.case}:{a.lemma}" for a in p.arguments} for p in sentence.predicates}


@pytest.mark.parametrize(
    ("text", "lemma", "wanted"),
    [
        ("A社はB社を買収し、事業を拡大する。", "買収する", "ガ:A社 ヲ:B社"),
        ("りんごとみかんを買った。", "買う", "ヲ:りんご ヲ:みかん"),
        ("報告書が委員会によって提出された。", "提出する", "ガ:報告書 ニヨッテ:委員会"),
        ("彼女は通訳として働いている。", "働く", "ガ:彼女 トシテ:通訳"),
        ("こちらのボタンを押してください。", "押す", "ガ:読者 ヲ:ボタン"),
        ("彼は医者です。", "医者", "ガ:彼"),
    ],
)
def test_arguments(parser, text, lemma, wanted):
    assert slots(parser, text)[lemma] >= set(wanted.split())


def test_a_compound_particle_is_no_predicate(parser):
    assert list(slots(parser, "報告書が委員会によって提出された。")) == ["提出する"]


@pytest.mark.parametrize(
    ("text", "verb"),
    [("犬が飼い主について走った。", "つく"), ("本を手にとって眺めた。", "とる")],
)
def test_a_real_verb_of_the_same_spelling_stays_one(parser, text, verb):
    assert verb in slots(parser, text)


def test_a_phrase_leaves_out_conjuncts_and_its_own_predicate(parser):
    (sentence,) = parser.parse("太郎が買った本と私の雑誌を読んだ。")
    phrases = {p.lemma: [a.phrase for a in p.arguments] for p in sentence.predicates}
    assert ("私の雑誌" in phrases["読む"], "本" in phrases["買う"]) == (True, True)


def test_no_tree_changes(full, nlp):
    assert list(map(analysis, full.pipe(TEXTS))) == list(map(analysis, nlp.pipe(TEXTS)))


def test_the_parser_agrees_with_the_pipeline_on_any_text(full, parser):
    texts = [*TEXTS, *(text for text, _, _ in CASES.values())]
    assert [facts(*found) for found in parser.parse_many(texts)] == list(
        map(facts, full.pipe(texts))
    )


def test_the_components_agree_with_the_short_cut(full):
    assert facts(*full.pipe(map(full.make_doc, TEXTS))) == facts(*full.pipe(TEXTS))


def test_the_component_reads_a_stored_tree(full, nlp):
    stored = DocBin(docs=nlp.pipe(TEXTS)).get_docs(full.vocab)
    assert facts(*full.get_pipe("kakariuke_arguments").pipe(stored)) == facts(*full.pipe(TEXTS))


def test_plain_records_are_the_same_with_and_without_docs():
    engines = (open_engine({"arguments": True}, needs_docs) for needs_docs in (False, True))
    plain, of_docs = (engine.documents(TEXTS)[0].sentences for engine in engines)
    for sentence in [*plain, *of_docs]:
        describe(sentence)
        sentence.morphemes = []  # only a Doc's have parts of speech
    assert (plain, plain[0].chunks[0].lemma) == (of_docs, "A社")


def test_spans_have_their_own_predicates(full):
    assert [len(sentence._.predicates) for sentence in full(TEXTS[0]).sents] == [2, 1]


def test_a_docbin_with_user_data(full):
    stored = DocBin(store_user_data=True, docs=full.pipe(TEXTS)).to_bytes()
    docs = DocBin(store_user_data=True).from_bytes(stored).get_docs(Vocab())
    assert facts(*docs) == facts(*full.pipe(TEXTS))


def test_joined_docs(full):
    docs = list(full.pipe(TEXTS))
    assert facts(Doc.from_docs(docs)) == facts(*docs)


def test_a_saved_pipeline(full, tmp_path):
    full.to_disk(tmp_path)
    wanted = facts(full(TEXTS[0]))
    assert facts(spacy.load(tmp_path)(TEXTS[0])) == wanted
    assert facts(*spacy_kakariuke.Parser(tmp_path).parse(TEXTS[0])) == wanted


def test_a_pickled_pipeline(full):
    assert facts(pickle.loads(pickle.dumps(full))(TEXTS[0])) == facts(full(TEXTS[0]))


def test_pickled_sentences(parser):
    sentences = parser.parse(TEXTS[0])
    assert facts(*pickle.loads(pickle.dumps(sentences))) == facts(*sentences)


def test_processes(full):
    assert facts(*full.pipe(TEXTS, n_process=2, batch_size=2)) == facts(*full.pipe(TEXTS))


def test_threads(parser):
    with ThreadPoolExecutor(4) as pool:
        found = list(pool.map(lambda text: facts(*parser.parse(text)), TEXTS * 8))
    assert found == [facts(*parser.parse(text)) for text in TEXTS] * 8


def test_a_grammars_trees_get_arguments():
    parser = spacy_kakariuke.Parser(grammar="ja", rules_only=True, arguments=True)
    assert slots(parser, "猫が魚を食べた。") == {"食べる": {"ガ:猫", "ヲ:魚"}}


def test_a_new_tree_drops_the_old_arguments(full, nlp):
    doc = nlp.get_pipe("kakariuke")(full(TEXTS[0]))
    with pytest.raises(PipelineError, match="arguments=True"):
        facts(doc)


def test_the_component_needs_a_tree(full):
    with pytest.raises(PipelineError, match="no tree"):
        full.get_pipe("kakariuke_arguments")(full.make_doc(TEXTS[0]))


@pytest.mark.parametrize("make", [spacy_kakariuke.load, spacy_kakariuke.Parser])
@pytest.mark.parametrize("model", ["weights.npz", "pipeline"])
def test_old_weights_say_what_they_lack(make, model):
    with pytest.raises(ModelError, match="no argument scorer"):
        make(DATA / "v1" / model, arguments=True)
