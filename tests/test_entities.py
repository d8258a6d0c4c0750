"""The stage that finds names, dates and amounts, with the bundled head."""

import io
import json
import pickle
import random
import unicodedata
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import numpy as np
import pytest
import spacy
from conftest import DATA, analysis
from spacy.tokens import DocBin

import spacy_kakariuke
from spacy_kakariuke import Parser
from spacy_kakariuke._core.lexicon import Lexicon, Words
from spacy_kakariuke._core.word import Word
from spacy_kakariuke._engine.entities.finder import decode, head_of, list_words
from spacy_kakariuke._engine.tokens.batch import Batch
from spacy_kakariuke._engine.tokens.segmenter import SudachiSegmenter
from spacy_kakariuke._model.entities.fast import FastEntities
from spacy_kakariuke._model.entities.gazetteer import Gazetteer
from spacy_kakariuke._model.entities.lookup import FIRST, LAST, LONGEST_ENTRY, MIDDLE
from spacy_kakariuke._model.heads import Head
from spacy_kakariuke._model.model import Model
from spacy_kakariuke._model.trainable.entities import EntityNetwork
from spacy_kakariuke._search import bilou
from spacy_kakariuke._search.bilou import BEGIN, INSIDE, UNIT
from spacy_kakariuke.errors import ModelError

NEWS = "北斗電機は2024年4月、大阪市の工場を300億円で買収した。"
CASES = {
    NEWS: "北斗電機/ORG 2024年4月/DAT 大阪市/LOC 300億円/MON",
    "山田花子さんは午後3時に『こころ』を読んだ。": "山田花子/PER 午後3時/TIM こころ/ART",
    "売上は昨年より12.5%増えた。": "昨年/DAT 12.5%/PER",
    "損益は△12億円で、前年比▲3.5%だった。": "△12億円/MON ▲3.5%/PER",
    "猫が魚を食べた。": "",
    # No dictionary has these.
    "ゼルファリオ社は新製品を発表した。": "ゼルファリオ社/ORG",
    "株式会社ミナヅキ精機が破産を申請した。": "株式会社ミナヅキ精機/ORG",
    # Asides and markup
    "夏目漱石（1867年2月9日 - 1916年12月9日）は小説家。": "夏目漱石/PER 1867年2月9日/DAT 1916年12月9日/DAT",
    "トヨタ自動車（本社・愛知県豊田市）が発表した。": "トヨタ自動車/ORG 愛知県豊田市/LOC",
    "**京都**から[奈良](https://example.com/nara)へ行く。": "京都/LOC 奈良/LOC",
    "｜長崎《ながさき》へ行く。": "長崎/LOC",
    "長崎(ながさき)へ行く。": "長崎/LOC",
    "紅葉がきれいでした #京都 #散歩": "京都/LOC",
    "詳しくは https://example.com/tokyo を見てください。": "",
}


@pytest.fixture(scope="module")
def parser():
    return Parser(entities=True)


@pytest.fixture(scope="module")
def with_entities():
    return spacy_kakariuke.load(entities=True)


def found(sentences):
    return " ".join(f"{one.text}/{one.label[:3]}" for s in sentences for one in s.entities)


def ents(doc):
    return [(span.text, span.label_) for span in doc.ents]


@pytest.mark.parametrize(("text", "expected"), CASES.items())
def test_it_finds_names_dates_and_amounts(parser, text, expected):
    assert found(parser.parse(text)) == expected


@pytest.mark.parametrize(
    ("first", "last", "expected"),
    [(0, 4, [[0, 4, 0]]), (0, 2, [[0, 0, 0], [2, 2, 0]]), (2, 4, [[2, 2, 0], [4, 4, 0]])],
)
def test_no_entity_has_half_of_a_pair_of_brackets(first, last, expected):
    table, _ = list_words(Batch(SudachiSegmenter().tokens(["東京（江戸）駅"]), "find"))
    scores = np.full((5, 4), -9, np.float32)
    scores[first : last + 1, UNIT] = 1
    scores[first, BEGIN] = scores[first + 1 : last, INSIDE] = scores[last, bilou.LAST] = 2
    assert decode(scores, table, 1).tolist() == expected


def test_the_width_of_digits_and_letters_changes_nothing(parser):
    wide = "ＮＥＣは２０２４年４月に１，２００円へ５％値上げした。"
    narrow = found(parser.parse(unicodedata.normalize("NFKC", wide)))
    assert narrow == "NEC/ORG 2024年4月/DAT 1,200円/MON 5%/PER"
    assert unicodedata.normalize("NFKC", found(parser.parse(wide))) == narrow


def test_a_result_depends_on_neither_the_batch_nor_the_thread(parser):
    texts = [*CASES, "", " ", "（笑）", "東京、" * 300, "#東京"]
    alone = [found(parser.parse(text)) for text in texts]
    order = random.Random(0).choices(range(len(texts)), k=200)

    def run(_):
        return list(map(found, parser.parse_many(texts[number] for number in order)))

    with ThreadPoolExecutor(2) as pool:
        assert list(pool.map(run, range(2))) == [[alone[number] for number in order]] * 2


def test_docs_get_them_and_keep_their_tree(nlp, with_entities, parser):
    for doc in with_entities.pipe(text for text in CASES if "(ながさき)" not in text):
        assert [text for text, _ in ents(doc)] == [
            one.text for sentence in parser.parse(doc.text) for one in sentence.entities
        ]
        assert analysis(doc) == analysis(nlp(doc.text))
        (stored,) = DocBin().from_bytes(DocBin(docs=[doc]).to_bytes()).get_docs(nlp.vocab)
        assert ents(stored) == ents(doc)


def test_it_keeps_what_a_ruler_set_before_it():
    nlp = spacy_kakariuke.load()
    nlp.add_pipe("entity_ruler").add_patterns([{"label": "PLANT", "pattern": "大阪市の工場"}])
    nlp.add_pipe("kakariuke_entities")
    assert [label for _, label in ents(nlp(NEWS))] == ["ORGANIZATION", "DATE", "PLANT", "MONEY"]


def test_a_pipeline_can_be_saved_and_pickled(with_entities, tmp_path):
    with_entities.to_disk(tmp_path)
    for copy in spacy.load(tmp_path), pickle.loads(pickle.dumps(with_entities)):
        assert ents(copy(NEWS)) == ents(with_entities(NEWS)) != []
    assert found(Parser(tmp_path).parse(NEWS)) == CASES[NEWS]


def test_the_command_writes_them(cli, tmp_path):
    (path := tmp_path / "in.txt").write_text(NEWS, encoding="utf-8")
    _, out, _ = cli("parse", path, "--entities", "-f", "jsonl")
    assert json.loads(out)["entities"][0] == {"start": 0, "end": 4, "label": "ORGANIZATION"}


@pytest.mark.parametrize(("bits", "tolerance"), [(16, 0.05), (8, 1.5)])
def test_the_fast_head_scores_as_the_one_that_learns(bits, tolerance):
    model = Model("bundled")
    weights = head_of(model).weights
    _, words = list_words(Batch(SudachiSegmenter().tokens([*CASES, "東京大学、" * 90]), "find"))
    network = EntityNetwork.of(model.weights, weights)
    expected, _ = network.score(network.read(words))
    scores = FastEntities(weights, model.scorer, bits).score(words)
    np.testing.assert_allclose(scores[:, : expected.shape[1]], expected, atol=tolerance)


@pytest.mark.parametrize("seed", range(10))
def test_the_gazetteer_matches_as_a_search_of_every_span_does(seed):
    chance, lexicon = random.Random(seed), Lexicon()
    tags = {"あ": "名詞", "い": "名詞", "あい": "名詞", "の": "助詞", "を": "助詞"}
    entries = {"".join(chance.choices("あいあいの", k=chance.randint(2, 5))) for _ in range(20)}
    gazetteer = Gazetteer.of({text: [text] for text in entries})
    texts = chance.choices(list(tags), [3, 3, 2, 1, 1], k=60)
    ids = np.array([lexicon.constant(Word(text, tags[text])).id for text in texts], np.intp)
    expected = [{} for _ in texts]
    for start, stop in (0, 25), (25, 60):
        reached = -1
        for first in range(start, stop):
            lasts = [
                last
                for last in range(max(first, reached) + 1, min(first + LONGEST_ENTRY, stop))
                if "".join(texts[first : last + 1]) in entries
                and tags[texts[first]] == tags[texts[last]] == "名詞"
            ]
            if lasts:
                reached, entry = lasts[-1], "".join(texts[first : lasts[-1] + 1])
                expected[first][FIRST] = expected[reached][LAST] = entry
                for word in range(first + 1, reached):
                    expected[word][MIDDLE] = entry
    kinds = gazetteer.match(Words(lexicon, ids, np.array([0, 25, 60], np.intp)))
    assert any(expected)
    assert [
        {place: gazetteer.clues[gazetteer.kinds[k, 0] - 1] for place, k in enumerate(row) if k}
        for row in kinds
    ] == expected


@pytest.mark.parametrize(
    ("name", "damage"),
    [
        ("gazetteer.buckets", lambda array: array[::-1]),
        ("gazetteer.entries", lambda array: array[:-1]),
        ("gazetteer.entries", lambda array: array | 0x8000),
        ("gazetteer.kinds", lambda array: array + 1000),
        ("embedding", lambda array: array[:-1]),
        ("clues", lambda array: array * np.nan),
        ("output.W", lambda array: array[:, :-4]),
    ],
)
def test_a_damaged_head_is_refused_before_any_compiled_loop_reads_it(name, damage):
    weights = Model("bundled").weights
    arrays = dict(np.load(io.BytesIO(weights.heads["entities"])))
    header = json.loads(arrays.pop("header").tobytes())
    data = Head(header, arrays | {name: damage(arrays[name])}).to_bytes()
    with pytest.raises(ModelError, match=r"mine.npz \(entities\): the weights are damaged"):
        head_of(Model("mine.npz", replace(weights, heads={"entities": data})))


def test_a_head_of_format_1_scores_as_it_did():
    """Its weights are random. It holds the features, the hashes and the layout to what was stored."""
    expected = json.loads((DATA / "entities_v1" / "expected.json").read_text(encoding="utf-8"))
    heads = {"entities": (DATA / "entities_v1" / "head.npz").read_bytes()}
    model = Model("old", replace(Model(str(DATA / "v2" / "weights.npz")).weights, heads=heads))
    lexicon = Lexicon()
    ids = np.array([lexicon.constant(Word(*word)).id for word in expected["words"]], np.intp)
    head = FastEntities(head_of(model).weights, model.scorer, 16)
    scores = head.score(Words(lexicon, ids, np.array([0, len(ids)], np.intp)))
    np.testing.assert_allclose(scores[:, :4], expected["scores"], atol=0.01)
