"""Read KLUE-DP's tab-separated format for Korean."""

from collections.abc import Iterable, Iterator
from itertools import chain

from .._document.sentence import Chunk, Sentence
from ..errors import InputError

_CASE_OF_FUNCTION = {"SBJ": "ガ", "OBJ": "ヲ"}


def read_klue(lines: Iterable[str], source: str) -> Iterator[Sentence]:
    sentence = Sentence("", [])
    for number, line in enumerate(chain(lines, [""]), 1):
        cells = line.split("\t")
        if not line.strip() and sentence.chunks:
            sentence.text = sentence.text.rstrip()
            yield sentence
            sentence = Sentence("", [])
        elif line.strip() and not line.startswith("##"):
            if (
                len(cells) != 6
                or cells[0] != str(len(sentence.chunks) + 1)
                or not cells[4].isdecimal()
            ):
                raise InputError(
                    "expected INDEX, WORD_FORM, LEMMA, POS, HEAD and DEPREL, split by tabs",
                    source,
                    number,
                )
            function = cells[5].strip().partition("_")[2]
            start = len(sentence.text)
            kind, case = "P" if function == "CNJ" else "D", _CASE_OF_FUNCTION.get(function)
            sentence.chunks.append(
                Chunk(start, start + len(cells[1]), int(cells[4]) - 1, kind, case)
            )
            sentence.text += cells[1] + " "
            sentence.place = sentence.place or f"{source}:{number}"
