import json
import re
import subprocess
import sys
from pathlib import Path

import pytest
import sudachidict_core

from spacy_kakariuke import Parser
from spacy_kakariuke.errors import InputError


@pytest.fixture(scope="module")
def brands(tmp_path_factory):
    """A dictionary with a part of speech of its own."""
    folder = tmp_path_factory.mktemp("dictionary")
    row = "もののけ堂,4786,4786,-5000,もののけ堂,brand,*,*,*,*,*,モノノケドウ,もののけ堂,*,A,*,*,*,*\n"
    (folder / "words.csv").write_text(row, encoding="utf-8")
    system = Path(sudachidict_core.__file__).parent / "resources" / "system.dic"
    build = ["ubuild", "-s", system, "-o", folder / "user.dic", folder / "words.csv"]
    command = [sys.executable, "-c", "from sudachipy.command_line import main; main()"]
    subprocess.run([*command, *build], check=True)
    return folder / "user.dic"


def test_the_parser_takes_a_part_of_speech_of_the_users(brands):
    (sentence,) = Parser(user_dictionaries=[brands]).parse("もののけ堂へ行く")
    assert [bunsetsu.text for bunsetsu in sentence.bunsetsu] == ["もののけ堂へ", "行く"]


@pytest.mark.parametrize("name", ["lattice", "knp", "conllu", "jsonl"])
def test_the_command_takes_a_part_of_speech_of_the_users(cli, brands, tmp_path, name):
    (tmp_path / "in").write_text("もののけ堂へ行く", encoding="utf-8")
    cli("parse", tmp_path / "in", "--user-dictionary", brands, "-f", name, "-o", tmp_path / "out")
    found = json.loads(cli("convert", tmp_path / "out", "-f", "jsonl")[1])
    assert [bunsetsu["text"] for bunsetsu in found["bunsetsu"]] == ["もののけ堂へ", "行く"]


@pytest.mark.parametrize("share", [0, 0.1, 0.5])
def test_an_empty_or_cut_off_dictionary_is_refused(brands, tmp_path, capfd, share):
    data = brands.read_bytes()
    (tmp_path / "cut.dic").write_bytes(data[: int(share * len(data))])
    with pytest.raises(InputError, match=r"cut\.dic: not a user dictionary"):
        Parser(user_dictionaries=[tmp_path / "cut.dic"]).parse("もののけ堂へ行く")
    assert "panicked" not in capfd.readouterr().err


def test_too_many_dictionaries_are_counted(brands):
    assert Parser(user_dictionaries=[brands] * 14).parse("雨だ")
    with pytest.raises(InputError, match="at most 14 user dictionaries, not 15"):
        Parser(user_dictionaries=[brands] * 15)


def test_a_dictionary_for_another_build_is_named(brands, tmp_path):
    data, signed = re.subn(rb"20(?=\d{12}-)", b"19", brands.read_bytes(), count=1)
    if not signed:
        pytest.skip("SudachiPy 0.6 ties a user dictionary to no build")
    (tmp_path / "old.dic").write_bytes(data)
    with pytest.raises(InputError, match=r"old\.dic: it was compiled for another build"):
        Parser(user_dictionaries=[brands, tmp_path / "old.dic"])
