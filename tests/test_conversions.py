"""A conversion keeps what its format can hold, and says what it cannot."""

import json
from collections import Counter
from dataclasses import replace

import pytest
from conftest import DATA

from spacy_kakariuke import formats
from spacy_kakariuke._formats.converting import with_tokens
from spacy_kakariuke._formats.losses import HOLDERS
from spacy_kakariuke._formats.reading import read_documents
from spacy_kakariuke._formats.writing import FORMATS

TEXT = (
    "北斗電機（京都の会社だ）と南星工業は環境問題を調べるらしい。"
    "同社は大阪に工場を建てた。来年には社員も増やす。"
)
FLAGS = ("--context", "--entities", "--asides", "--base-phrases", "--nbest", 2)


@pytest.fixture
def parsed(cli, tmp_path):
    """JSON Lines with every layer. What joins its sentences does not depend on the model."""
    (tmp_path / "in.jsonl").write_text(json.dumps({"text": TEXT, "shop": "north"}))
    cli("parse", tmp_path / "in.jsonl", *FLAGS, "-o", tmp_path / "parsed.jsonl")
    records = records_of((tmp_path / "parsed.jsonl").read_text(encoding="utf-8"))
    for unit in (unit for record in records for unit in record["bunsetsu"]):
        unit.pop("refers_to", None)
        if "arguments" in unit:
            unit["arguments"] = [one for one in unit["arguments"] if "earlier" not in one]
    company = {"start": 0, "end": records[0]["bunsetsu"][0]["end"], "lemma": "北斗電機"}
    records[1]["bunsetsu"][0]["refers_to"] = company
    records[2]["bunsetsu"][-1]["arguments"][:0] = [{"case": "ガ", "earlier": company, "prob": 0.5}]
    (tmp_path / "parsed.jsonl").write_text("\n".join(map(json.dumps, records)))
    return tmp_path / "parsed.jsonl"


def records_of(text):
    return [json.loads(line) for line in text.splitlines()]


def test_json_lines_come_back_as_they_were(cli, parsed):
    records = records_of(parsed.read_text(encoding="utf-8"))
    assert records[0]["asides"]
    records[0]["bunsetsu"][-1] |= {"features": ["mine"], "mood": "plan", "lemma": "探る"}
    records[0]["bunsetsu"][-1]["clause"] |= {"link": "cause", "source": 0}
    parsed.write_text("\n".join(map(json.dumps, records)))
    _, out, err = cli("convert", parsed, "-f", "jsonl")
    assert (records_of(out), err) == (records, "3 sentences written\n")
    assert "1 bunsetsu lose the lemma" in cli("convert", parsed, "-o", parsed.parent / "a.spacy")[2]


def test_json_lines_survive_a_docbin_of_documents(cli, parsed, tmp_path):
    records = records_of(parsed.read_text(encoding="utf-8"))
    err = cli("convert", parsed, "--documents", "-o", tmp_path / "a.spacy")[2]
    assert err == "1 documents written\n"
    assert records_of(cli("convert", tmp_path / "a.spacy", "-f", "jsonl")[1]) == records
    assert records_of(formats.write(formats.read(parsed, documents=True), "jsonl")) == records


def test_a_docbin_of_sentences_loses_only_what_joins_them(cli, parsed, tmp_path):
    err = cli("convert", parsed, "-o", tmp_path / "a.spacy")[2]
    assert err.endswith("docbin: 1 arguments in earlier sentences, 1 referents\n")
    before = records_of(parsed.read_text(encoding="utf-8"))
    after = records_of(cli("convert", tmp_path / "a.spacy", "-f", "jsonl")[1])
    for name in ("score", "status", "nbest", "entities", "meta"):
        assert [one[name] for one in after] == [one[name] for one in before]


def test_what_is_dropped_is_counted_once(cli):
    err = cli("convert", DATA / "annotated.knp", DATA / "annotated.knp", "-f", "jsonl")[2]
    assert err.count("dropped") == 1
    assert err.splitlines()[-1] == (
        "dropped in writing jsonl: 12 sentence ids, 60 morphemes of the corpus, "
        "6 coreference tags, 8 other <rel> tags"
    )


def test_the_lattice_of_a_corpus_says_that_it_has_no_entities(cli):
    _, out, err = cli("convert", DATA / "annotated.knp", "-f", "lattice")
    assert "ORGANIZATION" not in out and "4 entities of a KNP corpus" in err


def each_chunk(**fields):
    return lambda one: replace(one, chunks=[replace(chunk, **fields) for chunk in one.chunks])


WITHOUT = {
    "sentence ids": lambda one: replace(one, id=""),
    "arc types": each_chunk(type="D"),
    "cases and gaps of arcs": each_chunk(case=None, gap=None),
    "probabilities of arcs": each_chunk(prob=None),
    "scores of trees": lambda one: replace(one, score=123.0),
    "n-best lists": lambda one: replace(one, nbest=None),
    "base phrases": each_chunk(base_phrases=()),
    "entities": lambda one: replace(one, entities=()),
    "arguments": each_chunk(arguments=()),
    "arguments in earlier sentences": each_chunk(earlier=()),
    "referents": each_chunk(refers_to=None),
    "asides": each_chunk(asides=()),
    "moods": lambda one: replace(
        one, chunks=[replace(chunk, mood=chunk.mood and "wish") for chunk in one.chunks]
    ),
}
# These show some of a thing, or only its effect.
PARTLY = {
    "arc types": {"csv", "tsv"},
    "arguments": {"conllu", "dot"},
    "arguments in earlier sentences": {"conllu", "dot"},
}


def test_the_table_of_what_formats_hold_is_true(parsed):
    """A format holds a thing if its output changes without it."""
    (read,) = read_documents(parsed)
    read.sentences[0].id = "mine"

    def written(change):
        changed = replace(read, sentences=list(map(change, read.sentences)))
        (document,) = with_tokens([changed], Counter())
        return {name: one.text_of(document) for name, one in FORMATS.items() if one.write}

    whole = written(lambda one: one)
    found = {
        thing: {name for name, text in written(change).items() if text != whole[name]}
        for thing, change in WITHOUT.items()
    }
    for thing in WITHOUT:
        assert HOLDERS[thing] - {"docbin"} == found[thing] - PARTLY.get(thing, set()), thing
