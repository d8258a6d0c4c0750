"""Which row is the header, which columns are meant, and the tables that are not text."""

import datetime
import io
import json
import zipfile

import pytest
from saved import Reader, workbook, zipped

QUESTION = "このたびご購入いただいた商品について、"
QUESTION += "良かった点や改善してほしい点を、できるだけ詳しくお書きください。"
SURVEY = f"時刻,{QUESTION},理由,理由\n9:00,雨,雪,風\n9:05,,,霧\n9:10,,,\n"


@pytest.fixture
def read(tmp_path):
    return Reader(tmp_path)


def saved_as(suffix, text):
    rows = [line.split(",") for line in text.splitlines()]
    return f"a.{suffix}", text if suffix == "csv" else workbook(回答=rows)


@pytest.mark.parametrize("suffix", ["csv", "xlsx"])
@pytest.mark.parametrize(
    "rows",
    [
        "1,text,雨だ。",
        "a,text,雨",
        "a,text,雨\n2,image,雪",
        "\na,text,雨",
        "a,image,\n\nb,text,雨\nc,Text,雪\nd,text,風",
    ],
)
def test_a_cell_that_says_text_is_no_header(read, suffix, rows):
    assert not any(meta for _, meta in read(*saved_as(suffix, f"id,type,本文\n{rows}\n")))
    assert 'the columns are "id", "type", "本文"' in read.warned[0]


def test_a_cell_that_says_the_named_field_is_no_header(read):
    assert (
        'are "id", "種別", "内容"' in read("a.csv", "id,種別,内容\n1,本文,雨だ。\n", "本文")[0][1]
    )


@pytest.mark.parametrize(
    "rows",
    [
        ["雨", "感想,特になし", "雪"],
        ["雨", "感想,特になし"],
        ["感想,特になし"],
        ["雨だ。", "感想,なし", "雪,風"],
    ],
)
def test_the_first_line_stays_the_header_of_one_column(read, rows):
    assert read.texts("a.csv", "\n".join(["感想", *rows]), "感想") == rows


def test_a_header_under_notes_of_its_own_width(read):
    data = "調査名,満足度\n実施日,2024-01-02\nid,本文\n1,雨\n"
    assert read("a.csv", data, "本文") == [("雨", {"id": "1"})]


@pytest.mark.parametrize("suffix", ["csv", "xlsx"])
@pytest.mark.parametrize(
    "head", ["調査,春\nid,text", "作成者,山田\n部署,総務\nid,text", "0,text,label"]
)
def test_an_unnamed_text_column_is_known_by_what_stands_under_it(read, suffix, head):
    assert read.texts(*saved_as(suffix, f"{head}\n1,雨\n2,雪\n")) == ["雨", "雪"]


def test_a_joined_file_without_the_column_is_reported(read):
    found = read("a.csv", "id,text\n1,雨\n\ufeffid,本文\n2,雪\n")
    assert found[1:] == [(3, 'there is no column "text"; the columns are "id", "本文"')]


def test_a_missing_name_is_not_quietly_taken_for_a_beginning(read):
    assert "no column" in read("a.csv", "id,Q10\n1,雨\n", "Q1")[0][1]
    read("a.csv", "text_id,本文\n1,雨\n", "text")
    assert read.warned.pop().endswith('so "text_id" is read')
    book = workbook(回答=[["感想"], ["雨"]], 集計=[["感想の数"], [1]])
    assert read.texts("a.xlsx", book, "感想") == ["雨"]
    assert "[集計]: the sheet is skipped" in read.warned[0]


@pytest.mark.parametrize("suffix", ["csv", "xlsx"])
@pytest.mark.parametrize(
    ("field", "texts"),
    [
        (QUESTION, ["雨"]),
        ("このたび", ["雨"]),
        ("このたびご購入…", ["雨"]),
        ("2", ["雨"]),
        ("理由", ["雪"]),
        ("理由 (2)", ["風", "霧"]),
        ("４", ["風", "霧"]),
    ],
)
def test_the_ways_to_name_a_column(read, suffix, field, texts):
    assert read.texts(*saved_as(suffix, SURVEY), field) == texts
    assert not read.warned


def test_the_listed_names_are_whole(read):
    read("a.csv", SURVEY)
    assert f'"時刻", "{QUESTION}", "理由", "理由 (2)"' in read.warned[0]


def test_a_beginning_must_be_unique(read):
    assert '3 for "理由", 4 for "理由 (2)"' in read("a.csv", SURVEY, "理")[0][1]


def test_a_number_is_not_looked_for_among_the_data(read):
    assert read.texts("a.csv", "id,本文\n1,雨\n2,雪\n", "2") == ["雨", "雪"]
    assert "no column" in read("a.csv", "id,本文\n3,雨\n", "3")[0][1]


def test_a_number_warns_if_the_header_may_be_data(read):
    assert read.texts("a.csv", "1,雨だ。\n2,雪だ。\n", "2") == ["雪だ。"]
    assert "a.csv:1: this row is taken for the header" in read.warned[0]


@pytest.mark.parametrize(
    ("name", "data"),
    [
        ("a.csv", "id,悪い点,良い点\n1,重い,安い\n"),
        ("a.jsonl", '{"id": "1", "悪い点": "重い", "良い点": "安い"}'),
    ],
)
def test_several_fields_are_all_parsed(cli, tmp_path, name, data):
    (tmp_path / name).write_text(data, encoding="utf-8")
    fields = ["--text-field", "良い点", "--text-field", "悪い点"]
    found = map(json.loads, cli("parse", tmp_path / name, *fields, "-f", "jsonl")[1].splitlines())
    assert [(one["doc"], one["text"], one["meta"]) for one in found] == [
        (0, "安い", {"id": "1", "field": "良い点"}),
        (1, "重い", {"id": "1", "field": "悪い点"}),
    ]


def test_a_column_named_field_is_kept(read):
    assert read("a.csv", "field,a,b\n1,雨,雪\n", "a", "b")[1][1] == {
        "field": "1",
        "text_field": "b",
    }


def test_many_columns_of_one_name_are_numbered(read):
    ((_, meta),) = read("a.csv", "text" + ",a" * 10_000 + "\n雨\n")
    assert list(meta)[-2:] == ["a (9999)", "a (10000)"]


def test_a_strict_workbook(read):
    pytest.importorskip("python_calamine")
    with zipfile.ZipFile(io.BytesIO(workbook(回答=[["id", "text"], [1, "雨"]]))) as usual:
        parts = {name: usual.read(name) for name in usual.namelist()}
    for area, last in ((b"spreadsheetml", b"main"), (b"officeDocument", b"relationships")):
        old = b"schemas.openxmlformats.org/%s/2006/%s" % (area, last)
        new = b"purl.oclc.org/ooxml/%s/%s" % (area, last)
        parts = {name: data.replace(old, new) for name, data in parts.items()}
    assert read("a.xlsx", zipped(parts)) == [("雨", {"id": 1})]


def test_an_ods_workbook(read):
    pytest.importorskip("python_calamine")
    cell = '<table:table-cell office:value-type="string"><text:p>{}</text:p></table:table-cell>'
    rows = "".join(f"<table:table-row>{cell.format(c)}</table:table-row>" for c in ("text", "雨"))
    with zipfile.ZipFile(stream := io.BytesIO(), "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest:manifest/>")
        archive.writestr("content.xml", f'<table:table table:name="a">{rows}</table:table>')
    assert read("a.ods", stream.getvalue()) == [("雨", {})]


def test_a_damaged_xls_is_reported(read):
    pytest.importorskip("python_calamine")
    assert "damaged" in read("a.xls", b"\xd0\xcf\x11\xe0" + bytes(600))[0][1]


def test_parquet(read):
    pyarrow, parquet = pytest.importorskip("pyarrow"), pytest.importorskip("pyarrow.parquet")
    days = pyarrow.array([datetime.datetime(2024, 1, 2), None], pyarrow.timestamp("ns"))
    columns = {"本文": ["雨", None], "at": days, "n": [[1.5], [float("nan")]]}
    parquet.write_table(pyarrow.table(columns), stream := io.BytesIO())
    data = stream.getvalue()
    assert read("a.parquet", data, "本文") == [
        ("雨", {"at": "2024-01-02", "n": [1.5]}),
        ("", {"at": None, "n": [None]}),
    ]
    assert 'are "本文", "at", "n"' in read("a.parquet", data, "body")[0][1]
    assert "cannot be read" in read("a.parquet", data[:-20])[0][1]


def test_a_field_past_excels_limit_is_cut_with_one_warning(cli, tmp_path):
    (tmp_path / "a.csv").write_text(
        "a,text\n" + f"{'😀' * 17_000},本を読む\n" * 2, encoding="utf-8"
    )
    _, out, err = cli("parse", tmp_path / "a.csv", "-f", "csv")
    assert out.splitlines()[1].split(",")[0] == "😀" * 16_383 + "…"
    assert err.count('a.csv:2: "a" is longer than a cell') == len(err.splitlines()) == 1
