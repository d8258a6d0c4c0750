"""Our own tree, kept in notes on a Doc whose tokens hold UD's; compiled through `own_tree.pxd`.

A bunsetsu's note is (the distance to its head's first character or 0, its label, its *letters*). There
is a letter for each of its characters, which gives the label of the token that the character is in.
So the tree can still be read after tokens have been merged, or the Doc has been cut.
"""

from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from typing import Any

from spacy_kakariuke._engine.trees.table import TreeTable

from ..._core.labels import ALL_DEPS, SPACE_DEP

OWN_TREE = "kakariuke_tree_v1"  # the name of the notes

_ROOT = "*"
_DEP_OF_LETTER = {
    "c": "case", "m": "mark", "a": "aux", "o": "cop", "f": "fixed", "w": "compound", "n": "nummod",
    "p": "punct", " ": SPACE_DEP,
}  # fmt: skip
_LETTER_OF_DEP = {dep: letter for letter, dep in _DEP_OF_LETTER.items()}
_LETTERS = "".join(_LETTER_OF_DEP.get(dep, _ROOT) for dep in ALL_DEPS).encode()


def own_tree_notes(trees: TreeTable) -> list[Any]:
    """Each bunsetsu's note."""
    table, tokens = trees.table, trees.tokens
    buffer = bytearray(b" " * len(tokens.text))
    codes = buffer
    for token in range(tokens.size):
        for character in range(tokens.starts[token], tokens.ends[token]):
            codes[character] = _LETTERS[trees.arcs[token, 1]]
    letters, notes = buffer.decode(), []
    for bunsetsu in range(table.size):
        start, head = table.start(bunsetsu), trees.heads[bunsetsu]
        distance = table.start(head) - start if head >= 0 else 0
        dep = ALL_DEPS[trees.arcs[table.roots[bunsetsu], 1]]
        notes.append((distance, dep, letters[start : table.end(bunsetsu)]))
    return notes


def noted_starts(user_data: dict[Any, Any]) -> list[int]:
    """The first character of each bunsetsu that has the note, in order."""
    return sorted(
        [key[2] for key in user_data if type(key) is tuple and len(key) == 4 and key[1] == OWN_TREE]
    )


def own_arcs(
    user_data: dict[Any, Any], noted: list[int], starts: Sequence[int], end: int
) -> list[tuple[int, str]] | None:
    """The offset of its head and our label, for each token of a sentence; or None if it has no notes.

    The tokens have these `starts`. What has been cut off from its root, its head or its note gets the
    label that `Span.as_doc` gives to a cut arc.
    """
    own = noted[bisect_left(noted, starts[0]) : bisect_left(noted, end)]
    if not own:
        return None
    notes = [user_data["._.", OWN_TREE, start, None] for start in own]
    roots = {}
    for start, note in zip(own, notes, strict=True):
        if start + note[2].find(_ROOT) < end:
            roots[start] = bisect_right(starts, start + note[2].find(_ROOT)) - 1
    arcs = [(0, SPACE_DEP)] + [(-1, "compound")] * (len(starts) - 1)
    for start, (_, _, letters) in zip(own, notes, strict=True):
        first = bisect_left(starts, start)
        root = roots.get(start, first)
        for token in range(first, bisect_left(starts, start + len(letters))):
            dep = _DEP_OF_LETTER.get(letters[starts[token] - start], "compound")
            arcs[token] = (
                -1 if dep == "fixed" else root - token,
                dep if token != root else SPACE_DEP,
            )
    for start, (distance, dep, _) in zip(own, notes, strict=True):
        if start in roots:
            root, head = roots[start], roots.get(start + distance)
            arcs[root] = (0, SPACE_DEP) if head is None else (head - root, dep)
    return arcs
