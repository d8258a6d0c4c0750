"""Sakaki, Tanaka and Seki's bottom-up chart, in which every arc is a letter string.

Positions lie between words, from 0. A rule is the string `(VP &0V &1NP)`, and a tree is built by
over-writing a position number and its category with an inactive arc. For each right end n, the left
end k moves leftwards, and the inactive arcs from k to n go through procedure 1' (unary rules),
aggregation, procedure 1 (start a longer rule) and procedure 2 (extend an active arc ending at k).

Strings copy their parts, so their size can grow exponentially with ambiguity: there is a limit.

Departures from the paper:
- RK takes the leftmost left end of the inactive arcs, which skips the spans in between. Here k goes to
  the largest left end below it.
- Procedure 1' and aggregation alternate, lower categories first, so that unary rules can chain.
- A rule may be empty. Each way of leaving categories empty is written into a copy of the rules above.
"""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from graphlib import CycleError, TopologicalSorter
from itertools import product
from pathlib import Path
from typing import NamedTuple

from .._files.decoding import read_text
from .._text.statements import statements
from ..errors import InputError
from .letters import aggregate, escape, node

FORMAT_VERSION = 1
MAX_LETTERS = 50_000_000
_MAX_EMPTIABLE = 10
_SYMBOL = re.compile(r"""'[^']+'|"[^"]+"|[^\s'"|]+|\S""")


class _Arc(NamedTuple):
    """A rule, or an active arc. A word's category is the word behind a quotation mark."""

    category: str
    letters: str
    wanted: tuple[tuple[int, str], ...]  # the position numbers and categories still to fill


def over_write(arc: _Arc, inactive: str) -> _Arc:
    """Fig. 13: cut the string at the next position number, and put the inactive arc between."""
    number, category = arc.wanted[0]
    fore, _, hinder = arc.letters.partition(f"&{number}{category}")
    return _Arc(arc.category, fore + inactive + hinder, arc.wanted[1:])


def _productions(text: str, source: str) -> Iterator[tuple[int, str, tuple[str, ...]]]:
    for line, statement in statements(text, source, "cfg", FORMAT_VERSION):
        found = re.fullmatch(r"""([^\s'"|]+?)\s*->(.*)""", statement)
        if not found:
            raise InputError("expected CATEGORY -> CATEGORY 'word' ... | ...", source, line)
        right: list[str] = []
        for symbol in [*_SYMBOL.findall(found[2]), "|"]:
            if symbol in ("'", '"'):
                raise InputError("a quotation mark is not closed", source, line)
            if symbol == "|":
                yield line, escape(found[1]), tuple(right)
                right = []
            else:
                right.append("'" + escape(symbol[1:-1]) if symbol[0] in "'\"" else escape(symbol))


class ContextFreeGrammar:
    """A context-free grammar, with Sakaki, Tanaka and Seki's chart parser.

    Args:
        text: The contents of a `cfg` file. The category of the first rule is the start symbol.
        source: What error messages call it.

    Raises:
        InputError: The text has a mistake or no rules, or its unary rules form a cycle.
    """

    def __init__(self, text: str, source: str = "<grammar>") -> None:
        lines = {(upper, lower): line for line, upper, lower in _productions(text, source)}
        if not lines:
            raise InputError("the grammar has no rules", source)
        self._start = next(iter(lines))[0]
        categories = {upper for upper, _ in lines}
        emptiable: set[str] = set()
        while more := {upper for upper, lower in lines if emptiable.issuperset(lower)} - emptiable:
            emptiable |= more
        # A category is above another if it can cover the same words with nothing else.
        below: dict[str, list[str]] = defaultdict(list)
        for (upper, lower), line in lines.items():
            if unknown := [
                symbol
                for symbol in lower
                if symbol not in categories and not symbol.startswith("'")
            ]:
                raise InputError(
                    f"`{unknown[0]}` has no rule; if it is a word, put it in quotes", source, line
                )
            solid = [symbol for symbol in lower if symbol not in emptiable]
            if len(lower) - len(solid) > _MAX_EMPTIABLE:
                raise InputError(
                    f"more than {_MAX_EMPTIABLE} categories of one rule can be empty", source, line
                )
            below[upper] += (solid or lower) if len(solid) < 2 else []
        try:
            order = list(TopologicalSorter(below).static_order())
        except CycleError as error:
            cycle = error.args[1][::-1]
            line = next(
                line
                for (upper, lower), line in lines.items()
                if upper == cycle[0] and cycle[1] in lower
            )
            raise InputError(
                f"unary rules form a cycle, so trees are endless: {' -> '.join(cycle)}",
                source,
                line,
            ) from None
        self._height = {category: height for height, category in enumerate(order)}
        self._empty: dict[str, str] = {}
        for category in filter(emptiable.__contains__, order):
            ways = [
                lower for upper, lower in lines if upper == category and emptiable.issuperset(lower)
            ]
            self._empty[category] = aggregate(
                category, [node(category, [self._empty[c] for c in way]) for way in ways]
            )
            _check_size(len(self._empty[category]))
        self._rules: dict[str, list[_Arc]] = defaultdict(list)  # by the first category wanted
        for upper, lower in lines:
            for parts in product(
                *([None, self._empty[c]] if c in emptiable else [None] for c in lower)
            ):
                if wanted := tuple((n, c) for n, c in enumerate(lower) if parts[n] is None):
                    letters = node(
                        upper, [part or f"&{n}{lower[n]}" for n, part in enumerate(parts)]
                    )
                    self._rules[wanted[0][1]].append(_Arc(upper, letters, wanted))

    @staticmethod
    def load(path: str | Path) -> "ContextFreeGrammar":
        """Read a context-free grammar.

        Args:
            path: The file.

        Returns:
            The grammar.

        Raises:
            InputError: The file cannot be read, or has a mistake.
        """
        return ContextFreeGrammar(read_text(path), str(path))

    def parse(self, words: Sequence[str]) -> str | None:
        """Find every tree of a sentence.

        Args:
            words: Its words, in order.

        Returns:
            All the trees as one letter string, or None if there is no tree.

        Raises:
            InputError: The parse would write more than 50 million letters.
        """
        result = self._empty.get(self._start)
        active: list[dict[str, list[tuple[int, _Arc]]]] = [{}]  # by right end and wanted category
        letters = 0
        for n, word in enumerate(words, 1):
            result = None
            active.append(defaultdict(list))
            # EA and WI: the only inactive arc is the word. They are kept by left end and category.
            inactive: dict[int, dict[str, list[str]]] = {
                n - 1: {"'" + escape(word): [escape(word)]}
            }
            while inactive:
                k = max(inactive)  # KS and RK
                while inactive[k]:
                    category = min(inactive[k], key=lambda name: self._height.get(name, -1))
                    tree = aggregate(category, inactive[k].pop(category))  # AG
                    if k == 0 and category == self._start:
                        result = tree
                    # Procedures 1' and 1.
                    starting = [(k, rule) for rule in self._rules.get(category, ())]
                    for left, arc in [*starting, *active[k].get(category, ())]:  # and procedure 2
                        new = over_write(arc, tree)
                        _check_size(letters := letters + len(new.letters))
                        if new.wanted:
                            active[n][new.wanted[0][1]].append((left, new))
                        else:
                            inactive.setdefault(left, {}).setdefault(new.category, []).append(
                                new.letters
                            )
                del inactive[k]
        return result


def _check_size(letters: int) -> None:
    if letters > MAX_LETTERS:
        raise InputError(
            f"the letter strings pass the limit of {MAX_LETTERS:,} letters: it is too long or too ambiguous"
        )
