"""The features of a word. A stored model depends on every detail of their spelling."""

import re
import unicodedata

from .._word import Word

_DIGIT = re.compile(r"\d")
_SAME_MARKS = str.maketrans(
    {"\r": None, "\n": None, ",": "、", "〜": "~", "−": "-", "‐": "-", "–": "-", "―": "-", "—": "-"}
)
_SCRIPTS = (
    (re.compile(r"[ぁ-ゖ]+"), "h"),
    (re.compile(r"[ァ-ヺー]+"), "k"),
    (re.compile(r"[一-鿿々〆]"), "C"),
    (re.compile(r"0+"), "0"),
)
_LATIN = re.compile(r"[a-z]+")
FEATURES_PER_WORD = 9


def fold(text: str) -> str:
    """Erase differences of width, case and digits, which say nothing about syntax."""
    return _DIGIT.sub("0", unicodedata.normalize("NFKC", text).lower()).translate(_SAME_MARKS)


def _shape(surface: str) -> str:
    shape = _LATIN.sub("a", surface)
    for script, letter in _SCRIPTS:
        shape = script.sub(letter, shape)
    return shape[:4]


def word_features(word: Word) -> tuple[str, ...]:
    """Lexical features first, then those that every word has."""
    surface = fold(word.surface)
    coarse_tag = word.tag.partition("-")[0]
    return (
        f"norm={fold(word.norm)}/{coarse_tag}",
        f"surface={surface}",
        f"prefix={surface[:1]}",
        f"suffix={surface[-1:]}",
        f"shape={_shape(surface)}",
        f"tag={word.tag}",
        f"class={word.inflection.partition(';')[0]}",
        f"form={coarse_tag}/{word.form}",
        f"followed_by={word.followed_by}",
    )
