"""What the commands write: under which name, whether it is told again, and what a terminal gets."""

import gzip
import json
import subprocess
from collections import Counter

import pytest
from conftest import COMMAND, SAMPLE, TEXT
from hypothesis import example, given
from hypothesis import strategies as st

from spacy_kakariuke import Parser, formats
from spacy_kakariuke._formats.reading import read_trees
from spacy_kakariuke._formats.writing import FORMATS
from spacy_kakariuke._jobs import output
from spacy_kakariuke.errors import InputError

PIECES = ["本を", "買った", "。", "a b c d e f g ", " ", "\t", "\n", "#", "# S-ID:1", "* 0 1D", "+ ",
          "{", "(", "EOS", "1", ";;", "#! "]  # fmt: skip
TEXTS = st.lists(st.sampled_from(PIECES) | st.text(max_size=2), max_size=6).map("".join)
ESCAPES = "本を\x1b[2J読む\x1b]0;x\x07と\x9b31m言う。"


@pytest.fixture(scope="module")
def parser():
    return Parser()


@pytest.fixture
def text(tmp_path):
    (tmp_path / "in.txt").write_text(TEXT, encoding="utf-8")
    return tmp_path / "in.txt"


@given(texts=st.lists(TEXTS, max_size=3))
@example(texts=["Apple Watch Series 9 Pro を買った。"])
@example(texts=["雨"])
def test_whatever_we_write_we_detect(parser, tmp_path, texts):
    parsed, path = list(parser.parse_many(texts)), tmp_path / "trees"
    for name in ("knp", "lattice", "conllu", "jsonl", "forest"):
        path.write_bytes(formats.write(parsed, name).encode())
        assert list(read_trees(path)) == list(read_trees(path, name, "utf-8")), name


def test_a_lattice_with_a_header_and_other_arc_types(tmp_path):
    kinds = ["F", "B", "DX", "P"]
    body = "".join(f"* {n} {n + 1}{kind} 0/0 0\n本\t名詞\n" for n, kind in enumerate(kinds))
    header = "# S-ID: 1; J.DepP\n#! DOC\t1\n"
    lattice = f'{header}{body}* 4 -1Z\n#\t記号\n#! SEGMENT_S a 0 1 ""\nEOS\n'
    (tmp_path / "f").write_text(lattice, encoding="utf-8")
    (sentence,) = read_trees(tmp_path / "f", counts=(counts := Counter()))
    assert "".join(chunk.type for chunk in sentence.chunks) == "DDDPD"
    assert counts["arcs of type DX were read as D"] == 1


@pytest.mark.parametrize("content", ["ただの文", "* 0 1D\n本\n"])
def test_a_failed_guess_names_the_option(tmp_path, content):
    (tmp_path / "f").write_text(content, encoding="utf-8")
    with pytest.raises(InputError, match="--input-format"):
        list(read_trees(tmp_path / "f"))


@pytest.mark.parametrize("name", ["o.jsonl.gz", "O.JSONL.GZ"])
def test_a_suffix_counts_under_gz(cli, text, tmp_path, name):
    assert cli("parse", text, "-o", tmp_path / name) == (0, "", "")
    assert json.loads(gzip.decompress((tmp_path / name).read_bytes()))["text"] == TEXT


@pytest.mark.parametrize(("name", "format"), [("o.knp.gz", "knp"), ("o.spacy.gz", "docbin")])
def test_convert_writes_and_reads_under_gz(cli, tmp_path, name, format):
    cli("convert", SAMPLE, "--split", "dev", "-o", tmp_path / name)
    found = list(read_trees((tmp_path / name).rename(tmp_path / "unnamed")))
    assert found and found == list(read_trees(tmp_path / "unnamed", format))


def test_an_unknown_suffix_gets_a_warning(cli, text, tmp_path):
    assert "the suffix .xls names no format" in cli("parse", text, "-o", tmp_path / "o.xls.gz")[2]
    assert cli("parse", text, "-o", tmp_path / "o.txt")[2] == ""


def test_a_folders_other_files_are_named(cli, text, tmp_path):
    cli("parse", text, "-o", tmp_path / "a.knp")
    assert "in.txt" in cli("convert", tmp_path, "-f", "jsonl")[2]


def test_forest_does_not_reorder_crossing_arcs(cli, tmp_path):
    with open(tmp_path / "a.jsonl", "w") as stream:
        for heads in ([2, 3, 3, -1], [3, 2, 3, -1]):
            units = [{"text": t, "head": h} for t, h in zip("春夏秋冬", heads, strict=True)]
            print(json.dumps({"bunsetsu": units}), file=stream)
    _, out, err = cli("convert", tmp_path / "a.jsonl", "-f", "forest")
    assert out.count("\n") == 1 and "1 sentences skipped: their arcs cross" in err
    with pytest.raises(InputError, match="arcs cross"):
        formats.write(formats.read(tmp_path / "a.jsonl"), "forest")


def test_n_best_of_an_endless_sentence_is_refused(cli, text):
    text.write_text("本を読み、" * 600, encoding="utf-8")
    assert "in.txt:1: a sentence of 1,200 bunsetsu is past" in cli("parse", text, "-f", "forest")[2]


@pytest.mark.parametrize(
    "option", [*(f"-f{name}" for name in FORMATS if name != "docbin"), "--explain"]
)
def test_no_escape_code_reaches_a_terminal(cli, text, monkeypatch, option):
    monkeypatch.setattr(output, "_may_reach_terminal", lambda: True)
    text.write_text(ESCAPES, encoding="utf-8")
    status, out, _ = cli("parse", text, option)
    assert status == 0 and "読む" in out and not set(out) & set("\x1b\x07\x9b")


def test_a_pipe_is_told_that_controls_were_replaced():
    done = subprocess.run([*COMMAND, "parse", "-f1"], input=ESCAPES.encode(), capture_output=True)
    assert "␛" in done.stdout.decode() and b"control characters" in done.stderr


@pytest.mark.parametrize("name", ["o.knp", "o.cabocha", "o.conllu", "o.jsonl", "o.forest"])
def test_a_file_keeps_control_characters(cli, text, tmp_path, name):
    text.write_text(ESCAPES, encoding="utf-8")
    cli("parse", text, "-o", tmp_path / name)
    assert "".join(sentence.text for sentence in read_trees(tmp_path / name)) == ESCAPES


def test_a_message_has_no_escape_code(cli):
    assert "␛[2J: No such file" in cli("parse", "\x1b[2J")[2]


@pytest.mark.parametrize("option", ["-o", "--shards"])
def test_bad_records_cannot_overwrite_the_parses(cli, text, tmp_path, option):
    status, _, err = cli("parse", text, option, tmp_path / "x", "--set-aside", tmp_path / "d/../x")
    assert status == 1 and "--set-aside" in err and not (tmp_path / "x").exists()
