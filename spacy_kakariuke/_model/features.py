"""The features of a word. A stored model depends on every detail of their spelling."""

import re
import unicodedata
from collections.abc import Callable
from functools import lru_cache

from .._word import Word

FEATURES_PER_WORD = 9
_SAME_MARKS = {"\r": "", "\n": "", ",": "、", "〜": "~", **dict.fromkeys("−‐–―—", "-")}
_SCRIPTS = (("a", "az"), ("h", "ぁゖ"), ("k", "ァヺ"), ("k", "ーー"), ("C", "一鿿"), ("C", "々〆"))
_RUN = re.compile(r"([ahk0])\1+")


class _Table(dict[int, str]):
    """For `str.translate`: a function of one character, with its results kept."""

    def __init__(self, convert: Callable[[str], str]) -> None:
        self._convert = convert

    def __missing__(self, code: int) -> str:
        return self.setdefault(code, self._convert(chr(code)))


_FOLDED = _Table(lambda c: "0" if c.isdecimal() else _SAME_MARKS.get(c, c))
_SCRIPT = _Table(lambda c: next((name for name, ends in _SCRIPTS if ends[0] <= c <= ends[1]), c))


def fold(text: str) -> str:
    """Erase differences of width, case and digits, which say nothing about syntax."""
    return unicodedata.normalize("NFKC", text).lower().translate(_FOLDED)


@lru_cache(maxsize=4096)
def _shape(scripts: str) -> str:
    """One letter for each kanji, and for each run of Latin letters, hiragana, katakana or digits."""
    return "shape=" + _RUN.sub(r"\1", scripts)[:4]


@lru_cache(maxsize=4096)
def _grammatical(tag: str, inflection: str, followed_by: int) -> tuple[str, ...]:
    form = f"{tag.partition('-')[0]}/{inflection.rpartition(';')[2]}"
    return (
        f"tag={tag}",
        f"class={inflection.partition(';')[0]}",
        f"form={form}",
        f"followed_by={followed_by}",
    )


def word_features(word: Word) -> tuple[str, ...]:
    """Lexical features first, then those that every word has."""
    text, tag, inflection, _, norm, followed_by = word
    surface = fold(text)
    return (
        f"norm={surface if norm == text else fold(norm)}/{tag.partition('-')[0]}",
        f"surface={surface}",
        f"prefix={surface[:1]}",
        f"suffix={surface[-1:]}",
        _shape(surface.translate(_SCRIPT)),
        *_grammatical(tag, inflection, followed_by),
    )
