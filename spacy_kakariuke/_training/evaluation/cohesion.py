"""Predicates' arguments as KWJA scores them, by the rules of the package `cohesion-tools`.

Every base phrase is a predicate, and has at most one predicted argument for each case. That is right
if it is one of the gold ones, corefers with one, or is nearly the same (≒) as one. A slot that has
gold arguments counts once for recall, however many they are.
"""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import count
from unicodedata import normalize

from ..._formats.knp.arguments import Target, rels_of
from ..._formats.knp.blocks import Block

CORE_CASES = ("ガ", "ヲ", "ニ", "ガ２")
FURTHER_CASES = ("デ", "ト", "時間")
_SCORED_OUTSIDE = re.compile(r"(著者|読者|不特定:人|不特定:物)\d*")
_NOT_ONE_THING = re.compile(r"不特定:\D+|前文|後文")  # each mention of these is another
_OPTIONAL = "なし"  # makes the arguments before it optional

Slot = tuple[tuple[str, int], str]  # a predicate and a case


class Links:
    """The arguments of one document's base phrases, and what corefers with them."""

    def __init__(self, blocks: Sequence[Block]) -> None:
        self._order = {
            (block.id, number): place
            for place, block in enumerate(blocks)
            for number in range(len(block.phrases))
        }
        self._arguments: dict[Slot, list[Target]] = defaultdict(list)
        self._same: dict[Target, set[Target]] = {}
        self._near: dict[Target, set[Target]] = defaultdict(set)
        self._optional: set[tuple[Slot, Target]] = set()
        self._unused_numbers = count(1000)
        for block in blocks:
            for number, phrase in enumerate(block.phrases):
                for type, target, is_required in rels_of(phrase.tags):
                    if isinstance(target, str) or target in self._order:
                        self._add((block.id, number), type, target, is_required)

    def _add(self, own: tuple[str, int], type: str, target: Target, is_required: bool) -> None:
        if isinstance(target, str):
            target = normalize("NFKC", target)
        if type.startswith("="):
            if is_required:
                self._join(own, target, is_near=type.endswith("≒"))
        elif target == _OPTIONAL:
            self._optional |= {((own, type), one) for one in self._arguments[own, type]}
        else:
            self._arguments[own, type].append(target)

    def _join(self, own: Target, target: Target, is_near: bool) -> None:
        """Each also becomes nearly the same as all that the other is nearly the same as, so far."""
        if isinstance(target, str) and _NOT_ONE_THING.fullmatch(target):
            target += str(next(self._unused_numbers))
        near = self._near[own] | self._near[target]
        if is_near:
            near |= {own, target}
        else:
            joined = self._cluster(own) | self._cluster(target)
            self._same.update(dict.fromkeys(joined, joined))
        self._near[own] = self._near[target] = near

    def _cluster(self, target: Target) -> set[Target]:
        return self._same.get(target) or {target}

    def _scored(self, predicate: tuple[str, int], targets: list[Target]) -> Iterator[Target]:
        """Neither itself, nor anything of a later sentence. 不特定:人１ counts as 不特定:人."""
        for target in targets:
            if isinstance(target, str):
                if found := _SCORED_OUTSIDE.fullmatch(target):
                    yield found[1]
            elif target != predicate and self._order[target] <= self._order[predicate]:
                yield target

    def _given(self, slot: Slot) -> list[Target]:
        return [one for one in self._arguments.get(slot, ()) if (slot, one) not in self._optional]

    def slots(self, cases: Sequence[str]) -> dict[Slot, set[Target]]:
        """Those that are filled, with their arguments."""
        slots = (slot for slot in self._arguments if slot[1] in cases)
        found = {slot: set(self._scored(slot[0], self._given(slot))) for slot in slots}
        return {slot: arguments for slot, arguments in found.items() if arguments}

    def answers(self, slot: Slot) -> set[Target]:
        predicate, case = slot
        targets = []
        for name in (case, "判ガ") if case == "ガ" else (case,):
            for given in self._given((predicate, name)) + self._given((predicate, f"{name}≒")):
                near = self._near.get(given, ()) if isinstance(given, tuple) else ()
                targets += [one for each in (given, *near) for one in self._cluster(each)]
        return set(self._scored(predicate, targets))


def count_arguments(gold: Links, predicted: Links, cases: Sequence[str]) -> tuple[int, int, int]:
    """How many are right, how many were predicted, and how many were wanted."""
    found = predicted.slots(cases)
    right = {slot for slot, given in found.items() if not given.isdisjoint(gold.answers(slot))}
    return len(right), len(found), len(right | gold.slots(cases).keys())
