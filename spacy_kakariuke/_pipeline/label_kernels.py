"""The loops of `token_labels.py`; compiled through `label_kernels.pxd`. Nothing is checked here.

`extents[:, bunsetsu]` is its first, root and last token. `traits[id]` is what `_traits_of` gives.
"""

import numpy as np
from numpy.typing import NDArray

from .token_kernels import BLANK, SHOWN, States

Ints = NDArray[np.intp]

CONTENT_LABEL, LABEL_AFTER_NOUN, FUNCTION_LABEL, CATEGORY, IS_PREDICATE, ENDING, TAKES_FIXED = (
    0,
    1,
    2,
    3,
    4,
    5,
    6,
)


def describe_bunsetsu(extents: Ints, states: States, ids: Ints, traits: Ints, out: Ints) -> None:
    """out[bunsetsu] is (its root's category, whether it is a predicate, its ending)."""
    shown = SHOWN
    for bunsetsu in range(extents.shape[1]):
        root = extents[1, bunsetsu]
        out[bunsetsu, 0], out[bunsetsu, 1], out[bunsetsu, 2] = traits[ids[root], CATEGORY], 0, 0
        for token in range(root, extents[2, bunsetsu] + 1):
            if states[token] == shown:
                out[bunsetsu, 1] |= traits[ids[token], IS_PREDICATE]
                if traits[ids[token], ENDING] >= 0:
                    out[bunsetsu, 2] = traits[ids[token], ENDING]


def name_arcs(
    described: Ints, first: int, heads: Ints, labels: Ints, plain: Ints, named: Ints, out: Ints
) -> None:
    """The dep of each bunsetsu from `first` on: `named[label]`, or else by parts of speech.

    The last of `named` is the root's.
    """
    for arc in range(heads.shape[0]):
        own, head = first + arc, heads[arc]
        if head < 0 or labels[arc]:
            out[arc] = named[named.shape[0] - 1 if head < 0 else labels[arc]]
        else:
            out[arc] = plain[
                described[own, 0], described[own, 1], described[own, 2], described[head, 1]
            ]


def attach_tokens(
    bounds: Ints, extents: Ints, states: States, ids: Ints, traits: Ints, deps: Ints, out: Ints
) -> None:
    """out[token] is (the offset of its head, its dep), inside its bunsetsu. `deps` are dep, fixed, aux."""
    bunsetsu, shown, blank = 0, SHOWN, BLANK
    for sentence in range(bounds.shape[0] - 1):
        root = bounds[sentence]  # of a sentence that is only white space
        if bunsetsu < extents.shape[1] and extents[0, bunsetsu] < bounds[sentence + 1]:
            root = extents[1, bunsetsu]
        for token in range(bounds[sentence], bounds[sentence + 1]):
            if bunsetsu < extents.shape[1] and extents[0, bunsetsu] == token:
                root = extents[1, bunsetsu]
                bunsetsu += 1
            head = root
            if states[token] == blank:
                dep = deps[0]
            elif token <= root or states[token] != shown:
                dep = traits[ids[token], CONTENT_LABEL]
            elif token == root + 1:
                dep = traits[
                    ids[token],
                    FUNCTION_LABEL if traits[ids[root], IS_PREDICATE] else LABEL_AFTER_NOUN,
                ]
            else:
                dep = traits[ids[token], FUNCTION_LABEL]
                if (
                    dep == deps[2]
                    and traits[ids[token], CATEGORY]
                    and traits[ids[token - 1], TAKES_FIXED]
                ):
                    head, dep = token - 1, deps[1]
            out[token, 0], out[token, 1] = head - token, dep


def attach_roots(
    extents: Ints,
    heads: Ints,
    deps: Ints,
    hashes: NDArray[np.int64],
    tokens: Ints,
    out: NDArray[np.int64],
) -> None:
    """Finish `attach_tokens`'s work, and copy it to `out` with each dep as spaCy's hash."""
    for bunsetsu in range(heads.shape[0]):
        root = extents[1, bunsetsu]
        tokens[root, 0] = 0 if heads[bunsetsu] < 0 else extents[1, heads[bunsetsu]] - root
        tokens[root, 1] = deps[bunsetsu]
    for token in range(tokens.shape[0]):
        out[token, 0], out[token, 1] = tokens[token, 0], hashes[tokens[token, 1]]


def sign(entities: NDArray[np.uint64], signature: int, out: NDArray[np.uint64]) -> None:
    """`entities[token]` is its (type, id). out[token, 2] keeps the id of a token that has either."""
    for token in range(entities.shape[0]):
        out[token, 2] = (
            entities[token, 1] if entities[token, 0] or entities[token, 1] else signature
        )
