"""What UD Japanese can say of a token, and what UD's validator lets stand together.

A *phrase* is a content word with the words that hang on it from either side. Each word has a *role*
in its phrase, and only the phrase's head has an arc that leaves it.
"""

import numpy as np

from ..._core.labels import ROOT_DEP

PARTS_OF_SPEECH = (
    "NOUN", "PROPN", "PRON", "NUM", "VERB", "ADJ", "ADV", "DET", "CCONJ", "INTJ", "SYM", "X",
    "ADP", "AUX", "SCONJ", "PART", "PUNCT", "SPACE",
)  # fmt: skip
NOMINALS = 3  # the first parts of speech

# The first ones can join two phrases.
PHRASE_DEPS = (
    "nmod", "obl", "obj", "nsubj", "csubj", "nsubj:outer", "csubj:outer", "iobj", "acl", "advcl",
    "ccomp", "advmod", "amod", "det", "cc", "discourse", "compound", "nummod", "conj", "dep",
)  # fmt: skip
DEPS = (*PHRASE_DEPS, "case", "mark", "aux", "cop", "fixed", "punct", "appos", ROOT_DEP)

# A word heads its phrase, comes before or after the head, or continues a fixed expression.
HEADS, BEFORE, AFTER, CONTINUES = range(4)
_WORDS = tuple(pos for pos in PARTS_OF_SPEECH if pos not in ("PUNCT", "SPACE"))
# Each role is a side and a label, and has the parts of speech that it allows.
ROLES = {
    (HEADS, ROOT_DEP): _WORDS,
    (BEFORE, "compound"): _WORDS,
    (BEFORE, "nummod"): ("NUM",),
    (BEFORE, "punct"): ("PUNCT",),
    (AFTER, "case"): ("ADP", "PART"),
    (AFTER, "mark"): ("SCONJ", "PART", "ADP"),
    (AFTER, "aux"): ("AUX",),
    (AFTER, "cop"): ("AUX",),
    (AFTER, "punct"): ("PUNCT",),
    (AFTER, "compound"): _WORDS,
    (AFTER, "dep"): _WORDS,
    (CONTINUES, "fixed"): tuple(pos for pos in _WORDS if pos != "PROPN"),
}
# A label's parts of speech, the dependents that it may have, and what takes its place otherwise
_DEMANDS = {
    "cc": (("CCONJ", "ADV", "SCONJ", "SYM"), ("fixed", "punct", "conj"), "advmod"),
    "det": (("DET", "PRON"), ("fixed", "punct", "conj", "case", "compound", "advmod"), "nmod"),
    "advmod": (("ADV", "ADJ", "CCONJ", "DET", "PART", "SYM"), DEPS, "obl"),
    "nummod": (("NUM", "NOUN", "SYM"), DEPS, "compound"),
}


def bits(names: tuple[str, ...], among: tuple[str, ...] = DEPS) -> int:
    return sum(1 << among.index(name) for name in names)


# [role, (its side, its label, its parts of speech as bits)]
ROLE_TABLE = np.array(
    [(side, DEPS.index(dep), bits(pos, PARTS_OF_SPEECH)) for (side, dep), pos in ROLES.items()],
    dtype=np.intp,
)
# [label, (its parts of speech as bits, its dependents as bits, the label that takes its place)]
DEMAND_TABLE = np.array(
    [
        (bits(allowed, PARTS_OF_SPEECH), bits(governed), DEPS.index(instead))
        for allowed, governed, instead in (
            _DEMANDS.get(dep, (PARTS_OF_SPEECH, DEPS, dep)) for dep in DEPS
        )
    ],
    dtype=np.intp,
)
