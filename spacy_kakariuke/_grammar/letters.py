"""Trees as letter strings (Sakaki, Tanaka and Seki, section 4.1): `(S (NP they) (VP (V fish)))`.

Under an aggregated node, each `(OR ...)` holds one choice of its children. In a name, `(`, `)`, `&`,
`%` and white space are percent-encoded, as is the first letter of a name that is `OR`.
"""

import math
import re
from itertools import product
from typing import Any
from urllib.parse import quote, unquote

from ..errors import InputError

MAX_TREES = 100_000
_SPECIAL = re.compile(r"[()&%\s\x00-\x1f]|^O(?=R$)")
_TOKEN = re.compile(r"\(\s*[^\s()]*|\)|[^\s()]+")


def escape(name: str) -> str:
    return _SPECIAL.sub(lambda found: "%4F" if found[0] == "O" else quote(found[0]), name)


def node(category: str, children: list[str]) -> str:
    return f"({' '.join([category, *children])})"


def aggregate(category: str, trees: list[str]) -> str:
    """Aggregation (Fig. 4): each topmost node becomes an OR node, under one node of the category."""
    return (
        trees[0]
        if len(trees) == 1
        else node(category, ["(OR" + tree[len(category) + 1 :] for tree in trees])
    )


def read_letter_string(text: str) -> list[Any]:
    """Unpack a letter string.

    Args:
        text: What `ContextFreeGrammar.parse` returns, or a sentence of the format `forest`.

    Returns:
        Every tree that it packs. A tree is a word, or a tuple of a category and its children.

    Raises:
        InputError: The string is malformed, or packs more than 100,000 trees.
    """
    # An open node has its name and, for each child so far, its trees; an OR child has its choices.
    stack: list[tuple[str, list[tuple[bool, list[Any]]]]] = [("", [])]
    for token in _TOKEN.findall(text):
        if token.startswith("("):
            if not token[1:].strip():
                raise InputError("a node of the letter string has no name")
            stack.append((token[1:].strip(), []))
        elif token != ")":
            stack[-1][1].append((False, [unquote(token)]))
        elif len(stack) == 1:
            raise InputError("the letter string closes a bracket that is not open")
        else:
            name, children = stack.pop()
            kinds, options = {is_or for is_or, _ in children}, [trees for _, trees in children]
            if len(kinds) > 1:
                raise InputError(f"OR nodes and others are mixed under {name}")
            if (sum if True in kinds else math.prod)(map(len, options)) > MAX_TREES:  # type: ignore[operator]
                raise InputError(
                    f"the letter string packs more than the limit of {MAX_TREES:,} trees"
                )
            choices = (
                [choice for of_child in options for choice in of_child]
                if True in kinds
                else list(product(*options))
            )
            stack[-1][1].append(
                (name == "OR", choices if name == "OR" else [(unquote(name), *c) for c in choices])
            )
    if len(stack) > 1 or len(stack[0][1]) != 1 or stack[0][1][0][0]:
        raise InputError("the letter string is not one tree with balanced brackets")
    return stack[0][1][0][1]
