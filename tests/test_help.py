"""What the command says of itself, and how its drawings are laid out."""

import re

import pytest
from conftest import TEXT

import spacy_kakariuke
from spacy_kakariuke import formats
from spacy_kakariuke._cli.main import make_app
from spacy_kakariuke._formats.cells import width_of

COMMANDS = [command.callback.__name__ for command in make_app().registered_commands]


def test_version(cli):
    assert cli("--version") == (0, f"kakariuke {spacy_kakariuke.__version__}\n", "")


@pytest.mark.parametrize("command", COMMANDS)
def test_h_shows_help_without_pythons_types(cli, command):
    status, out, _ = cli(command, "-h")
    assert (status, f"kakariuke {command} [OPTIONS]" in out) == (0, True)
    assert not re.search(r"<\w[^>]*>|list\[", out)


def test_options_are_grouped(cli):
    assert re.search(r"(?s)Input:.*--lines.*Output:.*--format.*Examples:", cli("parse", "-h")[1])


def test_labels_stand_in_columns(nlp):
    lines = formats.write(nlp(TEXT), "labelled").splitlines()[:4]
    assert len({width_of(line[: re.search(r"\d\.\d\d", line).start()]) for line in lines}) == 1


def test_a_page_of_30_bunsetsu_is_narrower_than_a_screen(nlp):
    page = formats.write(nlp("赤い本を読み、" * 10), "html")
    assert page.count("<rect") == 30
    assert max(map(int, re.findall(r'<svg[^>]* width="(\d+)"', page))) < 800
