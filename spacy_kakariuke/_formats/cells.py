"""Keep users' text as text: what each format must replace, and what several formats share."""

import re
import unicodedata
from typing import NamedTuple

from .._document.meaning.content import phrase_of
from .._document.sentence import Chunk, Sentence

_IN_A_LIST = str.maketrans(",|=", "，｜＝")
_LINE_BREAKS = re.compile("[\t\n\r\v\f\x1c-\x1e\x85\u2028\u2029]")


def one_line(text: str) -> str:
    """Tabs and line breaks become spaces. The length does not change."""
    return text if text.isprintable() else _LINE_BREAKS.sub(" ", text)


def columns_of(chunk: Chunk) -> tuple[str, str, str]:
    """What a drawing says of an arc: its label, its case or gap, and its probability. Any may be empty."""
    slot = chunk.case or (chunk.gap and f"gap:{chunk.gap}")
    return chunk.dep or "", slot or "", "" if chunk.prob is None else f"{chunk.prob:.2f}"


def parts_of(chunk: Chunk) -> list[str]:
    return list(filter(None, columns_of(chunk)))


class _Widths(dict[str, int]):
    def __missing__(self, character: str) -> int:
        is_mark = unicodedata.category(character) in ("Mn", "Me", "Cf")
        self[character] = 0 if is_mark else 1 + (unicodedata.east_asian_width(character) in "WF")
        return self[character]


_width_of_character = _Widths().__getitem__


def width_of(text: str) -> int:
    """In the columns of a terminal."""
    return sum(map(_width_of_character, text))


def unsaid_arguments(chunk: Chunk) -> list[str]:
    """Those of a predicate that no bunsetsu of its sentence stands for, such as `ガ:著者`."""
    if not chunk.is_predicate:
        return []
    fillers = [(one.case, one.mention.lemma) for one in chunk.earlier if one.is_required]
    fillers += [(one.case, one.outside) for one in chunk.arguments if one.outside]
    return [f"{case}:{''.join(filler.split()).translate(_IN_A_LIST)}" for case, filler in fillers]


class Filler(NamedTuple):
    """An argument, as a row or a picture shows it."""

    case: str
    lemma: str
    phrase: str
    prob: float | None
    bunsetsu: int | None  # in the predicate's sentence
    referent: str = ""  # the lemma of what it stands for, if it is a pronoun
    is_earlier: bool = False


def fillers_of(sentence: Sentence, predicate: int) -> list[Filler]:
    """Without a corpus's alternatives."""
    chunk, found = sentence.chunks[predicate], []
    for case, (_, _, lemma, phrase), prob, is_required, _ in chunk.earlier:
        if is_required:
            found.append(Filler(case, lemma, phrase or lemma, prob, None, "", True))
    for case, filler, outside, prob, is_required, _ in chunk.arguments:
        if is_required and filler is None:
            found.append(Filler(case, outside or "", outside or "", prob, None))
        elif is_required and filler is not None:
            own = sentence.chunks[filler]
            lemma, phrase = (
                own.lemma_as_argument or sentence.text_of(own),
                phrase_of(sentence, filler, predicate),
            )
            referent = own.refers_to.lemma if own.refers_to else ""
            found.append(
                tuple.__new__(Filler, (case, lemma, phrase, prob, filler, referent, False))
            )
    return found
