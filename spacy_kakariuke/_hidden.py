"""The parts of a sentence that no model or grammar is shown.

The Kyoto corpora cut asides in round brackets out of their sentences, and users often leave out the
final full stop. Both are hidden, and a model is told only where an aside stood. Hidden tokens join
the bunsetsu before them.
"""

import re

# A longer aside is parsed like the rest of the sentence.
MAX_ASIDE_CHARACTERS = 60

_ASIDE = re.compile(r"[(（](?:[^()（）]|[(（][^()（）]{0,60}[)）]){0,60}[)）]")
_WORD_CHARACTER = re.compile(r"\w")
FULL_STOPS = "。．.｡"


def find_asides(sentence: str) -> list[tuple[int, int]]:
    """Character spans of the asides. Brackets that follow no word are not asides."""
    word = _WORD_CHARACTER.search(sentence)
    if word is None:
        return []
    return [
        found.span()
        for found in _ASIDE.finditer(sentence, word.end())
        if len(found[0]) <= MAX_ASIDE_CHARACTERS + 2
    ]
