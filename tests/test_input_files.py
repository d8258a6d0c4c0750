"""The kinds of file that `parse` reads, as people save them."""

import bz2
import datetime
import gzip
import io
import json
import lzma
import os
import sys
import tarfile
import zipfile
from types import SimpleNamespace

import pytest
from hypothesis import example, given
from hypothesis import strategies as st
from saved import Reader, tar, workbook, zipped

from spacy_kakariuke._files.decoding import read_lines, split_lines
from spacy_kakariuke._files.objects.values import json_values
from spacy_kakariuke._jobs.inputs import read_records
from spacy_kakariuke._jobs.records import InputOptions
from spacy_kakariuke.errors import InputError

ROWS = [("本を読む。", {"id": "1"}), ("雨だ, 帰る。", {"id": "2"})]
CSV = 'id,text\n1,本を読む。\n2,"雨だ, 帰る。"\n'
OBJECTS = [{**meta, "text": text} for text, meta in ROWS]
KEYS = ["id", "text"]
JSON_LINES = "".join(json.dumps(row, ensure_ascii=False) + "\n" for row in OBJECTS)
PNG = b"\x89PNG\r\n\x1a\n" + bytes(range(256))


@pytest.fixture
def read(tmp_path):
    return Reader(tmp_path)


SAME = {
    "plain.csv": CSV,
    "UPPER.CSV": CSV,
    "no_suffix": CSV,
    "bom.csv": CSV.encode("utf-8-sig"),
    "windows.csv": CSV.replace("\n", "\r\n").encode("cp932"),
    "excel.tsv": "id\ttext\r\n1\t本を読む。\r\n2\t雨だ, 帰る。\r\n".encode("utf-16"),
    "unicode_text.txt": "id\ttext\n1\t本を読む。\n2\t雨だ, 帰る。".encode("utf-16"),
    "semicolons.csv": "id;text\n1;本を読む。\n2;雨だ, 帰る。\n",
    "stated.csv": "sep=^\nid^text\n1^本を読む。\n2^雨だ, 帰る。\n",
    "title.csv": "2024年の調査, 速報\n\n" + CSV,
    "title_is_the_field.csv": "text,\n" + CSV,
    "empty_rows.csv": CSV.replace("\n", "\n,\n\n"),
    "empty_columns.csv": CSV.replace("\n", ",,\n"),
    "padded.csv": 'id, Text\n1, 本を読む。\n2, "雨だ, 帰る。"\n',
    "joined.csv": CSV.replace("\n2", "\nid,text\n2"),
    "a.CSV.GZ": gzip.compress(CSV.encode()),
    "a.csv.bz2": bz2.compress(CSV.encode()),
    "a.csv.xz": lzma.compress(CSV.encode()),
    "array.json": json.dumps(OBJECTS),
    "indented.JSON": json.dumps(OBJECTS, indent=2, ensure_ascii=False),
    "array": json.dumps(OBJECTS, indent=2),
    "an_item_a_line": "[\n" + JSON_LINES.replace("\n", ",\n", 1) + "]",
    "wrapped.json": json.dumps({"data": OBJECTS}),
    "wrapped": json.dumps({"data": OBJECTS}, indent=1),
    "wrapped_lines.json": '{"data": [\n' + JSON_LINES.replace("\n", ",\n", 1) + "]}",
    "nested.json": json.dumps({"result": {"items": OBJECTS}}),
    "columns.json": json.dumps({k: dict(enumerate(row[k] for row in OBJECTS)) for k in KEYS}),
    "columns": json.dumps({k: dict(enumerate(row[k] for row in OBJECTS)) for k in KEYS}),
    "index.json": json.dumps(dict(enumerate(OBJECTS))),
    "lists.json": json.dumps({key: [row[key] for row in OBJECTS] for key in KEYS}),
    "split.json": json.dumps(
        {"columns": KEYS, "index": [0, 1], "data": [list(row.values()) for row in OBJECTS]}
    ),
    "table.json": json.dumps({"schema": {"fields": [{"name": "id"}]}, "data": OBJECTS}),
    "marks.jsonl": "".join("\ufeff" + line for line in JSON_LINES.splitlines(True)),
    "marks.csv": "\ufeff" + CSV.replace("\n2", "\n\ufeffid,text\n2"),
    "quoted_marks.csv": CSV.replace("\n2", '\n\ufeff"id","text"\n2'),
    "stuck_marks.csv": "\ufeff" + CSV.replace("\n2", "\ufeffid,text\n2"),
    "reordered.csv": 'id,text\n1,本を読む。\ntext,id\n"雨だ, 帰る。",2\n',
    "indented_objects.json": "".join(json.dumps(row, indent=1) for row in OBJECTS),
    "lines.json": JSON_LINES,
    "LINES.JSONL": JSON_LINES,
    "lines.txt": JSON_LINES,
}


@pytest.mark.parametrize("field", [(), ("text",)])
@pytest.mark.parametrize("name", SAME)
def test_the_way_of_saving_changes_nothing(read, name, field):
    assert read(name, SAME[name], *field) == ROWS
    assert not read.warned


@pytest.mark.parametrize("name", ["plain.csv", "a.CSV.GZ", "array.json", "lines.json"])
def test_standard_input_is_told_by_its_content(cli, monkeypatch, name):
    data = SAME[name] if isinstance(SAME[name], bytes) else SAME[name].encode()
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(data)))
    found = map(json.loads, cli("parse", "--lines", "-f", "jsonl")[1].splitlines())
    assert [(sentence["text"], sentence["meta"]) for sentence in found] == ROWS


@pytest.mark.parametrize(
    ("name", "data", "expected"),
    [
        ("break.csv", 'id,text\r\n1,"雨だ。\r\n帰る。"\r\n', [("雨だ。\n帰る。", {"id": "1"})]),
        ("twice.csv", "a,text,a,\n1,雨,2,3\n", [("雨", {"a": "1", "a (2)": "2", "column 4": "3"})]),
        ("short.csv", "a,text,b\n1\n", [("", {"a": "1", "b": ""})]),
        ("single.csv", "text\n雨だ,帰る\n", [("雨だ,帰る", {})]),
        (
            "quote.tsv",
            'text\tid\n"雨\t1\n"雪"だ\t2\n',
            [('"雨', {"id": "1"}), ('"雪"だ', {"id": "2"})],
        ),
        ("huge.csv", "text\n" + "雨だ。" * 60_000, [("雨だ。" * 60_000, {})]),
        ("long.line", json.dumps({"text": "雨" * 50_000}), [("雨" * 50_000, {})]),
        ("strings.json", '["雨だ", "雪だ"]', [("雨だ", {}), ("雪だ", {})]),
        ("null.jsonl", '{"id": 1, "text": null}', [("", {"id": 1})]),
        ("null.json", '[{"text": null}, null]', [("", {}), ("", {})]),
        ("texts.json", '{"data": ["雨だ", "雪だ"]}', [("雨だ", {}), ("雪だ", {})]),
        ("empty.csv", "", []),
        ("empty.json", "[]", []),
    ],
    ids=lambda value: value if isinstance(value, str) and "." in value else "",
)
def test_awkward_cells(read, name, data, expected):
    assert read(name, data) == expected


def test_a_row_that_is_too_long_is_kept_with_a_warning(read):
    assert read("a.csv", "id,text\n1,雨だ,帰る\n") == [("雨だ", {"id": "1", "column 3": "帰る"})]
    assert "a.csv:2: the row has more cells" in read.warned[0]


def test_an_open_quotation_spoils_only_its_row(read):
    (line, cause), *rest = read("a.csv", CSV.replace("\n1", '\n0,"雪だ\n1'))
    assert (line, cause[:30], rest) == (2, "a quotation mark is not closed", ROWS)


@pytest.mark.parametrize(
    "name",
    [
        "plain.csv",
        "title.csv",
        "array.json",
        "lines.json",
        "lines.txt",
        "wrapped.json",
        "columns.json",
    ],
)
def test_without_a_text_field_the_others_are_listed(read, name):
    data = SAME[name].replace("text", "body")
    assert [text for text, _ in read(name, data)] == list(filter(None, data.splitlines()))
    assert '"id", "body"' in read.warned[0]


def test_a_named_column_that_is_missing_is_an_error(read):
    assert read("a.csv", CSV, "本文") == [
        (None, 'there is no column "本文"; the columns are "id", "text"')
    ]


@pytest.mark.parametrize("name", ["plain.csv", "LINES.JSONL", "array.json"])
def test_plain_reads_any_file_as_text(read, name):
    assert [text for text, _ in read(name, SAME[name], plain=True)] == SAME[name].splitlines()
    assert not read.warned


@pytest.mark.parametrize("first", ['{"text": "例"}', '[{"a": 1}]', "[1] 注", "{注}", "<p>は段落"])
def test_prose_that_begins_like_data_is_prose(read, first):
    assert read("a", f"{first}\nと書く。") == [(first, None), ("と書く。", None)]
    assert not read.warned


def test_constraints_in_a_column(tmp_path):
    (tmp_path / "a.csv").write_text('text,known\nabc,"[{""keep"": [0, 2]}]"\nd,\n')
    found = read_records([tmp_path / "a.csv"], InputOptions(constraints_field="known"))
    assert [record.constraints for record in found] == [[{"keep": [0, 2]}], None]


@pytest.mark.parametrize("pack", [bytes, gzip.compress])
def test_a_workbooks_values_come_back(read, pack):
    day, moment = datetime.date(2024, 1, 2), datetime.datetime(2024, 1, 2, 3, 4)
    rows = [
        ["調査"],
        [],
        ["n", "本文", "day", "at"],
        [1.5, "雨_x000D_\nだ", day, moment],
        [],
        [True, 7],
    ]
    assert read("a.XLSX", pack(workbook(回答=rows)), "本文") == [
        ("雨\nだ", {"n": 1.5, "day": "2024-01-02", "at": "2024-01-02T03:04:00"}),
        ("7", {"n": True, "day": None, "at": None}),
    ]


def test_every_sheet_with_the_column_is_read(read):
    data = workbook(表紙=[["題"]], 一=[["text"], ["雨"]], 二=[["text"], ["雪"]])
    assert read("a.xlsx", data) == [("雨", {}), ("雪", {})]
    assert ["a.xlsx[表紙]: the sheet is skipped" in message for message in read.warned] == [True]


def test_a_workbook_needs_its_extra(cli, tmp_path, monkeypatch):
    (tmp_path / "a.xlsx").write_bytes(zipped({"xl/workbook.xml": b""}))
    monkeypatch.setitem(sys.modules, "openpyxl", None)
    assert ".[xlsx]" in cli("parse", tmp_path / "a.xlsx")[2]


@pytest.mark.parametrize("pack", [tar, zipped])
def test_an_archive_is_read_as_a_folder(read, pack):
    files = {
        "d/._a.txt": PNG,
        "d/a.txt": "雪が降る。".encode("cp932"),
        "d/b.png": PNG,
        "d/c.csv.gz": gzip.compress(CSV.encode()),
    }
    assert read("archive", pack(files)) == [
        ("雪が降る。", None),
        (None, "it is a picture, not text"),
        *ROWS,
    ]


@pytest.mark.parametrize("pack", [tar, zipped])
def test_a_cut_off_archive_is_reported(read, pack):
    data = pack({"a.txt": "".join(f"{n}年だ。\n" for n in range(20_000)).encode()})
    assert "is damaged" in read("archive", data[: len(data) // 2])[-1][1]


def test_broken_json_names_its_line_after_the_good_items(read):
    found = read("a.json", '[\n{"text": "雨"},\n{"text": "雪"\n{"text": "晴"}]')
    assert found == [("雨", {}), (4, "not valid JSON: Expecting ',' delimiter")]


VALUES = st.recursive(
    st.integers() | st.floats(allow_nan=False) | st.text() | st.none(),
    lambda inner: st.lists(inner, max_size=3) | st.dictionaries(st.text(), inner, max_size=3),
    max_leaves=5,
)


@given(st.lists(VALUES, max_size=4), st.integers(1, 9), st.sampled_from([None, 1]))
@example([0, 0.0, 1e-20], 2, None)
def test_json_is_read_the_same_in_any_pieces(items, size, indent):
    text = json.dumps(items, indent=indent)
    pieces = (text[start : start + size] for start in range(0, len(text), size))
    assert [value for _, _, value in json_values(pieces, "")] == items


def test_lines_are_joined_across_pieces_and_pauses():
    assert list(split_lines(["a", "", "b\nc", "\nd"], "")) == [[], ["ab"], ["c"], ["d"]]


@pytest.mark.parametrize("end", ["", "\n"])
@pytest.mark.parametrize("encoding", ["utf-8", "cp932", "euc_jp"])
@pytest.mark.parametrize(
    "text", ["担任", "1565年", "ﾃﾞｰﾀ", "ｶﾀｶﾅ", "学校", "市", "三", "ｻﾞ", "梅棹", "他", "100°", "A版"]
)
def test_a_very_short_file_is_read_rightly_or_doubted(tmp_path, text, encoding, end):
    (tmp_path / "f").write_bytes((text + end).encode(encoding))
    try:
        assert list(read_lines(tmp_path / "f")) == [text]
    except InputError as error:
        assert "too short to tell" in error.cause


@pytest.mark.parametrize("text", ["café", "© 2020 Example", "Москва", "Łódź", "Tiếng Việt", "😀"])
def test_other_languages_stay_utf8(tmp_path, text):
    (tmp_path / "f").write_bytes(text.encode())
    assert list(read_lines(tmp_path / "f")) == [text]


@pytest.mark.parametrize(
    ("encoding", "added"),
    [("euc_jp", b"\xad\xa1\xad\xea\xfc\xe2"), ("iso2022_jp", b"\x1b$B-!-j|b\x1b(B")],
)
@pytest.mark.parametrize("head", ["", "<!DOCTYPE html><meta charset={}><p>"])
@pytest.mark.parametrize("is_given", [False, True])
def test_the_characters_of_windows_are_read_in_any_encoding(read, encoding, added, head, is_given):
    data = head.format(encoding.replace("_", "-")).encode() + added + "橋の資料".encode(encoding)
    assert read("a", data, encoding=encoding if is_given else None) == [("①㈱髙橋の資料", None)]


@pytest.mark.parametrize("separator", ["/", "\\"])
def test_a_zips_names_in_cp932(read, monkeypatch, separator):
    names = ["予定表.txt", "機能.csv"]
    data = zipped({"XXXXXX.txt": "雨だ。", "YYYY.csv": CSV})
    for old, name in zip((b"XXXXXX.txt", b"YYYY.csv"), names, strict=True):
        data = data.replace(old, name.encode("cp932"))
    monkeypatch.setattr(zipfile, "os", SimpleNamespace(**vars(os) | {"sep": separator}))
    assert [r.source.rpartition("/")[2] for r in read.records("a.zip", data)] == [*names, names[1]]


def test_a_tars_names_in_cp932(read):
    data = tar({"予定表.txt": b"a"}, format=tarfile.GNU_FORMAT, encoding="cp932")
    assert read.records("a.tgz", data)[0].source.endswith("a.tgz/予定表.txt")


def test_offices_lock_file_stops_no_job(cli, tmp_path):
    for name in ("~$b.xlsx", "Thumbs.db"):
        (tmp_path / name).write_bytes(bytes(range(256)))
    (tmp_path / "a.txt").write_text("雨だ", encoding="utf-8")
    expected = cli("parse", tmp_path / "a.txt")
    assert cli("parse", tmp_path) == expected
    assert cli("parse", tmp_path / "a.txt", tmp_path / "~$b.xlsx")[:2] == expected[:2]


def test_a_wrapper_with_notes_lists_its_records_fields(read):
    read("a.json", '{"status": "ok", "data": [{"id": 1, "body": "雨"}]}')
    assert 'the fields are "id", "body"' in read.warned[0]


def test_an_attachments_text_does_not_stand_for_a_records(read):
    found = read("a.json", '[{"text": "雨"}, {"id": 2, "attachments": [{"text": "添付"}]}]')
    assert 'has no string "text"' in found[1][1]


def test_a_zip_that_has_lost_bytes_is_reported(read):
    data = zipped({"a.txt": "雨が降る。"})
    assert "the archive is damaged" in read("a.zip", data[:40] + data[42:])[0][1]


def test_json_rows_without_names_are_explained(read):
    assert "have no names" in read("a.json", '[[1, "雨だ"]]')[0][1]
