"""How one construction governs another, in Kwon and Yoon's grammar.

Features with a meaning of their own: `bound=+` (must govern before it can depend), `subcat` (the
slots that a predicate takes), `optional` (slots that it may leave empty with nothing dropped),
`boundary=+` (ends a sentence inside the sentence), `island=+` (no argument moves out of what it
governs), and a value `c:v` (co-occurrence: the governor must have the value v).
"""

from collections.abc import Iterator
from functools import lru_cache
from itertools import permutations
from typing import NamedTuple

from .features import Features, match_pair, unify_values
from .reader import GrammarFile, Rule

TEMPORARY = "temporary"  # the relation of a link that a later governor takes over
UNASSIGNED = "?"  # the slot of a topic, until its predicate is complete
_MAX_CACHED = 50_000

_Match = tuple[Rule, Features, Features]  # with the governor and the dependent as it unified them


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
        return (self.features.atoms("subcat") | self.features.atoms("optional")) - self.filled


def _co_occurs(dependent: Features, governor: Features) -> bool:
    return all(
        atom.removeprefix("c:") in governor.atoms(name)
        for name in dependent
        for atom in dependent.atoms(name)
        if atom.startswith("c:")
    )


class Step(NamedTuple):
    """A construction's new state, the links that were made on the way, and their rules' weight."""

    state: State
    links: tuple[Link, ...] = ()
    weight: float = 0.0


class Combiner:
    """A join costs O(r) unifications for r rules, and a look-up once the two structures have met."""

    def __init__(self, file: GrammarFile) -> None:
        self._rules = [rule for rule in file.rules if rule.makes_arcs]
        self._subcategorised = file.slots
        self._movable = {rule.slot for rule in self._rules if rule.moves}
        # A filler that no rule looks at again is not kept, so that more constructions pack.
        self._looked_at = {n for r in self._rules for n in r.governor.names | r.dependent.names}
        self._matches = lru_cache(_MAX_CACHED)(self._find_matches)
        self._unified = lru_cache(_MAX_CACHED)(self._unify_slot)
        self.can_wait = lru_cache(_MAX_CACHED)(self._can_wait)

    def _can_wait(self, dependent: Features) -> bool:
        """Whether it may get a temporary link, and so end on a later governor."""
        return any(
            rule.relation == TEMPORARY and rule.dependent.match(dependent) is not None
            for rule in self._rules
        )

    def _find_matches(
        self, dependent: Features, governor: Features, inside: bool | None
    ) -> list[_Match]:
        found = []
        for rule in self._rules:
            if inside not in (None, rule.inside):
                continue
            matched = match_pair((rule.governor, rule.dependent), (governor, dependent))
            if matched and (rule.relation == TEMPORARY or _co_occurs(dependent, governor)):
                found.append((rule, matched[0].without("bound"), matched[1]))
        return found[:1] if inside else found

    def _unify_slot(self, head: Features, slot: str, filler: Features) -> Features | None:
        """Unify the filler with what the head asks of the slot."""
        nested = (name for name in filler if isinstance(filler[name], Features))
        value = unify_values(head.get(slot), filler.without("lex", *nested))
        if value is None:
            return None
        return Features({**head, slot: value}) if slot in self._looked_at else head

    def _fill(self, state: State, slot: str, filler: Features) -> State | None:
        features = None if slot in state.filled else self._unified(state.features, slot, filler)
        return None if features is None else State(features, state.filled | {slot}, *state[2:])

    def close(self, state: State, head: int) -> Iterator[Step]:
        """Case assignment: once a predicate has all its dependents, its topics take free slots."""
        if not state.topics:
            yield Step(state)
            return
        for slots in permutations(sorted(state.free_slots), len(state.topics)):
            closed: State | None = state._replace(topics=())
            links = []
            for slot, (at, relation, topic) in zip(slots, state.topics, strict=True):
                closed = closed and self._fill(closed, slot, topic)
                links.append(Link(at, head, relation, slot))
            if closed:
                yield Step(closed, tuple(links))

    def _apply(
        self, match: _Match, dependent: Features, at: int, governor: State, head: int
    ) -> Step | None:
        rule, features, filler = match
        if rule.relation == TEMPORARY:  # the two are not unified
            waiting = ((at, dependent), *governor.temporary)
            return Step(governor._replace(temporary=waiting), (), rule.weight)
        state = State(features, *governor[1:])
        if rule.slot == UNASSIGNED:
            if len(state.topics) >= len(state.free_slots):
                return None
            topics = ((at, rule.relation, filler), *state.topics)
            return Step(state._replace(topics=topics), (), rule.weight)
        if rule.slot in self._subcategorised and rule.slot not in state.free_slots:
            return None
        filled = state if rule.slot is None else self._fill(state, rule.slot, filler)
        return filled and Step(filled, (Link(at, head, rule.relation, rule.slot),), rule.weight)

    def _govern(
        self,
        dependent: Features,
        at: int,
        governor: State,
        head: int,
        inside: bool | None,
        moved: bool = False,
    ) -> list[Step]:
        return [
            step
            for match in self._matches(dependent, governor.features, inside)
            if (match[0].moves or not moved)
            and (step := self._apply(match, dependent, at, governor, head))
        ]

    def _move(self, dependent: Features, at: int, governor: State) -> list[Step]:
        """An argument outside its clause goes to the nearest embedded predicate that can take it."""
        for index, (predicate, state) in enumerate(governor.vacant):
            if steps := self._govern(dependent, at, state, predicate, None, moved=True):
                before, after = governor.vacant[:index], governor.vacant[index + 1 :]
                return [
                    Step(
                        governor._replace(vacant=(*before, (predicate, new), *after)), links, weight
                    )
                    for new, links, weight in steps
                ]
        return []

    def _relink(
        self, at: int, features: Features, step: Step, head: int, kind: bool | None
    ) -> Step:
        """Take over a temporary link if this governor satisfies it, or else carry it on."""
        for state, links, weight in self._govern(features, at, step.state, head, kind):
            if links:
                return Step(state, step.links + links, step.weight + weight)
        waiting = ((at, features), *step.state.temporary)
        return step._replace(state=step.state._replace(temporary=waiting))

    def _vacancies(self, dependent: State, at: int) -> tuple[tuple[int, State], ...]:
        free = dependent.free_slots
        if free and any(slot in free or slot not in self._subcategorised for slot in self._movable):
            return (*dependent.vacant, (at, State(dependent.features, dependent.filled)))
        return dependent.vacant

    def join(
        self, dependent: State, at: int, governor: State, head: int, inside: bool | None = None
    ) -> Iterator[Step]:
        """Each way for the governor to take the dependent.

        `inside` says whether the two are in one word, or is None if words are not known. Within a word
        the order of morphemes is fixed, and the first `inside` rule that matches is the only one.
        """
        if dependent.temporary and "+" in dependent.features.atoms("boundary"):
            return
        is_island = "+" in governor.features.atoms("island")
        for closed, assigned, _ in self.close(dependent, at):
            steps = self._govern(closed.features, at, governor, head, inside)
            if not steps and governor.features.atoms("subcat"):
                steps = self._move(closed.features, at, governor)
            vacant = () if is_island or not steps else self._vacancies(closed, at)
            for state, links, weight in steps:
                if vacant:
                    state = state._replace(vacant=vacant + state.vacant)
                step = Step(state, assigned + links, weight)
                for waiting in closed.temporary:
                    step = self._relink(*waiting, step, head, None if inside is None else False)
                yield step
