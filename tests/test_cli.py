import gzip
import json
import subprocess

import pytest
from conftest import COMMAND, SAMPLE, TEXT
from spacy.tokens import DocBin
from spacy.vocab import Vocab

from spacy_kakariuke._formats.writing import FORMATS
from spacy_kakariuke._jobs import engines


def objects(out):
    return [json.loads(line) for line in out.splitlines()]


@pytest.fixture
def file(tmp_path):
    def write(text, name="in.txt"):
        (tmp_path / name).write_bytes(text if isinstance(text, bytes) else text.encode())
        return tmp_path / name

    return write


def test_offsets_place_each_sentence_in_its_file(cli, file, tmp_path):
    texts = [f"雨だ。 {TEXT}\n\n帰る", "晴れた。" * 6000]
    file(texts[0], "a.txt")
    file(gzip.compress(texts[1].encode()), "b.txt.gz")
    found = objects(cli("parse", tmp_path, "-f", "jsonl")[1])
    assert [each["doc"] for each in found] == [0] * 3 + [1] * 6000
    assert all(texts[each["doc"]].startswith(each["text"], each["offset"]) for each in found)
    assert found[-1]["offset"] == len(texts[1]) - 4
    first = found[1]["bunsetsu"][0]
    assert 0 < first.pop("prob") <= 1
    assert first == {
        "text": "彼は",
        "start": 0,
        "end": 2,
        "head": 4,
        "dep": "nsubj",
        "type": "D",
        "case": "ガ",
        "gap": None,
    }


@pytest.mark.parametrize(
    ("name", "mark"),
    [
        ("jsonl", '"bunsetsu"'),
        ("1", "EOS"),
        ("knp", "EOS"),
        ("conllu", "sent_id"),
        ("3", "<sentence>"),
        ("dot", "digraph"),
        ("0", "EOS"),
    ],
)
def test_lines_gives_one_parse_for_each_line(cli, file, name, mark):
    assert cli("parse", file("雨だ。帰る。\n\n \nはい"), "--lines", f"-f{name}")[1].count(mark) == 4


def test_json_lines_keep_their_other_fields(cli, file, tmp_path):
    given = file('{"body": "雨だ。帰る。", "id": 7}\n\n{"body": "", "id": 8}\n')
    found = objects(cli("parse", given, "--text-field", "body", "-f", "jsonl")[1])
    assert [(each["doc"], each["text"], each["meta"]) for each in found] == [
        (0, "雨だ。", {"id": 7}),
        (0, "帰る。", {"id": 7}),
        (1, "", {"id": 8}),
    ]
    cli("parse", given, "--text-field", "body", "-o", tmp_path / "a.spacy")
    docs = DocBin(store_user_data=True).from_disk(tmp_path / "a.spacy").get_docs(Vocab())
    assert [(doc.user_data["meta"], len(doc._.bunsetsu)) for doc in docs] == [
        ({"id": 7}, 2),
        ({"id": 8}, 0),
    ]


def test_nbest_search_and_constraints(cli, file):
    given = file(json.dumps({"text": TEXT, "known": [{"fix": 0, "head": 5}]}), "in.jsonl")
    chart, bnb = (
        objects(cli("parse", given, "-f", "jsonl", "--nbest", 5, "--search", s)[1])[0]
        for s in ("chart", "bnb")
    )
    assert chart == bnb and chart["nbest"][0]["score"] == chart["score"]
    assert chart["nbest"][0]["deps"] == [b["dep"] for b in chart["bunsetsu"]]
    assert len({str((t["heads"], t["deps"])) for t in chart["nbest"]}) == 5
    assert (
        objects(cli("parse", given, "-f", "jsonl", "--constraints-field", "known")[1])[0][
            "bunsetsu"
        ][0]["head"]
        == 2
    )


def test_hard_wrapped_text(cli, file):
    found = objects(
        cli("parse", file("見出し\n\n彼は太\n郎が来た。\n"), "--hard-wrapped", "-f", "jsonl")[1]
    )
    assert [(each["offset"], each["text"]) for each in found] == [
        (0, "見出し"),
        (5, "彼は太\n郎が来た。"),
    ]


BAD = '{"text": "雨だ"}\nnot json\n{"text": "\\ud800"}\n{"text": 1}\n{"text": "晴れ"}\n'


def test_a_bad_record_stops_the_job_and_replaces_no_output(cli, file, tmp_path):
    status, _, err = cli("parse", file(BAD, "in.jsonl"), "-o", file("old", "out"))
    assert status == 1 and "in.jsonl:2: not valid JSON" in err and err.count("\n") == 1
    assert (tmp_path / "out").read_text() == "old" and len(list(tmp_path.iterdir())) == 2


def test_bad_records_can_be_set_aside(cli, file, tmp_path):
    status, out, _ = cli(
        "parse", file(BAD, "in.jsonl"), "--lines", "-f", "jsonl", "--set-aside", tmp_path / "bad"
    )
    assert status == 0 and [each["text"] for each in objects(out)] == ["雨だ", "", "", "", "晴れ"]
    rejected = objects((tmp_path / "bad").read_text(encoding="utf-8"))
    assert [(each["line"], each["record"]) for each in rejected] == [
        (2, "not json"),
        (3, "\ud800"),
        (4, '{"text": 1}'),
    ]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["parse", "missing.txt"], "missing.txt: No such file"),
        (["parse", "in", "-f", "pdf"], "'pdf' is not a format"),
        (["parse", "in", "--model", "nowhere"], "no such weights file"),
        (["parse", "in", "--model", "in"], "weights are damaged"),
        (["parse", "in", "--model", "empty"], "neither a pipeline"),
        (["parse", "in", "--grammar", "in"], "in:1: the file must begin with `grammar"),
        (["parse", "in", "--rules", "nowhere"], "nowhere: No such file"),
        (["parse", "in", "--search", "beam"], 'must be "chart" or "bnb"'),
        (["parse", "in", "-o", "in"], "also the input"),
        (["parse", "in", "-o", "nowhere/out"], "nowhere/out: No such file"),
        (
            ["parse", "long", "--lines"],
            "long:1: a sentence of 100,001 characters is past the limit",
        ),
        (["evaluate", "empty"], "empty: the corpus has no sentences"),
        (["evaluate", SAMPLE, "--split", "valid"], "its splits: dev, test, train"),
        (["convert", "in", "-f", "knp"], "in:1: it holds no trees"),
        (["train", "empty", "-o", "w.npz"], "no sentences"),
    ],
)
def test_mistakes_get_one_message(cli, file, tmp_path, monkeypatch, arguments, message):
    file(TEXT, "in")
    file("雨の" * 50_000 + "日", "long")
    (tmp_path / "empty").mkdir()
    monkeypatch.chdir(tmp_path)
    status, out, err = cli(*arguments)
    assert (status, out, err.count("\n")) == (1, "", 1) and message in err


@pytest.mark.parametrize("name", FORMATS)
def test_every_format_takes_empty_input(cli, file, tmp_path, name):
    assert cli("parse", file(""), "-f", name, "-o", tmp_path / "out")[0] == 0


def test_a_replaced_pipeline_parses_the_same(cli, file, monkeypatch, tmp_path):
    given = file(TEXT)
    cli("parse", given, "-o", tmp_path / "first.spacy")
    (first,) = engines._engines.values()
    monkeypatch.setattr(engines, "MAX_STRINGS", 0)
    cli("parse", given, "-o", tmp_path / "second.spacy")
    assert first not in engines._engines.values()
    assert (tmp_path / "first.spacy").read_bytes() == (tmp_path / "second.spacy").read_bytes()


def test_each_line_from_a_pipe_is_answered_and_a_closed_pipe_ends_quietly():
    pipes = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE)
    with subprocess.Popen([*COMMAND, "parse", "--lines", "-f", "jsonl"], **pipes) as process:
        for text in (TEXT, "雨だ"):
            process.stdin.write(f"{text}\n".encode("cp932"))
            process.stdin.flush()
            assert json.loads(process.stdout.readline())["text"] == text
        process.stdout.close()
        process.stdin.write(b"x\n")
        process.stdin.close()
        assert process.stderr.read() == b""


def test_evaluate_and_info(cli):
    plain = json.loads(cli("evaluate", SAMPLE, "--split", "train", "--json")[1])
    assert list(plain) == ["bunsetsu", "arc", "coordination", "case", "gap", "exact", "sentences"]
    full = json.loads(
        cli(
            "evaluate",
            SAMPLE / "knp",
            "--json",
            "--gold-bunsetsu",
            "--nbest",
            20,
            "--calibration",
            "--errors",
        )[1]
    )
    assert (
        full["bunsetsu"] == 100
        and 85 < full["arc"] == full["oracle_1"] <= full["oracle_5"] <= full["oracle_20"]
    )
    arcs, errors = (
        sum(row[key] for row in full["by_distance"].values()) for key in ("arcs", "errors")
    )
    assert (
        sum(row["errors"] for row in full["by_kind"].values())
        == errors
        == round(arcs * (1 - full["arc"] / 100))
    )
    assert "sudachidict-core" in cli("info")[1]


def test_a_layer_that_the_format_cannot_show_gets_a_warning(cli, tmp_path):
    (tmp_path / "in").write_text(TEXT, encoding="utf-8")
    _, out, err = cli("parse", tmp_path / "in", "-f", "tree", "--base-phrases")
    assert out == cli("parse", tmp_path / "in", "-f", "tree")[1]
    assert "--base-phrases is shown only by" in err
