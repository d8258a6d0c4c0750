"""A sentence's trees as one letter string, with OR nodes where they differ.

A bunsetsu is a node named by its text, and each dependent hangs under a node named by its label:
`(訪れた。 (nsubj 彼は) (obj (店を (acl:wo 買った))))`. The string packs exactly the n-best trees, and
its first choices make the best.
"""

import math
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

from .._core.labels import PLAIN, RELATION_OF_DEP, ROOT_DEP
from .._document.sentence import Chunk, Sentence
from .._grammar.letters import aggregate, escape, node, read_letter_string
from ..errors import InputError

# Longer sentences get their whole trees as choices, which needs no recursion.
_MAX_FACTORED = 128
_Arcs = tuple[tuple[int, str], ...]  # (head, label) for each bunsetsu of a subtree but its last


def _whole(names: Sequence[str], first: int, arcs: _Arcs) -> str:
    children: list[list[str]] = [[] for _ in range(len(arcs) + 1)]
    for offset, (head, label) in enumerate([*arcs, (-1, "")]):
        name = names[first + offset]
        letters = node(name, children[offset]) if children[offset] else name
        children[offset] = []
        if head >= 0:
            children[head - first].append(node(escape(label), [letters]))
    return letters


def _factor(names: Sequence[str], first: int, trees: list[_Arcs]) -> str:
    last = first + len(trees[0])
    if len(trees) == 1 or len(trees[0]) > _MAX_FACTORED:
        return aggregate(names[last], [_whole(names, first, tree) for tree in trees])
    groups: dict[tuple[tuple[int, str], ...], list[_Arcs]] = {}
    for tree in trees:
        groups.setdefault(
            tuple((at, label) for at, (head, label) in enumerate(tree) if head == last), []
        ).append(tree)
    choices = []
    for dependents, group in groups.items():
        spans = list(
            zip([0, *(at + 1 for at, _ in dependents)], [at for at, _ in dependents], strict=False)
        )
        varieties = [list(dict.fromkeys(tree[start:end] for tree in group)) for start, end in spans]
        if math.prod(map(len, varieties)) == len(group):  # the subtrees vary independently
            parts = zip(dependents, spans, varieties, strict=True)
            children = [
                node(escape(label), [_factor(names, first + start, each)])
                for (_, label), (start, _), each in parts
            ]
            choices.append(node(names[last], children))
        else:
            choices += [_whole(names, first, tree) for tree in group]
    return aggregate(names[last], choices)


def _trees_of(sentence: Sentence) -> list[_Arcs]:
    listed = [(tree["heads"], tree["deps"]) for tree in sentence.nbest or ()]
    own = ([c.head for c in sentence.chunks], [c.dep or "dep" for c in sentence.chunks])
    return list(
        dict.fromkeys(tuple(zip(heads[:-1], deps, strict=False)) for heads, deps in [own, *listed])
    )


def has_crossing_arcs(sentence: Sentence) -> bool:
    """In any of its trees. Brackets cannot hold such a tree with the text in its order."""
    for tree in _trees_of(sentence):
        awaited: list[int] = []
        for index, (head, _) in enumerate(tree):
            while awaited and awaited[-1] == index:
                awaited.pop()
            if awaited and head > awaited[-1]:
                return True
            awaited.append(head)
    return False


def write_forest(sentence: Sentence) -> str:
    if not sentence.chunks:
        return "\n"
    if has_crossing_arcs(sentence):
        cause = f"arcs cross in {sentence.text[:40]!r}, which `forest` cannot hold: use `jsonl`"
        raise InputError(cause, sentence.place or None)
    names = [escape(sentence.text_of(chunk)) for chunk in sentence.chunks]
    # A lone bunsetsu gets brackets too, or its line could not be told from prose.
    return (_factor(names, 0, _trees_of(sentence)) if names[1:] else node(names[0], [])) + "\n"


def _flatten(tree: Any) -> tuple[list[str], list[int], list[str]]:
    """Texts, heads and labels. Read from the right, a head comes before its dependents."""
    rows: list[tuple[str, int, str]] = []
    stack = [(tree, -1, ROOT_DEP)]
    while stack:
        subtree, head, label = stack.pop()
        text, *arcs = (subtree,) if isinstance(subtree, str) else subtree
        if not all(isinstance(arc, tuple) and len(arc) == 2 for arc in arcs):
            raise InputError(f"under {text}, expected (LABEL DEPENDENT)")
        stack += [(arc[1], len(rows), arc[0]) for arc in arcs]
        rows.append((text, head, label))
    rows.reverse()
    return (
        [r[0] for r in rows],
        [-1 if r[1] < 0 else len(rows) - 1 - r[1] for r in rows],
        [r[2] for r in rows],
    )


def read_forest(lines: Iterable[str], source: str) -> Iterator[Sentence]:
    for number, line in enumerate(lines, 1):
        sentence = Sentence("", [], place=f"{source}:{number}")
        try:
            trees = [_flatten(tree) for tree in read_letter_string(line)] if line.strip() else []
        except InputError as error:
            raise InputError(error.cause, source, number) from None
        for text, head, dep in zip(*(trees[0] if trees else ((), (), ())), strict=True):
            start = len(sentence.text)
            sentence.text += text
            sentence.chunks.append(
                Chunk(start, len(sentence.text), head, *RELATION_OF_DEP.get(dep, PLAIN), dep=dep)
            )
        sentence.nbest = [{"score": None, "heads": heads, "deps": deps} for _, heads, deps in trees]
        yield sentence
