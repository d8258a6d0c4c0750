"""Stages, layers and settings, and the pieces into which the engine cuts long texts."""

import inspect
import json
import pickle
import subprocess
import sys

import numpy as np
import pytest
import spacy
from conftest import TEXT, run_python
from hypothesis import given, settings
from hypothesis import strategies as st
from spacy.tokens import DocBin
from spacy.vocab import Vocab

import spacy_kakariuke
from spacy_kakariuke import Parser, formats, load
from spacy_kakariuke._engine import pieces
from spacy_kakariuke._engine.engine import Engine
from spacy_kakariuke._engine.settings import SETTINGS
from spacy_kakariuke._engine.stage import LOOK_BACK, TREE, Stage
from spacy_kakariuke._jobs import worker
from spacy_kakariuke.compat import CaboCha
from spacy_kakariuke.errors import InputError, ModelError, PipelineError

PARTS = [
    TEXT,
    "A社はB社を買収し、事業を拡大する。",
    "「帰る。寝る。」と言った。",
    "**太字**と `a. b` を見た😊",
    "第五条　会員（個人）は払う。",
    "謎の生き物？が来た。",
    "雨",
    "\n",
    " ",
    "\n\n",
]
TEXTS = st.lists(st.lists(st.sampled_from(PARTS), max_size=8).map("".join), min_size=1, max_size=4)
ALL = {"arguments": True, "probabilities": True}


@pytest.fixture(scope="module")
def ways():
    parser, nlp = Parser(**ALL), load(**ALL)
    return [parser.parse_many, nlp.pipe, lambda texts: nlp.pipe(map(nlp.make_doc, texts))]


@settings(max_examples=40)
@given(texts=TEXTS, size=st.integers(1, 40))
def test_cutting_a_batch_changes_no_result(ways, texts, size):
    def written(parse):
        parsed = list(parse(texts))
        return [formats.write(parsed, name) for name in ("jsonl", "conllu")]

    wanted = written(ways[0])
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(pieces, "PIECE_CHARACTERS", size)
        assert [written(parse) for parse in ways] == [wanted] * len(ways)


@pytest.mark.parametrize("flags", [["-f1"], ["-f", "csv"], ["--explain"], ["--spaced", "-f2"]])
def test_the_command_writes_the_same_from_pieces(cli, tmp_path, monkeypatch, flags):
    texts = ["".join(PARTS), "", " ", TEXT]
    lines = [json.dumps({"text": text, "id": number}) for number, text in enumerate(texts)]
    (tmp_path / "a.jsonl").write_text("\n".join(lines), encoding="utf-8")
    wanted = cli("parse", tmp_path / "a.jsonl", *flags)
    monkeypatch.setattr(pieces, "PIECE_CHARACTERS", 10)
    assert wanted[0] == 0 and cli("parse", tmp_path / "a.jsonl", *flags) == wanted


def test_spaced_text_is_read_back_from_a_doc_as_it_was_grouped(monkeypatch):
    nlp = load(spaced=True, **ALL)
    text = "たろうは まちで ほんを かった。\nあめが ふるので いえに かえった。\n" * 2
    wanted = formats.write(nlp(text), "jsonl")
    monkeypatch.setattr(pieces, "PIECE_CHARACTERS", 20)
    assert formats.write(nlp(nlp.make_doc(text)), "jsonl") == wanted


def test_constraints_follow_their_sentence_into_its_piece(monkeypatch):
    monkeypatch.setattr(pieces, "PIECE_CHARACTERS", 5)
    last = Parser().parse(TEXT * 3, [{"fix": 2 * len(TEXT), "head": 2 * len(TEXT) + 5}])[-1]
    assert last.bunsetsu[0].head.text == "買った"
    with pytest.raises(ValueError, match="different sentences"):
        Parser().parse(TEXT * 3, [{"fix": 0, "head": len(TEXT)}])


class Watcher(Stage):
    """Notes how many sentences of its document it could see before each."""

    name, requires, looks_back = "watcher", (TREE,), True

    def __init__(self):
        super().__init__()
        self.seen = {}

    def run(self, analysis):
        counts = {}
        for text, place in enumerate(analysis.places):
            for sentence in analysis.sentences(text):
                before = counts[place.document] = counts.get(place.document, -1) + 1
                key = place.document, sentence.offset
                self.seen[key] = max(min(before, LOOK_BACK), self.seen.get(key, 0))


def test_a_stage_that_looks_back_sees_its_window_in_any_piece_or_batch(cli, tmp_path, monkeypatch):
    watcher, size = Watcher(), LOOK_BACK + 10
    engine = Engine([*Parser()._engine.stages, watcher])
    monkeypatch.setattr(pieces, "PIECE_CHARACTERS", 9)
    documents = engine.documents(["雨だ。\n" * size] * 2)
    assert [len(document.sentences) for document in documents] == [size, size]
    wanted = {(doc, 4 * n): min(n, LOOK_BACK) for doc in (0, 1) for n in range(size)}
    assert watcher.seen == wanted
    watcher.seen.clear()
    monkeypatch.setattr(worker, "engine_of", lambda task: engine)
    monkeypatch.setattr("spacy_kakariuke._jobs.records._BATCH_RECORDS", 5)
    (path := tmp_path / "a.txt").write_text("雨だ。\n" * size, encoding="utf-8")
    assert cli("parse", path, path, "-f", "jsonl")[1].count("\n") == 2 * size
    assert watcher.seen == wanted


def test_a_stage_must_follow_what_it_requires():
    segmenter, grouper, finder = Parser()._engine.stages
    with pytest.raises(PipelineError, match="`kakariuke` must come after bunsetsu"):
        Engine([segmenter, finder, grouper])


def test_running_out_of_memory_names_the_line(cli, tmp_path, monkeypatch):
    parts = Engine.parts

    def failing(self, texts, *given, **options):
        if "犬" in "".join(texts):
            raise MemoryError
        return parts(self, texts, *given, **options)

    monkeypatch.setattr(Engine, "parts", failing)
    (path := tmp_path / "a.txt").write_text("雨だ\n犬、犬\n晴れだ\n", encoding="utf-8")
    assert "a.txt:2: there is not enough memory" in cli("parse", path)[2]
    status, out, _ = cli("parse", path, "--set-aside", tmp_path / "bad")
    assert (status, out.count("EOS")) == (0, 2)


def test_each_line_is_a_text_of_its_own(cli, tmp_path):
    (path := tmp_path / "a.txt").write_text("雨だ。帰る。\n\n晴れだ。\n", encoding="utf-8")
    rows = map(json.loads, cli("parse", path, "--each-line", "-f", "jsonl")[1].splitlines())
    assert [(row["doc"], row["offset"]) for row in rows] == [(0, 0), (0, 3), (2, 0)]
    assert "give one of them" in cli("parse", path, "--each-line", "--lines")[2]


def test_the_signatures_name_every_setting():
    assert set(inspect.signature(load).parameters) == {"model", *SETTINGS, "unknown"}


@pytest.mark.parametrize("make", [Parser, load])
@pytest.mark.parametrize(
    ("setting", "error", "message"),
    [
        ({"spaced": "false"}, PipelineError, "spaced must be True or False, not 'false'"),
        ({"nbest": "2"}, PipelineError, "nbest must be a whole number, not '2'"),
        ({"rules": 3}, PipelineError, "rules takes a path, not 3"),
        ({"rules": "gone"}, InputError, "gone: No such file"),
        ({"meanings": "gone"}, InputError, "gone: No such file"),
        ({"overlay": "gone"}, InputError, "gone: No such file"),
        ({"weights": "gone"}, ModelError, "gone: cannot read the weights"),
    ],
)
def test_a_wrong_setting_is_refused_at_once(make, setting, error, message):
    with pytest.raises(error, match=message):
        make(**setting)


def test_a_components_config_and_attributes_are_checked_too():
    with pytest.raises(PipelineError, match="spaced must be True or False"):
        spacy.blank("ja").add_pipe("bunsetsu", config={"spaced": "false"})
    with pytest.raises(PipelineError, match="nbest must be a whole number"):
        load().get_pipe("kakariuke").nbest = "2"


def test_a_made_up_tag_does_not_make_japanese_korean(nlp):
    doc = nlp("北斗は来なかった。")
    doc[0].tag_ = "ORG"
    (stored,) = DocBin(docs=[doc]).get_docs(Vocab())
    assert stored._.bunsetsu[1].features == {"negative", "past"}


def test_knp_heeds_the_users_meanings_whatever_was_read_first(tmp_path):
    (path := tmp_path / "own").write_text("meanings 1\nending た -> negative", encoding="utf-8")
    for parse in (Parser(meanings=path).parse, load(meanings=path)):
        fresh, read = parse("雨が降った"), parse("雨が降った")
        bunsetsu = read[0].bunsetsu if isinstance(read, list) else read._.bunsetsu
        assert bunsetsu[1].features == {"negative"}
        assert formats.write(fresh, "knp") == formats.write(read, "knp")
        assert "<否定表現>" in formats.write(fresh, "knp")


def test_a_saved_korean_pipeline_opens(tmp_path):
    pytest.importorskip("kiwipiepy")
    text, nlp = "존이 수잔을 보았다.", load(grammar="ko", search="morphemes")
    nlp.to_disk(tmp_path)
    wanted = formats.write(nlp(text), "jsonl")
    assert formats.write(load(tmp_path)(text), "jsonl") == wanted
    assert formats.write(Parser(tmp_path).parse(text), "jsonl") == wanted
    assert len(Parser(tmp_path, nbest=2).parse(text)[0].nbest) > 0


def test_subclasses_of_str_are_texts(nlp):
    texts = np.array(["本を読む", "雨だ"])
    assert [doc.text for doc in nlp.pipe(texts)] == list(texts)
    assert nlp.make_doc(texts[0]).text == nlp(texts[0]).text == "本を読む"
    pytest.importorskip("ipadic")
    assert CaboCha.Parser().parse(texts[0]).chunk_size() == 2


def test_a_sourced_component_keeps_our_noun_chunks(nlp):
    other = spacy.blank("ja")
    for name in nlp.pipe_names:
        other.add_pipe(name, source=nlp)
    for _ in range(2):
        assert list(map(str, other("この店で東京土産を買った。").noun_chunks)) == [
            "この店",
            "東京土産",
        ]


def test_a_spaced_pipeline_survives_pickle():
    nlp, text = load(spaced=True, grammar="ja", nbest=3), "はしを わたる"
    copy = pickle.loads(pickle.dumps(nlp))
    assert formats.write(copy(text), "jsonl") == formats.write(nlp(text), "jsonl")


@pytest.mark.parametrize(
    "first", ["spacy_kakariuke", "spacy", "spacy_kakariuke._pipeline.doc.notes"]
)
def test_a_stored_doc_has_its_views_whichever_is_imported_first(nlp, tmp_path, first):
    DocBin(docs=[nlp(TEXT)]).to_disk(tmp_path / "a.spacy")
    code = f"""import {first}, sys, spacy_kakariuke, spacy
(doc,) = spacy.tokens.DocBin().from_disk(sys.argv[1]).get_docs(spacy.Vocab())
print(len(doc._.bunsetsu))"""
    assert run_python(code, tmp_path / "a.spacy") == "5\n"


def test_the_command_does_not_import_spacy():
    command = [sys.executable, "-X", "importtime", "-m", spacy_kakariuke.__name__, "parse", "-fcsv"]
    done = subprocess.run(command, input=TEXT.encode(), capture_output=True, check=True)
    imported = {line.split("|")[-1].strip() for line in done.stderr.decode().splitlines()}
    assert "numpy" in imported and imported.isdisjoint(("spacy", "thinc"))
