"""Write and read the lines of Juman++."""

import csv
import io
import re
from collections.abc import Sequence
from itertools import takewhile

from ..._formats.knp.blocks import read_blocks
from ..._formats.knp.juman import of_mecab
from ..._formats.knp.morphemes import juman_lines, space_lines
from ..._formats.mecab import Mecab, MecabToken
from ...errors import InputError

_FIELDS = re.compile(
    r'[^ ]+ ([^ ]+) ([^ ]+) ([^ ]+) \d+ ([^ ]+) \d+ ([^ ]+) \d+ ([^ ]+) \d+(?: NIL| "([^"]*)")?'
)
_BUNSETSU = re.compile(r"\* -?\d+[DPIA]")


def write_juman(text: str, mecab: Mecab) -> str:
    lines, done = [], 0
    for token in mecab.tokens(text):
        lines += [space_lines(text[done : token.start]), juman_lines(of_mecab(token, "JUMAN"))]
        done = token.end
    return "".join([*lines, space_lines(text[done:]), "EOS\n"])


def is_comment(line: str) -> bool:
    return line.startswith("#") and not _FIELDS.match(line)


def _token(surface: str, start: int, line: str, homographs: str) -> MecabToken:
    found = _FIELDS.match(line)
    if found is None:
        raise InputError(f"a morpheme needs the eleven fields of Juman++, unlike {line[:60]!r}")
    reading, lemma, *grammar, notes = found.groups()
    features = io.StringIO()
    csv.writer(features, lineterminator="").writerow([*grammar, lemma, reading, notes or "*"])
    own = found[0] if notes is not None or found[0].endswith(" NIL") else f"{found[0]} NIL"
    return MecabToken(surface, features.getvalue(), start, juman_lines=f"{own}\n{homographs}")


def read_juman(lines: Sequence[str]) -> tuple[str, list[MecabToken]]:
    """One sentence, without its comments and EOS. Of a parse, only the morphemes are read."""
    if not lines:
        return "", []
    opening = [] if _BUNSETSU.match(lines[0]) else ["* -1D"]
    try:
        (block,) = read_blocks([*opening, *lines, "EOS"], "")
    except InputError as error:
        hint = "it reads the output of `jumanpp`"
        raise InputError(f"{error.cause}: {hint}") from None
    words = [word for unit in block.bunsetsu for word in unit.morphemes]
    tokens = []
    for word, end in zip(words, [*(one.line for one in words[1:]), None], strict=True):
        if (surface := block.text[word.start : word.end]).strip():
            after = takewhile(lambda line: line.startswith("@ "), block.lines[word.line + 1 : end])
            homographs = "".join(f"{line}\n" for line in after)
            tokens.append(_token(surface, word.start, block.lines[word.line], homographs))
    return block.text, tokens
