"""How one construction governs another, in Kwon and Yoon's grammar.

Features with a meaning of their own: `bound=+` (must govern before it can depend), `subcat` (the
slots that a predicate takes), `boundary=+` (ends a sentence inside the sentence), and a value `c:v`
(co-occurrence: the governor must have the value v).
"""

from collections.abc import Iterator
from itertools import permutations
from typing import NamedTuple

from ._features import Features, match_pair, unify_values
from ._reader import GrammarFile, Rule

TEMPORARY = "temporary"  # the relation of a link that a later governor takes over
UNASSIGNED = "?"  # the slot of a topic, until its predicate is complete


class Link(NamedTuple):
    dependent: int
    governor: int
    relation: str
    slot: str | None = None


class State(NamedTuple):
    """All of a construction that bears on what can be done with it. Numbers are morphemes."""

    features: Features
    filled: frozenset[str] = frozenset()
    topics: tuple[tuple[int, str, Features], ...] = ()
    temporary: tuple[tuple[int, Features], ...] = ()
    # Embedded predicates that a moved argument can reach.
    vacant: tuple[tuple[int, "State"], ...] = ()

    @property
    def is_bound(self) -> bool:
        return "+" in self.features.atoms("bound")

    @property
    def free_slots(self) -> frozenset[str]:
        return self.features.atoms("subcat") - self.filled


def _co_occurs(dependent: Features, governor: Features) -> bool:
    return all(
        atom.removeprefix("c:") in governor.atoms(name)
        for name in dependent
        for atom in dependent.atoms(name)
        if atom.startswith("c:")
    )


def _fill(state: State, slot: str, filler: Features) -> State | None:
    """Unify the filler with what the head asks of the slot."""
    value = unify_values(
        state.features.get(slot),
        filler.without("lex", *(n for n in filler if isinstance(filler[n], Features))),
    )
    if value is None or slot in state.filled:
        return None
    return state._replace(
        features=Features({**state.features, slot: value}), filled=state.filled | {slot}
    )


class Combiner:
    def __init__(self, file: GrammarFile) -> None:
        self._rules = [rule for rule in file.rules if rule.makes_arcs]
        self._subcategorised = file.slots
        self._movable = any(rule.moves for rule in self._rules)

    def close(self, state: State, head: int) -> Iterator[tuple[State, tuple[Link, ...]]]:
        """Case assignment: once a predicate has all its dependents, its topics take free slots."""
        for slots in permutations(sorted(state.free_slots), len(state.topics)):
            closed: State | None = state._replace(topics=())
            for slot, (_, _, topic) in zip(slots, state.topics, strict=True):
                closed = closed and _fill(closed, slot, topic)
            if closed:
                yield (
                    closed,
                    tuple(
                        Link(t[0], head, t[1], slot)
                        for slot, t in zip(slots, state.topics, strict=True)
                    ),
                )

    def _apply(
        self, rule: Rule, dependent: Features, at: int, governor: State, head: int
    ) -> tuple[State, tuple[Link, ...]] | None:
        matched = match_pair((rule.governor, rule.dependent), (governor.features, dependent))
        if matched is None:
            return None
        if rule.relation == TEMPORARY:  # the two are not unified
            return governor._replace(temporary=((at, dependent), *governor.temporary)), ()
        if not _co_occurs(dependent, governor.features):
            return None
        state = governor._replace(features=matched[0].without("bound"))
        if rule.slot == UNASSIGNED:
            fits = len(state.topics) < len(state.free_slots)
            return (
                (state._replace(topics=((at, rule.relation, matched[1]), *state.topics)), ())
                if fits
                else None
            )
        if rule.slot in self._subcategorised and rule.slot not in state.free_slots:
            return None
        filled = state if rule.slot is None else _fill(state, rule.slot, matched[1])
        return filled and (filled, (Link(at, head, rule.relation, rule.slot),))

    def _govern(
        self, dependent: Features, at: int, governor: State, head: int
    ) -> Iterator[tuple[State, tuple[Link, ...]]]:
        return filter(
            None, (self._apply(rule, dependent, at, governor, head) for rule in self._rules)
        )

    def _move(
        self, dependent: Features, at: int, governor: State
    ) -> Iterator[tuple[State, tuple[Link, ...]]]:
        """An argument outside its clause goes to the nearest embedded predicate that can take it."""
        for index, (predicate, state) in enumerate(governor.vacant):
            found = [
                each
                for rule in self._rules
                if rule.moves and (each := self._apply(rule, dependent, at, state, predicate))
            ]
            for filled, links in found:
                vacant = (
                    *governor.vacant[:index],
                    (predicate, filled),
                    *governor.vacant[index + 1 :],
                )
                yield governor._replace(vacant=vacant), links
            if found:
                return

    def _relink(
        self,
        waiting: tuple[tuple[int, Features], ...],
        state: State,
        links: tuple[Link, ...],
        head: int,
    ) -> tuple[State, tuple[Link, ...]]:
        """Take over the temporary links that this governor satisfies, and carry the others on."""
        for at, features in waiting:
            taken = next(
                (each for each in self._govern(features, at, state, head) if each[1]), None
            )
            state, new = taken or (state._replace(temporary=((at, features), *state.temporary)), ())
            links += new
        return state, links

    def join(
        self, dependent: State, at: int, governor: State, head: int
    ) -> Iterator[tuple[State, tuple[Link, ...]]]:
        if dependent.temporary and "+" in dependent.features.atoms("boundary"):
            return
        for closed, assigned in self.close(dependent, at):
            ways = list(self._govern(closed.features, at, governor, head))
            if not ways and governor.features.atoms("subcat"):
                ways = list(self._move(closed.features, at, governor))
            vacant = closed.vacant
            if self._movable and closed.free_slots:
                vacant += ((at, State(closed.features, closed.filled)),)
            for state, links in ways:
                yield self._relink(
                    closed.temporary,
                    state._replace(vacant=vacant + state.vacant),
                    assigned + links,
                    head,
                )
