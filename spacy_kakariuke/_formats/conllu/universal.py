"""Make tokens' labels and parts of speech agree as Universal Dependencies requires.

A Doc's labels record bunsetsu, and its parts of speech come from Sudachi's tags one at a time, so the
two can clash. No head changes here, and every label still reads back as the same type, case and gap.
"""

from collections import defaultdict
from collections.abc import Sequence

from ..._document.sentence import Morpheme

_NOMINALS = ("NOUN", "PROPN", "PRON")
_NOMINAL_ARCS = ("nsubj", "obj", "obl", "nmod")
# The parts of speech that a label needs, or else cannot have
_NEEDS = {
    "aux": ("AUX",),
    "cop": ("AUX",),
    "punct": ("PUNCT",),
    "det": ("DET", "PRON"),
    "nummod": ("NUM", "NOUN", "SYM"),
    "advmod": ("ADV", "ADJ", "CCONJ", "DET", "PART", "SYM"),
}
_EXCLUDES = {
    "case": ("PROPN", "ADJ", "PRON", "DET", "NUM", "AUX"),
    "mark": (*_NOMINALS, "ADJ", "DET", "NUM", "AUX", "INTJ"),
    "cc": (*_NOMINALS, "ADJ", "DET", "NUM", "VERB", "AUX", "INTJ"),
}
# The only dependents that a function word may have
_MAY_GOVERN = {
    "cc": {"fixed", "conj", "punct"},
    "det": {
        "det",
        "case",
        "advmod",
        "obl",
        "fixed",
        "compound",
        "discourse",
        "conj",
        "cc",
        "punct",
    },
}
_INSTEAD = {"cc": "advmod", "det": "amod", "advmod": "obl"}
# After a content word these are auxiliaries, as in UD Japanese: the する of 提出する, the ない of 良くない
_MAY_BE_AUXILIARY = ("非自立可能", "助動詞")


def _fits(dep: str, pos: str) -> bool:
    return pos in _NEEDS.get(dep, (pos,)) and pos not in _EXCLUDES.get(dep, ())


def _base(dep: str) -> str:
    return dep.partition(":")[0]


def _inner(token: Morpheme) -> tuple[str, str]:
    pos, dep, tag = token.spelling.pos, token.dep, token.spelling.tag
    if pos == "PUNCT":
        return pos, "punct"
    if _fits(dep, pos):
        return pos, dep
    if pos == "AUX" or (dep in ("aux", "cop") and any(part in tag for part in _MAY_BE_AUXILIARY)):
        return "AUX", "cop" if dep == "cop" else "aux"
    return pos, "dep" if dep == "punct" else "compound"


def _outer(token: Morpheme, governed: set[str]) -> tuple[str, str]:
    if token.head < 0:
        return token.spelling.pos, "root"
    # Punctuation cannot head a phrase, so a bunsetsu that has nothing else is headed by a symbol.
    pos, dep = "SYM" if token.spelling.pos == "PUNCT" else token.spelling.pos, token.dep
    while dep in _INSTEAD and not (_fits(dep, pos) and governed <= _MAY_GOVERN.get(dep, governed)):
        dep = _INSTEAD[dep]
    return pos, dep


def universal_labels(tokens: Sequence[Morpheme]) -> list[tuple[str, str]]:
    """The part of speech and the label of each token of a sentence."""
    found = [
        (token.spelling.pos, token.dep) if token.is_root else _inner(token) for token in tokens
    ]
    for number, token in enumerate(tokens):
        # A name is never part of a fixed expression.
        if token.dep == "fixed" and "PROPN" in (found[number][0], found[token.head][0]):
            found[number] = found[number][0], "compound"
    governed: dict[int, set[str]] = defaultdict(set)
    for number, token in enumerate(tokens):
        if not token.is_root:
            governed[token.head].add(found[number][1])
    for number, token in enumerate(tokens):  # dependents come before their heads
        if token.is_root:
            found[number] = _outer(token, governed[number])
            governed[token.head].add(_base(found[number][1]))
    for number, token in enumerate(tokens):
        pos, dep = found[number]
        if _base(dep) == "obl":
            head_pos, head_dep = found[token.head]
            is_clause = not governed[token.head].isdisjoint(("cop", "nsubj"))
            if head_pos in _NOMINALS and _base(head_dep) in _NOMINAL_ARCS and not is_clause:
                found[number] = pos, dep.replace("obl", "nmod")
    return found
