"""Arguments on their way out: tables, JSON Lines, KNP, the page and DocBins."""

import codecs
import csv
import io
import json
import subprocess

import pytest
import rhoknp
from conftest import COMMAND, SAMPLE
from hypothesis import given, settings
from test_any_text import TEXTS

import spacy_kakariuke
from spacy_kakariuke import formats
from spacy_kakariuke._document.sentence import Argument, Chunk, Document, Sentence
from spacy_kakariuke._formats.reading import read_trees
from spacy_kakariuke._formats.table import COLUMNS
from spacy_kakariuke._formats.writing import FORMATS
from spacy_kakariuke.errors import InputError, PipelineError

TEXT = "A社はB社を買収し、事業を拡大する。"
TEXTS_WITH_ARGUMENTS = f"{TEXT}\n電池の持ちが良くない。\n委員会によって提出された本を読みました。\n"


@pytest.fixture(scope="module")
def parser():
    return spacy_kakariuke.Parser(arguments=True, probabilities=True)


@pytest.fixture
def text(tmp_path):
    (tmp_path / "in.txt").write_text(TEXTS_WITH_ARGUMENTS, encoding="utf-8")
    return tmp_path / "in.txt"


@pytest.fixture
def records(tmp_path):
    def write(*objects):
        (tmp_path / "in.jsonl").write_text("\n".join(map(json.dumps, objects)))
        return tmp_path / "in.jsonl"

    return write


def rows_of(table, separator=","):
    return list(csv.DictReader(io.StringIO(table.removeprefix("\ufeff"), ""), delimiter=separator))


def arguments_in(path):
    return [
        {found[:3] for found in chunk.arguments if found.is_required}
        if chunk.is_predicate
        else None
        for sentence in read_trees(path)
        for chunk in sentence.chunks
    ]


@pytest.mark.parametrize(("name", "separator"), [("csv", ","), ("tsv", "\t")])
def test_a_row_says_who_did_what(cli, text, name, separator):
    rows = rows_of(cli("parse", text, "-f", name)[1], separator)
    facts = {tuple(row[column] for column in COLUMNS[2:8]) for row in rows}
    assert (TEXT, "拡大する", "", "ガ", "A社", "A社") in facts
    assert ("電池の持ちが良くない。", "良い", "negative", "ガ", "持ち", "電池の持ち") in facts


def test_a_file_begins_with_the_mark_that_excel_needs(cli, text, tmp_path):
    cli("parse", text, "-o", tmp_path / "out.csv")
    assert (tmp_path / "out.csv").read_bytes().startswith(codecs.BOM_UTF8 + b"doc,offset,")


def test_plain_text_on_an_open_pipe_is_answered_without_that_mark():
    with subprocess.Popen([*COMMAND, "parse", "-f", "csv"], stdin=-1, stdout=-1) as process:
        process.stdin.write(f"{TEXT}\n".encode())
        process.stdin.flush()
        assert process.stdout.readline().startswith(b"doc,")
        assert TEXT in process.stdout.readline().decode()


def test_pandas_reads_fields_that_differ_between_records(cli, records, tmp_path):
    pandas = pytest.importorskip("pandas")
    given = records(
        {"text": TEXT, "id": -1, "case": 'a,"b"\r\nc'}, {"tags": ["x"], "text": TEXT, "id": "-2"}
    )
    cli("parse", given, "-o", tmp_path / "out.csv")
    table = pandas.read_csv(tmp_path / "out.csv")
    assert list(table.columns) == ["id", "meta.case", "tags", *COLUMNS]
    assert table.drop_duplicates("doc").iloc[:, :3].fillna("").to_numpy().tolist() == [
        [-1, 'a,"b"\r\nc', ""],
        [-2, "", '["x"]'],
    ]


@pytest.mark.parametrize("sign", ["=", "+", "-", "@", "＝", " =", "\t"])
def test_no_cell_is_a_formula(cli, records, sign):
    given = records({"text": f"{sign}SUM(A1)を計算した。", f"{sign}name": f"{sign}1+1"})
    header, *rows = csv.reader(io.StringIO(cli("parse", given, "-f", "csv")[1][1:], ""))
    assert (header[0], rows[0][0]) == (f"'{sign}name", f"'{sign}1+1")
    assert not [cell for row in rows for cell in row if cell.lstrip().startswith(tuple("=+-@＝"))]


def test_a_later_file_can_bring_fields(cli, text, records):
    rows = rows_of(cli("parse", text, records({"text": TEXT, "id": 7}), "-f", "csv")[1])
    assert (rows[0]["id"], rows[-1]["id"]) == ("", "7")


def test_rows_before_a_bad_record_are_written(cli, records):
    status, out, _ = cli("parse", records({"text": TEXT}, {"text": 3}), "-f", "csv")
    assert (status, rows_of(out)[0]["sentence"]) == (1, TEXT)


@pytest.mark.parametrize("name", ["csv", "jsonl", "knp", "html", "docbin"])
def test_workers_write_the_same_bytes(cli, records, tmp_path, monkeypatch, name):
    monkeypatch.setattr("spacy_kakariuke._jobs.records._BATCH_RECORDS", 2)
    given = records(*({"text": TEXT, f"field {number % 4}": number} for number in range(7)))
    for workers in (1, 2):
        output = tmp_path / str(workers)
        cli("parse", given, "--arguments", "-f", name, "--workers", workers, "-o", output)
    assert (tmp_path / "1").read_bytes() == (tmp_path / "2").read_bytes()


def test_each_shard_is_a_whole_table(cli, records, tmp_path):
    given = records(*({"text": TEXT, "id": number} for number in range(5)))
    cli("parse", given, "-f", "csv", "--shards", tmp_path / "out", "--shard-size", 2)
    shards = sorted((tmp_path / "out").glob("*.csv"))
    assert len(shards) == 3
    assert [row for shard in shards for row in rows_of(shard.read_text("utf-8"))] == rows_of(
        cli("parse", given, "-f", "csv")[1]
    )


def test_json_lines_have_lemmas_features_and_arguments(cli, records):
    line = json.loads(
        cli("parse", records({"text": "本を読みました。"}), "--arguments", "-fjsonl")[1]
    )
    book, read = line["bunsetsu"]
    assert (book["lemma"], book["features"], "arguments" in book) == ("本", [], False)
    assert (read["lemma"], read["features"]) == ("読む", ["past", "polite"])
    assert {"case": "ヲ", "bunsetsu": 0, "prob": pytest.approx(0.75, abs=0.25)} in read["arguments"]


def test_json_lines_have_none_of_that_unless_asked(cli, text):
    assert "lemma" not in cli("parse", text, "-f", "jsonl")[1]


@pytest.mark.parametrize("name", ["out.knp", "out.spacy"])
def test_arguments_read_back(cli, text, tmp_path, name):
    for output in ("out.jsonl", name):
        cli("parse", text, "--arguments", "-o", tmp_path / output)
    assert {("ガ", 0, None), ("ヲ", 3, None)} in arguments_in(tmp_path / name)
    assert arguments_in(tmp_path / name) == arguments_in(tmp_path / "out.jsonl")


@pytest.mark.parametrize("name", ["jsonl", "csv"])
def test_json_lines_convert_without_loss(cli, text, tmp_path, name):
    cli("parse", text, "--lines", "--arguments", "-o", tmp_path / "out.jsonl")
    assert (
        cli("convert", tmp_path / "out.jsonl", "-f", name)[1]
        == cli("parse", text, "--lines", "--arguments", "-f", name)[1]
    )


def test_a_corpus_converts_to_a_table(cli):
    rows = rows_of(cli("convert", SAMPLE, "--split", "dev", "-f", "csv")[1])
    assert ("咲く", "ガ", "赤い花", "") in {
        (row["predicate"], row["case"], row["phrase"], row["prob"]) for row in rows
    }


def test_a_corrected_rel_is_what_reads_back(cli, records, tmp_path):
    knp = cli("parse", records({"text": "本を読む。"}), "--arguments", "-f", "knp")[1]
    (tmp_path / "fixed.knp").write_text(knp.replace('type="ヲ"', 'type="デ"'), encoding="utf-8")
    assert ("デ", 0, None) in arguments_in(tmp_path / "fixed.knp")[1]


def test_rhoknp_finds_a_shared_argument(parser):
    sentence = rhoknp.Sentence.from_knp(formats.write(parser.parse(TEXT), "knp"))
    assert [str(found) for found in sentence.base_phrases[2].pas.get_arguments("ガ")] == ["A社は"]


@pytest.mark.parametrize("name", ["labelled", "html", "csv", "jsonl"])
def test_any_name_can_stand_outside_the_text(name):
    predicate = Chunk(0, 2, -1, is_predicate=True, arguments=(Argument("SUBJ", None, "생략"),))
    sentence = Sentence("간다", [predicate], has_arguments=True)
    assert "생략" in FORMATS[name].text_of(Document([sentence]))


def test_the_page_lists_arguments_as_text(parser):
    page = formats.write(parser.parse("<b>&電池の持ちが良くない"), "html")
    assert "電池の持ち <small>" in page
    assert "<b>&" not in page


def test_docs_and_plain_sentences_give_the_same_table(parser):
    doc = spacy_kakariuke.load(arguments=True)(TEXTS_WITH_ARGUMENTS)
    assert formats.write(doc, "tsv") == formats.write(parser.parse(TEXTS_WITH_ARGUMENTS), "tsv")


def test_a_table_of_docs_without_arguments_is_refused(nlp):
    with pytest.raises(PipelineError, match="arguments=True"):
        formats.write(nlp(TEXT), "csv")


def test_a_format_that_cannot_show_arguments_says_so(cli, text):
    assert "--arguments is shown only by" in cli("parse", text, "--arguments", "-f1")[2]


@pytest.mark.parametrize(
    ("argument", "message"),
    [
        ({"case": "ガ", "bunsetsu": 2}, "bunsetsu 2 cannot be an argument"),
        ({"case": "ガ", "bunsetsu": -1}, "bunsetsu -1 cannot be an argument"),
        ({"case": "ガ", "bunsetsu": 1}, "bunsetsu 1 cannot be an argument of bunsetsu 1"),
        ({"case": "ガ"}, 'either "bunsetsu" or "outside"'),
        ({"case": 'ガ">', "bunsetsu": 0}, 'with a "case"'),
    ],
)
def test_a_malformed_argument_gets_its_line(records, argument, message):
    bunsetsu = [{"text": "雨が", "head": 1}, {"text": "降る", "head": -1, "arguments": [argument]}]
    with pytest.raises(InputError, match=f"in.jsonl:1: .*{message}"):
        list(read_trees(records({"bunsetsu": bunsetsu})))


@settings(max_examples=100)
@given(text=TEXTS)
def test_any_text_gives_a_row_for_each_argument(parser, text):
    sentences = parser.parse(f"{text}を読んだ")
    rows = list(csv.reader(io.StringIO(formats.write(sentences, "csv"), "")))
    count = sum(len(found.arguments) for sentence in sentences for found in sentence.predicates)
    assert list(map(len, rows)) == [len(COLUMNS)] * (count + 1)
