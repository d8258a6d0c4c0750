"""The lines of KNP, a sentence at a time.

It takes the corpora's dialect, Kyoto Corpus 4.0, KWDLC 1.0, and the output of KNP and KWJA. A *block*
is one sentence's lines as they stand, with what each of them is, so that one can be changed and the
rest written back untouched.
"""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from ..._document.sentence import Aside
from ...errors import InputError

# A surface can be `*`, `+`, `#`, `@` or `EOS`, so lines are told apart by their whole shape.
_UNIT = re.compile(r"([*+]) (?:\d+ )?(-?\d+)([DPIA])(?: +(<.*)?)?")
_FIELD = r"(?:\\ (?= )|[^ ]+)"
_MORPHEME = re.compile(
    rf"({_FIELD}) {_FIELD} ({_FIELD}) (?:([^ ]+) \d+ ([^ ]+) \d+ [^ ]+ \d+ [^ ]+ \d+(?: .*)?"
    r"|([^ \d]+) ([^ ]+) [^ ]+ [^ ]+ *)"
)
# A backslash, not the old escape of a space
_UNESCAPED = re.compile(r"(\\) \\ (\\) ([^ ]+) \d+ ([^ ]+) .*()()")
_ASIDE = re.compile(r"括弧始:(\S+) 括弧終:(\S+) 括弧位置:(\d+)")
_ESCAPES = {"\\␣": " ", "\\ ": " ", "\\t": "\t"}
# pyknp takes no morpheme that begins with one of these. We write them as Juman++ writes `"`:
# full-width, with a note.
FULL_WIDTH = {"*": "＊", "+": "＋", "#": "＃"}
WAS_HALF_WIDTH = "元半角"
_NOTED_HALF_WIDTH = re.compile(rf'[" ]{WAS_HALF_WIDTH}[" ]')
_OUR_HALF_WIDTH = {wide: narrow for narrow, wide in FULL_WIDTH.items()}
JUMANS_HALF_WIDTH = {"　": " ", "”": '"'} | {
    chr(code + 0xFEE0): chr(code) for code in range(33, 127)
}


class JumanMorpheme(NamedTuple):
    line: int
    start: int
    end: int
    lemma: str
    part: str
    subpart: str


@dataclass(slots=True)
class Unit:
    """A bunsetsu or a base phrase. Its head is numbered among those of its own kind."""

    line: int
    start: int
    end: int
    head: int
    type: str
    tags: str
    bunsetsu: int
    morphemes: list[JumanMorpheme] = field(default_factory=list)

    def written(self, marker: str) -> str:
        return f"{marker} {self.head}{self.type} {self.tags}".rstrip(" ")


@dataclass(slots=True)
class Block:
    lines: list[str] = field(default_factory=list)  # up to and with EOS
    text: str = ""
    bunsetsu: list[Unit] = field(default_factory=list)
    phrases: list[Unit] = field(default_factory=list)
    id: str = ""
    aside: Aside | None = None
    place: str = ""

    def written(self) -> str:
        return "\n".join(self.lines) + "\n"

    def rewrite(self, phrase: Unit) -> None:
        """Bring the line of a base phrase up to date with its fields."""
        self.lines[phrase.line] = phrase.written("+")


def _surface(given: str, line: str) -> str:
    """Juman++ widens a character that is a morpheme by itself. We widen one that begins a morpheme."""
    if WAS_HALF_WIDTH in line and _NOTED_HALF_WIDTH.search(line):
        narrow = JUMANS_HALF_WIDTH if len(given) == 1 else _OUR_HALF_WIDTH
        return narrow.get(given[0], given[0]) + given[1:]
    return _ESCAPES.get(given, given)


def _add_morpheme(block: Block, found: re.Match[str]) -> None:
    start, surface = len(block.text), _surface(found[1], found[0])
    block.text += surface
    lemma = surface if found[2] in ("*", found[1]) else found[2]
    morpheme = JumanMorpheme(
        len(block.lines) - 1,
        start,
        len(block.text),
        lemma,
        found[3] or found[5],
        found[4] or found[6],
    )
    for unit in block.bunsetsu[-1:] + block.phrases[-1:]:
        if unit.bunsetsu == len(block.bunsetsu) - 1:
            unit.end = morpheme.end
            unit.morphemes.append(morpheme)


def _add_unit(block: Block, found: re.Match[str]) -> None:
    is_phrase, at = found[1] == "+", len(block.text)
    owner = len(block.bunsetsu) - is_phrase
    unit = Unit(len(block.lines) - 1, at, at, int(found[2]), found[3], found[4] or "", owner)
    (block.phrases if is_phrase else block.bunsetsu).append(unit)


def _read_header(block: Block, line: str) -> None:
    if found := re.search(r"S-ID:(\S+)", line):
        block.id = found[1]
    if found := _ASIDE.search(line):
        block.aside = Aside(found[1], found[2], int(found[3]))


def block_of(text: str) -> Block:
    """The opposite of `Block.written`."""
    source = "the KNP lines of a sentence"
    for block in read_blocks(text.split("\n"), source):
        return block
    raise InputError("EOS is missing", source)


def read_blocks(lines: Iterable[str], source: str) -> Iterator[Block]:
    block, number = Block(), 0
    for number, line in enumerate(lines, 1):
        if not line.strip(" \t"):
            continue
        block.place = block.place or f"{source}:{number}"
        block.lines.append(line)
        if line.rstrip() == "EOS":
            if any(unit.start == unit.end for unit in block.bunsetsu):
                raise InputError("a bunsetsu of this sentence has no morphemes", source, number)
            yield block
            block = Block()
        elif unit := _UNIT.fullmatch(line):
            if unit[1] == "+" and not block.bunsetsu:
                raise InputError("a base phrase comes before any bunsetsu line", source, number)
            _add_unit(block, unit)
        elif block.bunsetsu and (found := _UNESCAPED.fullmatch(line) or _MORPHEME.fullmatch(line)):
            _add_morpheme(block, found)
        elif line.startswith("#") and not block.bunsetsu:
            _read_header(block, line)
        elif not line.startswith((";;", "@ ")):  # KNP's own messages, and homographs
            wanted = "a bunsetsu, a base phrase, a morpheme or EOS"
            wanted = wanted if block.bunsetsu else "a header or a bunsetsu line such as `* 1D`"
            raise InputError(f"expected {wanted}, found {line[:60]!r}", source, number)
    if block.bunsetsu:
        raise InputError("the file ends inside a sentence: EOS is missing", source, number)
