"""`Parser`, `load()` and the command line are one engine, and a parse depends only on its text."""

import gc
import json
import pickle
import random
import weakref
from concurrent.futures import ThreadPoolExecutor
from itertools import count

import pytest
import written
from conftest import DATA, SAMPLE, TEXT, run_python
from hypothesis import given, settings
from hypothesis import strategies as st

import spacy_kakariuke
from spacy_kakariuke import Parser, formats
from spacy_kakariuke._core import lexicon
from spacy_kakariuke._training.data.corpus import read_corpus
from spacy_kakariuke.errors import ConstraintError, InputError, ModelError, PipelineError

SENTENCES = [sentence.text for sentence in read_corpus(SAMPLE)]
REAL = [
    *SENTENCES,
    "一つ買う",
    "一番になる",
    "１つと一日と1日",
    *(m.replace("¦", "") for m in written.BUNSETSU),
]
PIECES = ["彼は", "本を", "読んだ", "一", "つ", "番", "。", "、", "？", "が", "「", "」",
          "（", "）", " ", "\n", "　", "\t", "\u3099", "\ufe0f", "**", "`", "《よ》", "｜",
          "［＃注］", "😊", "w", "1.", "第1条", "- ", "ねこが", "#", "https://a.jp/b",
          "(^^)", "@a"]  # fmt: skip
TEXTS = st.lists(st.sampled_from(PIECES) | st.text(max_size=2), max_size=14).map("".join)


@pytest.fixture(scope="module")
def parser():
    return Parser(probabilities=True)


def described(bunsetsu):
    return [
        (b.i, b.text, b.start, b.end, b.head and b.head.i, b.dep, b.type, b.case, b.gap, b.prob)
        for b in bunsetsu
    ]


def of_parser(sentences):
    return described(b for sentence in sentences for b in sentence.bunsetsu)


def tokens(doc):
    return [(t.text, t.tag_, t.pos_, str(t.morph), t.head.i, t.dep_, t.is_sent_start) for t in doc]


def test_sentences_and_bunsetsu(parser):
    _, sentence = parser.parse(f"雨だ。 {TEXT}")
    he, taro, bought, shop, visited = sentence.bunsetsu
    assert (sentence.text, sentence.offset, sentence.status) == (TEXT, 4, "optimal")
    assert (taro.text, taro.start, taro.end, taro.head, taro.case) == ("太郎が", 2, 5, bought, "ガ")
    assert bought.arguments == {"ガ": [taro], "ヲ": [shop]}
    assert (visited.head, visited.dependents, shop.subtree) == (
        None,
        [he, shop],
        [taro, bought, shop],
    )
    assert shop.information.particle.surface == "を"
    assert of_parser([pickle.loads(pickle.dumps(sentence))]) == of_parser([sentence])


@settings(max_examples=400)
@given(text=TEXTS)
def test_every_way_through_python_gives_the_same(nlp, parser, text):
    doc = nlp(text)
    assert described(doc._.bunsetsu) == of_parser(parser.parse(text))
    by_components = nlp(nlp.make_doc(text))
    assert (tokens(by_components), by_components.user_data) == (tokens(doc), doc.user_data)
    grouped = nlp.get_pipe("bunsetsu")(nlp.make_doc(text))
    nlp(nlp.make_doc("雨"))  # so that nothing is handed over
    from_notes = nlp.get_pipe("kakariuke")(grouped)
    assert (tokens(from_notes), from_notes.user_data) == (tokens(doc), doc.user_data)


@settings(max_examples=25)
@given(texts=st.lists(TEXTS | st.sampled_from(REAL), min_size=8, max_size=16))
def test_the_command_line_gives_the_same(cli, nlp, parser, tmp_path, texts):
    texts = [text for text in texts if text.strip()]
    (tmp_path / "in.jsonl").write_text("".join(json.dumps({"text": t}) + "\n" for t in texts))
    for name in ("lattice", "conllu", "knp", "labelled"):
        wanted = formats.write(nlp.pipe(texts), name)
        assert formats.write(parser.parse_many(texts), name) == wanted
        assert cli("parse", tmp_path / "in.jsonl", "-f", name)[1] == wanted


@settings(max_examples=25)
@given(
    texts=st.lists(
        TEXTS | st.sampled_from([*REAL, "でも、別だ", "この頃に来た"]), min_size=8, max_size=16
    )
)
def test_a_file_of_lines_is_parsed_like_one_text(cli, parser, tmp_path, texts):
    lines = (" ".join(text.splitlines()) for text in texts)
    text = "".join(
        f"雨{line}。\n{line}\n" for line in lines if line.isprintable() and line[:1].isalpha()
    )
    (tmp_path / "in").write_text(text, encoding="utf-8")
    found = cli("parse", tmp_path / "in", "-f1", "--encoding", "utf-8")[1]
    assert found == formats.write(parser.parse(text), "lattice")


@pytest.mark.parametrize("seed", range(4))
def test_any_order_and_batching_gives_the_same_bytes(seed):
    wanted = {
        text: formats.write(Parser(probabilities=True).parse(text), "lattice")
        for text in REAL[24:42]
    }
    chance, parser = random.Random(seed), Parser(probabilities=True)
    texts = chance.sample(REAL * 2, 2 * len(REAL))
    while texts:
        size = chance.randint(1, 30)
        batch, texts = texts[:size], texts[size:]
        for text, sentences in zip(batch, parser.parse_many(batch), strict=True):
            found = formats.write(sentences, "lattice")
            assert wanted.setdefault(text, found) == found


def test_a_numeral_keeps_its_own_reading(nlp):
    readings = [nlp(text)[0].morph.get("Reading") for text in ("一つ買う", "一番になる")]
    assert readings == [["ヒト"], ["イチ"]]


def test_threads_share_a_parser_while_its_cache_turns_over(parser, monkeypatch):
    wanted = [of_parser(sentences) for sentences in parser.parse_many(REAL)]
    monkeypatch.setattr(lexicon, "MAX_WORDS", 60)
    fresh = Parser(probabilities=True)

    def run(size):
        batches = (REAL[first : first + size] for first in range(0, len(REAL), size))
        return [of_parser(found) for batch in batches for found in fresh.parse_many(batch)]

    with ThreadPoolExecutor(8) as pool:
        assert list(pool.map(run, range(1, 17))) == [wanted] * 16


def test_a_full_cache_is_freed_though_its_sentences_are_kept(monkeypatch):
    monkeypatch.setattr(lexicon, "MAX_WORDS", 5)
    parser = Parser()
    kept = parser.parse(TEXT)
    cache = weakref.ref(parser._engine.stages[0]._lexicon)
    parser.parse(TEXT)
    gc.collect()
    assert cache() is None
    assert kept[0].bunsetsu[2].gap == "ヲ"


def test_parse_many_is_lazy_and_fails_at_the_bad_text(parser):
    taken = count()
    next(parser.parse_many(TEXT for _ in taken))
    assert next(taken) < 1000
    results = parser.parse_many([TEXT, "", "あ\ud83d", TEXT])
    assert [len(next(results)), len(next(results))] == [1, 0]
    with pytest.raises(InputError, match="surrogate"):
        next(results)


@pytest.mark.parametrize(
    "call",
    [lambda p: p.parse(None), lambda p: p.parse_many(TEXT), lambda p: list(p.parse_many([1]))],
)
def test_what_is_not_a_text_is_named(parser, call):
    pytest.raises(InputError, call, parser)


def test_constraints(parser):
    assert parser.parse(TEXT, [{"fix": 0, "head": 6}])[0].bunsetsu[0].head.text == "買った"
    pytest.raises(ConstraintError, parser.parse, TEXT, [{"fix": 99, "head": 0}])


def test_the_parser_needs_no_spacy():
    code = "import sys; sys.modules['spacy'] = None\nfrom spacy_kakariuke import Parser\n"
    assert run_python(code + f"print(len(Parser().parse({TEXT!a})[0].bunsetsu))") == "5\n"


@pytest.mark.parametrize("make", [Parser, spacy_kakariuke.load])
def test_an_unknown_setting_gets_one_line(make):
    with pytest.raises(PipelineError, match=r"^nbests is not a setting; they are [\w, ]+$"):
        make(nbests=2)
    pytest.raises(ModelError, make, "/nowhere", grammar="ko")


def test_weights_change_both_components(tmp_path):
    other = DATA / "v1" / "weights.npz"
    spacy_kakariuke.load().to_disk(tmp_path)
    wanted = of_parser(Parser(other, probabilities=True).parse(TEXT))
    for model in (None, tmp_path):
        nlp = spacy_kakariuke.load(model, weights=other, probabilities=True)
        assert described(nlp(TEXT)._.bunsetsu) == wanted
        assert of_parser(Parser(model, weights=other, probabilities=True).parse(TEXT)) == wanted


def test_a_saved_pipeline_keeps_the_settings_that_are_not_given(tmp_path):
    spacy_kakariuke.load(split_mode="C", nbest=2).to_disk(tmp_path)
    text = "選挙管理委\n員会へ行く"
    assert spacy_kakariuke.load(tmp_path, hard_wrapped=True)(text)[0].lemma_ == "選挙管理委員会"
    (sentence,) = Parser(tmp_path, hard_wrapped=True).parse(text)
    assert sentence.bunsetsu[0].information.governor.lemma == "選挙管理委員会"
    assert len(sentence.nbest) == 2


def test_a_saved_pipelines_own_components_run_on_the_command_line(cli, tmp_path):
    nlp = spacy_kakariuke.load(keep_entities=True)
    nlp.add_pipe("entity_ruler", first=True).add_patterns([{"label": "WORK", "pattern": "風の谷"}])
    nlp.to_disk(tmp_path / "saved")
    (tmp_path / "in").write_text("風の谷を見た", encoding="utf-8")
    assert "風の谷を-D" in cli("parse", tmp_path / "in", "--model", tmp_path / "saved")[1]


def test_the_bundled_model_can_be_named(cli, tmp_path):
    (tmp_path / "in").write_text(TEXT, encoding="utf-8")
    assert cli("parse", tmp_path / "in", "--model", "bundled") == cli("parse", tmp_path / "in")
    assert cli("info", "--model", "bundled")[0] == 0


def test_korean_is_the_same_engine():
    pytest.importorskip("kiwipiepy")
    text, fix = "철수가 영희가 산 책을 읽었다.", [{"fix": 0, "head": 4}]
    nlp, parser = spacy_kakariuke.load(grammar="ko"), Parser(grammar="ko")
    assert formats.write(nlp(text), "conllu") == formats.write(parser.parse(text), "conllu")
    doc = nlp.make_doc(text)
    doc._.kakariuke_constraints = fix
    assert nlp(doc)._.bunsetsu[0].head.text == "영희가"
    assert parser.parse(text, [{"keep": [8, 12]}])[0].bunsetsu[2].text == "산 책을"
