"""All that KNP's lines need of a word, which is worked out once a word."""

import re
from dataclasses import dataclass
from functools import cache, lru_cache
from typing import NamedTuple

from ..._document.sentence import Spelling
from ..mecab import MecabToken
from .blocks import FULL_WIDTH, WAS_HALF_WIDTH
from .juman import JumanWord, of_mecab, of_sudachi

# pyknp tells a line by how it begins, and takes `"` for a quotation wherever it stands. So a word
# is cut before a beginning becomes `EOS`, `;;`, `!x` or `@x`. A backslash could begin an escape.
_PIECE = re.compile(r'E(?=OS)|[;!@*+#"\\\s]|[^\s"\\]+')
_ESCAPES = {"\t": "\\t", "　": "　"}
_BREAKS_FIELD = re.compile(r'[\s\\"]')
_BREAKS_TAG = re.compile(r'[\s\\"<>]')
_TAG_SAFE = str.maketrans('"<>\\', "＂＜＞＼")
_ODD_SPACE = re.compile(r"[^\S\t　]")  # which is written as a plain one
_NAME_SAFE = str.maketrans({">": "\\>", "<": "＜", '"': "＂", "\\": "＼"})
_CASE_OF_PARTICLE = {
    "が": "ガ", "を": "ヲ", "に": "ニ", "と": "ト", "で": "デ", "へ": "ヘ", "の": "ノ",
    "から": "カラ", "より": "ヨリ", "まで": "マデ", "は": "未", "も": "未",
}  # fmt: skip
WORDS_KEPT = 30_000


@dataclass(frozen=True, eq=False)
class Sort:
    """What a phrase's tags can depend on, but for spellings. Equal sorts are one object."""

    part: str
    subpart: str
    inflects: bool
    case: str | None  # that a particle states; 未 for は and も
    may_be_copula: bool


_sort = cache(Sort)


class Written(NamedTuple):
    sort: Sort
    lines: tuple[str, ...]  # joining them with a morpheme's tags gives its text
    name: str  # its representative form, as a tag can hold it
    surface: str


def tag_safe(text: str) -> str:
    if _BREAKS_TAG.search(text):
        text = "".join(text.split()).translate(_TAG_SAFE)
    return text or "＿"


def entity_tag(label: str, text: str) -> str:
    name = _ODD_SPACE.sub(" ", text).translate(_NAME_SAFE)
    return f"<NE:{tag_safe(label).replace(':', '：')}:{name}>"


def space_lines(text: str) -> str:
    """A morpheme for each character of white space in it."""
    fields = (_ESCAPES.get(space, "\\␣") for space in text if space.isspace())
    return "".join(f"{field} {field} {field} 特殊 1 空白 6 * 0 * 0 NIL\n" for field in fields)


def _line(word: JumanWord, name: str) -> str:
    notes = word.semantics.replace('"', "＂")
    if "代表表記:" not in notes:
        notes = f"代表表記:{name} {notes}".rstrip()
    fields = [word.surface, word.reading, word.lemma]
    if wide := FULL_WIDTH.get(word.surface[0]):
        fields, notes = [wide] * 3, f"{notes} {WAS_HALF_WIDTH}"
    return f'{" ".join(fields)} {word.grammar} "{notes}"'


def _pieces(word: JumanWord) -> list[JumanWord]:
    """The word; or else its pieces, if one line cannot hold it."""
    pieces = _PIECE.findall(word.surface)
    if len(pieces) == 1 and not _BREAKS_FIELD.search(word.reading + word.lemma):
        return [word]
    return [
        word._replace(surface=one, reading=one, lemma=one, representative=f"{one}/{one}")
        for one in pieces
    ]


def juman_lines(word: JumanWord) -> str:
    """As Juman++ writes it, with no tags."""
    return "".join(
        space_lines(one.surface) or f"{_line(one, tag_safe(one.representative))}\n"
        for one in _pieces(word)
    )


def _open_lines(word: JumanWord) -> tuple[str, ...]:
    lines = [""]
    for piece in _pieces(word):
        if piece.surface.isspace():
            lines[-1] += space_lines(piece.surface)
        else:
            name = tag_safe(piece.representative)
            lines[-1] += f"{_line(piece, name)} <代表表記:{name}>"
            lines.append("\n")
    return tuple(lines)


def _word(word: JumanWord, given: str | None = None) -> Written:
    sort = _sort(
        word.part,
        word.subpart,
        word.conjugation != "*",
        _CASE_OF_PARTICLE.get(word.surface) if word.part == "助詞" else None,
        word.part == "助動詞" and word.lemma in ("だ", "です") and not given,
    )
    name = tag_safe(word.representative)
    if given is None:
        return Written(sort, _open_lines(word), name, word.surface)
    line, _, homographs = given.partition("\n")
    return Written(sort, (f"{line} <代表表記:{name}>", f"\n{homographs}"), name, word.surface)


@lru_cache(maxsize=WORDS_KEPT)
def sudachis_word(spelling: Spelling) -> Written:
    return _word(of_sudachi(spelling))


@lru_cache(maxsize=WORDS_KEPT)
def mecabs_word(surface: str, features: str, posset: str, given: str | None) -> Written:
    return _word(of_mecab(MecabToken(surface, features, 0), posset), given)
