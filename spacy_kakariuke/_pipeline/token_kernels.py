"""The loops that read a batch's tokens; compiled through `token_kernels.pxd`. Nothing is checked.

On one sentence, a call into NumPy costs more than a loop like these, so they do all the indexing.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._word import ASIDE, SPACE

Ints = NDArray[np.intp]
Hashes = NDArray[np.uint64]
States = NDArray[np.int8]

# The state of a token. A PINNED one is shown, whatever else would hide it.
SHOWN, BLANK, HIDDEN, IN_ASIDE, PINNED = range(5)
# The columns of `array`, after the five hashes that identify a word.
IDX, LENGTH, SPACY, SENT_START = range(5, 9)


def place_tokens(
    text: str,
    array: Hashes,
    doc_bounds: list[int],
    doc_offsets: list[int],
    spans: Ints,
    states: States,
) -> None:
    """spans[0] and spans[1] become where each token starts and ends in the text of the batch."""
    idx, length = IDX, LENGTH
    for doc in range(len(doc_bounds) - 1):
        offset, first, end = doc_offsets[doc], doc_bounds[doc], doc_bounds[doc + 1]
        for token in range(first, end):
            start, size = array[token, idx], array[token, length]
            spans[0, token] = offset + int(start)
            spans[1, token] = spans[0, token] + int(size)
            # Not by `IS_SPACE`, which a bare `Vocab()` never sets.
            if (
                text[spans[0, token]].isspace()
                and text[spans[0, token] : spans[1, token]].isspace()
            ):
                states[token] = BLANK


def bound_sentences(
    array: Hashes,
    doc_bounds: list[int],
    found: list[int],
    starts: Ints,
    states: States,
    bounds: Ints,
) -> int:
    """List each sentence's first token, then the end, and return how many were listed.

    A start that is set on the Doc counts. One that was `found` at a character moves on to the next
    word, and counts if nothing is set there and it leaves no sentence of white space.
    """
    count, passed, shown, sent_start = 0, 0, SHOWN, SENT_START
    for doc in range(len(doc_bounds) - 1):
        first, end, has_word = doc_bounds[doc], doc_bounds[doc + 1], False
        for token in range(first, end):
            wanted = False
            while states[token] == shown and passed < len(found) and found[passed] <= starts[token]:
                passed, wanted = passed + 1, has_word
            if (
                token == first
                or array[token, sent_start] == 1
                or (wanted and not array[token, sent_start])
            ):
                bounds[count], count, has_word = token, count + 1, False
            has_word = has_word or states[token] == shown
    bounds[count] = array.shape[0]
    return count + 1


def show_words(
    array: Hashes, bounds: Ints, full_stops: Hashes, states: States, followed_by: Ints
) -> None:
    """Hide each final full stop, and note what follows each word.

    `followed_by` comes in as -1 on white space that is to be ignored.
    """
    shown, blank, in_aside, pinned, space, aside, spacy = (
        SHOWN,
        BLANK,
        IN_ASIDE,
        PINNED,
        SPACE,
        ASIDE,
        SPACY,
    )
    for sentence in range(bounds.shape[0] - 1):
        first, last = -1, -1
        for token in range(bounds[sentence], bounds[sentence + 1]):
            if first < 0 and states[token] != blank:
                first, states[token] = token, pinned
            if states[token] == shown or states[token] == pinned:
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
            elif array[token, spacy] or (states[token] == blank and followed_by[token] == 0):
                between = max(between, space)
            followed_by[token] = 0


def word_keys(array: Hashes, followed_by: Ints) -> list[int]:
    """Each token's key in the lexicon: a mix of its hashes and of what follows it."""
    keys = []
    multiplier, mask = 0x9E3779B97F4A7C15, 0xFFFFFFFFFFFFFFFF
    for token in range(array.shape[0]):
        key = int(followed_by[token])
        for column in range(5):
            key = ((key ^ (key >> 32)) * multiplier + int(array[token, column])) & mask
        keys.append(key)
    return keys


def list_words(bounds: Ints, states: States, ids: Ints, out: Ints) -> tuple[int, int]:
    """out[0] lists the tokens that are shown, out[1] their ids, and out[2] the bounds of the
    sentences among them. Returns the numbers of words and of sentences that have any."""
    words, sentences, shown = 0, 0, SHOWN
    out[2, 0] = 0
    for sentence in range(bounds.shape[0] - 1):
        for token in range(bounds[sentence], bounds[sentence + 1]):
            if states[token] == shown:
                out[0, words], out[1, words] = token, ids[token]
                words += 1
        if words > out[2, sentences]:
            sentences += 1
            out[2, sentences] = words
    return words, sentences


def list_bunsetsu(
    marks: Ints, shown: Ints, bounds: Ints, states: States, out: Ints
) -> tuple[int, int]:
    """`marks[word]` is (starts a bunsetsu, is its root). The rows of `out` become:

    0, 1     each bunsetsu's first word, then the number of words; and its root word
    2, 3, 4  its first, root and last token; it runs up to the next one, less white space
    5        each sentence's first bunsetsu, then their number

    Returns the numbers of bunsetsu and of sentences.
    """
    count, sentences, word, blank = 0, 0, 0, BLANK
    for sentence in range(bounds.shape[0] - 1):
        out[5, sentences] = count
        for token in range(bounds[sentence], bounds[sentence + 1]):
            if word < shown.shape[0] and shown[word] == token:
                if marks[word, 0]:
                    out[0, count], out[2, count] = word, token
                    count += 1
                if marks[word, 0] or marks[word, 1]:
                    out[1, count - 1], out[3, count - 1] = word, token
                word += 1
            if states[token] != blank:
                out[4, count - 1] = token
        sentences += count > out[5, sentences]
    out[0, count], out[5, sentences] = word, count
    return count, sentences


def note_bunsetsu(
    user_data: dict[Any, Any],
    name: str,
    extents: Ints,
    spans: Ints,
    first: int,
    end: int,
    offset: int,
) -> None:
    for bunsetsu in range(first, end):
        start = spans[0, extents[0, bunsetsu]]
        length, root = (
            spans[1, extents[2, bunsetsu]] - start,
            spans[0, extents[1, bunsetsu]] - start,
        )
        user_data["._.", name, int(start - offset), None] = (int(length), int(root))
