"""Find endings among the kinds of a sentence's words; compiled through `matching.pxd`.

All the endings of a file are tried at once, by a deterministic automaton whose states are made when
they are first reached. A *thread* is an ending's number and how many of its items have matched.
"""

from typing import Any

from .senses import Ending, Names, Sense

Threads = frozenset[tuple[int, int]]


class Kind:
    """The classes that the program asks for are its attributes; `ja.meanings` explains them."""

    def __init__(self, names: Names, respellings: list[tuple[str, str, str]]) -> None:
        self.names = names
        self.lemmas = [change[1:] for change in respellings if change[0] == "lemma"]
        self.norms = [change[1:] for change in respellings if change[0] == "norm"]
        # A gap stands after each bunsetsu. An ending can run through one that is open.
        self.is_gap, self.is_open = "< gap>" in names, "< open>" in names
        self.inflects, self.has_form = "< inflects>" in names, "< has form>" in names
        self.is_stem, self.is_auxiliary = "< stem>" in names, "< auxiliary>" in names
        self.predicate = "<predicate>" in names
        self.function = "<function>" in names
        self.doubtful = "<doubtful>" in names
        self.plain = "<plain>" in names
        self.mark = "<mark>" in names
        self.bracket = "<bracket>" in names
        self.sign = "<sign>" in names
        self.silent = "<silent>" in names
        self.comma = "<comma>" in names
        self.period = "<period>" in names
        self.marker = "<marker>" in names
        self.topic = "<topic>" in names
        self.genitive = "<genitive>" in names
        self.honorific = "<honorific>" in names
        self.negating = "<negating>" in names
        self.formal = "<formal>" in names
        self.fixed = "<fixed>" in names
        self.suffix = "<suffix>" in names
        self.second = "<second>" in names
        self.light = "<light>" in names
        self.support = "<support>" in names
        self.humble = "<humble>" in names
        self.action = "<action>" in names
        self.own = "<own>" in names
        self.stative = "<stative>" in names
        self.bygone = "<bygone>" in names
        self.hearing = "<hearing>" in names
        self.opens_title, self.closes_title = "<title>" in names, "<titled>" in names


class State:
    def __init__(self, threads: Threads, accepted: int, age: int) -> None:
        self.threads = threads
        self.accepted = accepted  # the first ending that has just matched, or -1
        self.age = age  # words read, up to 2: the word before, and the ending's own first
        self.is_dead = not threads
        self.next: dict[Kind, State] = {}
        self.waiting: dict[str, list[tuple[int, int]]] | None = (
            None  # the threads, by what they need
        )
        self.moves: dict[tuple[Names, bool], State] = {}


class Matcher:
    def __init__(self, endings: list[Ending]) -> None:
        self.endings = endings
        self.states: dict[tuple[Threads, int, int], State] = {}
        self.start = self.state({(number, 0) for number in range(len(endings))}, 0)

    def state(self, threads: Any, age: int) -> State:
        waiting, done = set(), []
        for number, matched in threads:
            items = self.endings[number].items
            while matched < len(items):
                waiting.add((number, matched))
                if not items[matched].is_optional:
                    break
                matched += 1
            else:
                done.append(number)
        key = frozenset(waiting), min(done) if done else -1, age
        return self.states.get(key) or self.states.setdefault(key, State(*key))

    def step(self, state: State, kind: Kind) -> State:
        following = state.next.get(kind)
        if following is None:
            following = state.next[kind] = self.follow(state, kind)
        return following

    def follow(self, state: State, kind: Kind) -> State:
        """Most kinds are alike to any one state, so this too is remembered."""
        if state.waiting is None:
            waiting: dict[str, list[tuple[int, int]]] = {}
            for number, matched in state.threads:
                for name in self.endings[number].items[matched].names:
                    waiting.setdefault(name, []).append((number, matched))
            state.waiting = waiting
        names = [name for name in kind.names if name in state.waiting]
        key = frozenset(names), kind.is_open and state.age == 2
        if key not in state.moves:
            moved = {thread for name in names for thread in state.waiting[name]}
            threads = {(number, matched + 1) for number, matched in moved}
            if key[1]:
                threads |= state.threads - moved
            state.moves[key] = self.state(threads, min(state.age + 1, 2))
        return state.moves[key]


class Sum:
    """A sense, which remembers what each further ending makes of it."""

    def __init__(self, sense: Sense) -> None:
        self.sense = sense
        self.features, self.mood, self.link, self.marks = sense
        self.next: dict[int, Sum] = {}
