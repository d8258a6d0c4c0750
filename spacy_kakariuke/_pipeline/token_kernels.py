"""The loops over a batch's tokens; compiled through `token_kernels.pxd`. Nothing is checked here."""

import numpy as np
from numpy.typing import NDArray

from .._word import ASIDE, SPACE

Ints = NDArray[np.intp]
Hashes = NDArray[np.uint64]

# The state of a token. A PINNED one is shown, whatever else would hide it.
SHOWN, BLANK, HIDDEN, IN_ASIDE, PINNED = range(5)


def mark_blanks(text: str, starts: Ints, ends: Ints, states: NDArray[np.int8]) -> None:
    """Not by `IS_SPACE`, which a bare `Vocab()` never sets."""
    for token in range(starts.shape[0]):
        if text[starts[token]].isspace() and text[starts[token] : ends[token]].isspace():
            states[token] = BLANK


def show_words(
    array: Hashes, bounds: Ints, full_stops: Hashes, states: NDArray[np.int8], followed_by: Ints
) -> None:
    """Hide each final full stop, and note what follows each word.

    `array` has the columns of `tokens.py`. `followed_by` comes in as -1 on white space to ignore.
    """
    shown, blank, in_aside, pinned, space, aside = SHOWN, BLANK, IN_ASIDE, PINNED, SPACE, ASIDE
    for sentence in range(bounds.shape[0] - 1):
        first, last = -1, -1
        for token in range(bounds[sentence], bounds[sentence + 1]):
            if states[token] != blank and (
                first < 0 or states[token] == shown or states[token] == pinned
            ):
                if first < 0:
                    first, states[token] = token, pinned
                last = token
        for k in range(full_stops.shape[0]):
            if last > first and states[last] == shown and array[last, 0] == full_stops[k]:
                states[last] = HIDDEN
        word, between = -1, 0
        for token in range(bounds[sentence], bounds[sentence + 1]):
            if states[token] == shown or states[token] == pinned:
                if word >= 0:
                    followed_by[word] = between
                word, between, states[token] = token, 0, shown
            if states[token] == in_aside:
                between = aside
            elif array[token, 7] or (states[token] == blank and followed_by[token] == 0):
                between = max(between, space)
            followed_by[token] = 0


def find_extents(firsts: Ints, bounds: Ints, states: NDArray[np.int8], lasts: Ints) -> None:
    """Each bunsetsu runs up to the next one or the end of its sentence, less white space."""
    sentence, blank = 0, BLANK
    for bunsetsu in range(firsts.shape[0]):
        while bounds[sentence + 1] <= firsts[bunsetsu]:
            sentence += 1
        last = bounds[sentence + 1] - 1
        if bunsetsu + 1 < firsts.shape[0]:
            last = min(last, firsts[bunsetsu + 1] - 1)
        while states[last] == blank:
            last -= 1
        lasts[bunsetsu] = last


def describe_bunsetsu(
    extents: Ints, states: NDArray[np.int8], ids: Ints, traits: Ints, out: Ints
) -> None:
    """out[bunsetsu] is (its root's category, whether it is a predicate, its ending).

    `extents[bunsetsu]` is its (first, root, last) token, and `traits` is that of `token_labels.py`.
    """
    shown = SHOWN
    for bunsetsu in range(extents.shape[0]):
        root = extents[bunsetsu, 1]
        out[bunsetsu, 0], out[bunsetsu, 1], out[bunsetsu, 2] = traits[ids[root], 3], 0, 0
        for token in range(root, extents[bunsetsu, 2] + 1):
            if states[token] == shown:
                out[bunsetsu, 1] |= traits[ids[token], 4]
                if traits[ids[token], 5] >= 0:
                    out[bunsetsu, 2] = traits[ids[token], 5]


def write_tokens(
    bounds: Ints,
    extents: Ints,
    states: NDArray[np.int8],
    ids: Ints,
    traits: Ints,
    deps: Ints,
    out: Ints,
) -> None:
    """out[token] is (the offset of its head, its label), for every token that is not a root.

    `deps` numbers the labels dep, fixed and aux.
    """
    bunsetsu, shown, blank = 0, SHOWN, BLANK
    for sentence in range(bounds.shape[0] - 1):
        root = bounds[sentence]  # of a sentence that is only white space
        if bunsetsu < extents.shape[0] and extents[bunsetsu, 0] < bounds[sentence + 1]:
            root = extents[bunsetsu, 1]
        for token in range(bounds[sentence], bounds[sentence + 1]):
            if bunsetsu < extents.shape[0] and extents[bunsetsu, 0] == token:
                root = extents[bunsetsu, 1]
                bunsetsu += 1
            head = root
            if states[token] == blank:
                label = deps[0]
            elif token <= root or states[token] != shown:
                label = traits[ids[token], 0]
            else:
                label = traits[
                    ids[token], 1 if token == root + 1 and not traits[ids[root], 4] else 2
                ]
                if (
                    label == deps[2]
                    and traits[ids[token], 3]
                    and traits[ids[token - 1], 6]
                    and token > root + 1
                ):
                    head, label = token - 1, deps[1]
            out[token, 0], out[token, 1] = head - token, label
