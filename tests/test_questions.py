"""What `events`, `find` and `count` share: their inputs and their outputs."""

import csv
import io
import json

import pandas
import pytest
from conftest import run_python

import spacy_kakariuke
from spacy_kakariuke._jobs import records
from spacy_kakariuke._questions import stored
from spacy_kakariuke._questions.writing import binary

NEWS = """北斗電機は昨年4月、大阪で新工場（面積は公表していない。）を建設した。
同社は百人を採用する。
警察によると、男は店から現金を盗んだ。
合併が実現すれば、国内最大の書店が誕生する。
"""
QUESTIONS = [("events",), ("find", "XがYを採用する"), ("count",)]
LAYERS = ("--context", "--entities", "--asides")


@pytest.fixture
def news(tmp_path):
    (tmp_path / "news.txt").write_text(NEWS * 3, encoding="utf-8")
    return tmp_path / "news.txt"


@pytest.mark.parametrize("suffix", [".jsonl", ".jsonl.gz", ".spacy"])
def test_stored_parses_give_the_rows_that_parsing_gives(cli, news, suffix, monkeypatch):
    monkeypatch.setattr(stored, "_PIECE_SENTENCES", 1 if suffix == ".jsonl" else 5)
    parses = news.with_name(f"parses{suffix}")
    assert cli("parse", news, *LAYERS, "-o", parses)[0] == 0
    for question in QUESTIONS:
        expected = cli(*question, news, "-f", "csv")
        assert "北斗電機" in expected[1]
        assert cli(*question, parses, "-f", "csv") == expected
    assert list(spacy_kakariuke.events(parses)) == list(spacy_kakariuke.events(news))


def test_shards_and_knp_can_be_asked(cli, news):
    cli("parse", news, *LAYERS, "-f", "jsonl", "--shards", news.parent / "out", "--shard-size", 5)
    assert cli("events", news.parent / "out") == cli("events", news)
    cli("parse", news, *LAYERS, "-o", news.with_suffix(".knp"))
    _, out, err = cli("find", "XがYを盗む", news.with_suffix(".knp"))
    assert out.count("X=男\tY=現金") == 3
    assert "KNP has no probabilities" in err


def test_a_layer_that_stored_parses_lack_is_named(cli, news):
    parses = news.with_suffix(".jsonl")
    cli("parse", news, "-o", parses)
    status, _, err = cli("events", parses)
    assert status == 1
    assert "news.jsonl: its parses have no arguments" in err
    cli("parse", news, "--arguments", "-o", parses)
    status, out, err = cli("events", parses)
    assert (status, "建設する" in out) == (0, True)
    assert "have no entities" in err
    assert "not both" in cli("events", parses, news)[2]


def test_damage_in_stored_parses_is_placed(cli, news, monkeypatch):
    monkeypatch.setattr(stored, "_PIECE_SENTENCES", 4)
    parses = news.with_suffix(".jsonl")
    cli("parse", news, *LAYERS, "-o", parses)
    parses.write_bytes(parses.read_bytes()[:-50])
    for question in QUESTIONS:
        assert "news.jsonl:12: not valid JSON" in cli(*question, parses)[2]


def test_rows_do_not_depend_on_batches_or_workers(cli, news, monkeypatch):
    expected = [cli(*question, news) for question in QUESTIONS]
    monkeypatch.setattr(records, "BATCH_CHARACTERS", 10)
    assert [cli(*question, news, "--workers", 2) for question in QUESTIONS] == expected


def test_a_bad_record_is_set_aside(cli, tmp_path):
    lines = ['{"text": "部屋が広い。"}', "{", '{"text": "風呂が狭い。"}']
    (tmp_path / "a.jsonl").write_text("\n".join(lines), encoding="utf-8")
    status, out, _ = cli(
        "events", tmp_path / "a.jsonl", "-f", "jsonl", "--set-aside", tmp_path / "bad"
    )
    assert (status, [json.loads(row)["subject"] for row in out.splitlines()]) == (
        0,
        ["部屋", "風呂"],
    )


@pytest.fixture
def awkward(tmp_path):
    rows = [
        {"text": "=1+1だが、部屋が広い。", "id": 1, "note": "=SUM(A1)\x07_x0041_"},
        {"text": "風呂が狭い。", "id": 2**60, "late": [1], "doc": "007"},
    ]
    (tmp_path / "a.jsonl").write_text("\n".join(map(json.dumps, rows)), encoding="utf-8")
    return tmp_path / "a.jsonl"


@pytest.mark.parametrize(("format", "separator"), [("csv", ","), ("tsv", "\t")])
def test_no_cell_of_a_table_is_a_formula(cli, awkward, format, separator):
    text = cli("events", awkward, "-f", format)[1].removeprefix("\ufeff")
    rows = list(csv.DictReader(io.StringIO(text), delimiter=separator))
    assert list(rows[0])[:5] == ["id", "note", "late", "meta.doc", "doc"]
    assert rows[0]["sentence"] == "'=1+1だが、部屋が広い。"
    assert not any(cell.startswith("=") for row in rows for cell in row.values())


def test_a_workbook_keeps_text_as_text_and_goes_on_in_more_sheets(cli, awkward, monkeypatch):
    openpyxl = pytest.importorskip("openpyxl")
    monkeypatch.setattr(binary, "_SHEET_ROWS", 1)
    assert cli("events", awkward, "-o", awkward.with_suffix(".xlsx"))[0] == 0
    first, *_, last = openpyxl.load_workbook(awkward.with_suffix(".xlsx")).worksheets
    assert (first["B2"].data_type, first["G2"].data_type) == ("s", "s")
    assert first["G2"].value == "=1+1だが、部屋が広い。"
    assert [cell.value for cell in last[2]][:4] == [str(2**60), None, "[1]", "007"]


def test_parquet_has_typed_columns(cli, awkward):
    pytest.importorskip("pyarrow")
    assert cli("events", awkward, "-o", awkward.with_suffix(".parquet"))[0] == 0
    table = pandas.read_parquet(awkward.with_suffix(".parquet"))
    assert table["note"][0] == "=SUM(A1)\x07_x0041_"
    assert [str(table[name].dtype) for name in ("doc", "negative", "prob")] == [
        "int64",
        "bool",
        "float64",
    ]


def test_a_wrong_format_is_refused_before_any_work(cli, news):
    assert "names no format" in cli("events", news, "-o", news.with_suffix(".html"))[2]
    assert "give --output" in cli("count", news, "-f", "xlsx")[2]
    assert "also the input" in cli("events", news, "-o", news)[2]


def test_the_commands_do_not_import_spacy(news):
    code = (
        "import sys; from spacy_kakariuke._cli.main import make_app\n"
        "for command in ('events', 'count'):\n"
        "    make_app([command])([command, sys.argv[1]], standalone_mode=False)\n"
        "assert 'spacy' not in sys.modules"
    )
    assert "北斗電機" in run_python(code, news)
