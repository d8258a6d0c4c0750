"""A grammar: Hitaka and Yoshida's δ, and Hirakawa's semantic dependency graph (section 2.2).

The graph is built in his three steps:

1. The syntactic tree joins each bunsetsu to its leftmost possible governor. A bunsetsu's candidates
   are its ancestors there; no other governor can be in a tree whose arcs do not cross.
2. δ gives the relations to each candidate, and a predicate's case frame removes the slots it lacks.
3. An arc's weight is the sum over the rules, preferences and frames that apply to it.

Departure: δ builds the syntactic tree, where Hirakawa has an extended context-free parser.

Cost: O(n² (r + s)) for n bunsetsu, r rules and preferences, and s slots in a predicate's frame.
"""

import warnings
from collections.abc import Iterator, Sequence
from functools import cached_property, lru_cache
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._core.arrays import Doubles
from .._core.labels import EXCLUSIVE_SLOTS, LABEL_OF_RELATION, RELATIONS, Relation
from .._core.word import Phrase, Word
from .._files.decoding import read_text
from .._rules.information import DependencyInformation
from .._search.graph import Graph
from .._search.pairs import Pairs, candidate_pairs
from ..errors import GraphError, InputError
from .constructions import Combiner
from .dictionary import Dictionary
from .features import Features, Pattern, match_pair
from .frames import Frames, lemma_of
from .ignored import ignored_over_words
from .markers import MARKER
from .matching import Matcher
from .reader import RELATION_OF_NAME, GrammarFile, read_grammar

BUNDLED = ("ja", "ko")
_PAIRS_AT_ONCE = 20_000


class Reason(NamedTuple):
    weight: float
    line: int
    text: str


class Grammar:
    """A grammar file, ready to use.

    Args:
        text: The contents of the file.
        source: What error messages call it.

    Attributes:
        language: `ja`, `ko` or `none`.

    Raises:
        InputError: The text has a mistake, or is of a newer format.
    """

    def __init__(self, text: str, source: str = "<grammar>") -> None:
        self.text = text
        self._source = source
        self._file = file = read_grammar(text, source)
        self.language = file.language
        self._dictionary = Dictionary(file)
        self._matcher = Matcher(file.rules)
        # [rule, label]: the arcs of a pair that the rule bears on
        self._bears_on = np.array(
            [
                [
                    rule.relation == "*" or RELATION_OF_NAME.get(rule.relation) == relation
                    for relation in RELATIONS
                ]
                for rule in file.rules
            ],
            dtype=np.float64,
        ).reshape(-1, len(RELATIONS))
        self._makes_arcs = np.array([rule.makes_arcs for rule in file.rules], dtype=bool)
        self._weights = np.array([rule.weight for rule in file.rules])
        self._frames = Frames(file)

    def __reduce__(self) -> tuple[type, tuple[str, str]]:
        return Grammar, (self.text, self._source)

    @staticmethod
    def load(name: str | Path) -> "Grammar":
        """Read a grammar.

        Args:
            name: `ja` or `ko` for a bundled grammar, or the path of a file.

        Returns:
            The grammar.

        Raises:
            InputError: The file cannot be read, or has a mistake.
        """
        return _bundled(name) if name in BUNDLED else Grammar(read_text(name), str(name))

    def features(self, words: Sequence[Word], root: int = 0) -> Features:
        """Describe a bunsetsu by the grammar's `prefix`, `word` and `suffix` statements.

        Args:
            words: The words of the bunsetsu, in order.
            root: The index of its independent word.

        Returns:
            Its feature structure.
        """
        return self._dictionary.features(Phrase(tuple(words), root))

    def delta(
        self,
        dependent: Features | DependencyInformation,
        governor: Features | DependencyInformation,
    ) -> list[Relation]:
        """Hitaka and Yoshida's δ.

        Args:
            dependent: The features or the dependency information of a bunsetsu.
            governor: The same of a later bunsetsu.

        Returns:
            The relations that are possible from the first to the second.
        """
        first, second = (
            bunsetsu
            if isinstance(bunsetsu, Features)
            else self.features(list(dict.fromkeys(filter(None, bunsetsu[:3]))))  # type: ignore[arg-type]
            for bunsetsu in (dependent, governor)
        )
        lacking = self._frames.row(first)[1] + self._frames.row(second)[0] == -np.inf
        found = (
            RELATION_OF_NAME.get(rule.relation, Relation(rule.relation))
            for rule in self._file.rules
            if rule.makes_arcs and match_pair((rule.governor, rule.dependent), (second, first))
        )
        return [
            relation
            for relation in dict.fromkeys(found)
            if relation not in LABEL_OF_RELATION or not lacking[LABEL_OF_RELATION[relation]]
        ]

    def graph(
        self, bunsetsu: Sequence[Features], exclusive_slots: Sequence[str] = EXCLUSIVE_SLOTS
    ) -> Graph:
        """Propose the weighted arcs of one sentence.

        Args:
            bunsetsu: The feature structure of each bunsetsu, in order.
            exclusive_slots: The cases that one bunsetsu may have at most once.

        Returns:
            A graph for any function of `spacy_kakariuke.search`.

        Raises:
            GraphError: There are no bunsetsu.
        """
        return self._graphs([bunsetsu], exclusive_slots)[0]

    def _graphs(
        self,
        sentences: Sequence[Sequence[Features]],
        exclusive_slots: Sequence[str] = EXCLUSIVE_SLOTS,
    ) -> list[Graph]:
        if not sentences or not all(sentences):
            raise GraphError("a graph needs at least one bunsetsu")
        pairs = candidate_pairs(np.cumsum([0, *map(len, sentences)], dtype=np.intp))
        weights = weigh(
            self,
            [structure for sentence in sentences for structure in sentence],
            pairs,
            overlay=False,
        )
        return [
            Graph(
                size,
                pairs.dependents[start:stop],
                pairs.heads[start:stop],
                weights[start:stop],
                RELATIONS,
                exclusive_slots,
            )
            for size, _, start, stop, _ in pairs.sentences.tolist()
        ]

    @cached_property
    def _combiner(self) -> Combiner:
        return Combiner(self._file.morphemes or self._file)

    @cached_property
    def _morpheme_dictionary(self) -> Dictionary:
        return Dictionary(self._file.morphemes or self._file)


def require_language(grammar: Grammar, language: str, is_stored: bool = False) -> None:
    """Before a search over whole bunsetsu. A stored pipeline must open, so it only gets a warning."""
    if grammar.language != language:
        use = {"none": "`kakariuke chart`", "ko": "spacy_kakariuke.load(grammar=...)"}.get(
            grammar.language, "`kakariuke`"
        )
        raise InputError(
            f"its language is `{grammar.language}`, not `{language}`: it is for {use}",
            grammar._source,
        )
    for line, cause in sorted(ignored_over_words(grammar._file)):
        error = InputError(cause, grammar._source, line)
        if not is_stored:
            raise error
        warnings.warn(f"{error}; it is ignored", stacklevel=2)


def applying_rules(
    grammar: Grammar, structures: Sequence[Features], pairs: Pairs
) -> NDArray[np.bool_]:
    is_last = np.zeros(len(structures), dtype=bool)
    is_last[pairs.first_bunsetsu + pairs.sizes - 1] = True
    return grammar._matcher.applying(
        structures, pairs.dependent_rows, pairs.head_rows, is_last[pairs.head_rows]
    )


def unweighted_arcs(
    grammar: Grammar, structures: Sequence[Features], pairs: Pairs, applies: NDArray[np.bool_]
) -> Doubles:
    """Steps 1 and 2: the frames' weights on the arcs that exist, and minus infinity elsewhere."""
    weights = grammar._frames.weigh(structures, pairs)
    weights[applies[:, grammar._makes_arcs] @ grammar._bears_on[grammar._makes_arcs] == 0] = -np.inf
    weights[~_are_candidates(pairs, weights.max(axis=1) > -np.inf, len(structures))] = -np.inf
    return weights


def weigh(grammar: Grammar, structures: Sequence[Features], pairs: Pairs, overlay: bool) -> Doubles:
    """[pair, label]. An overlay makes no arcs: it only weighs, and removes what frames lack."""
    applies = applying_rules(grammar, structures, pairs)
    weights = (
        grammar._frames.weigh(structures, pairs)
        if overlay
        else unweighted_arcs(grammar, structures, pairs, applies)
    )
    table = grammar._weights[:, None] * grammar._bears_on
    for start in range(0, len(weights), _PAIRS_AT_ONCE):
        weights[start : start + _PAIRS_AT_ONCE] += applies[start : start + _PAIRS_AT_ONCE] @ table
    # BLAS adds in an order that depends on the batch, and the last bits would decide ties.
    return weights.round(9, out=weights)


def reasons_for(
    grammar: Grammar,
    applies: NDArray[np.bool_],
    dependent: Features,
    head: Features,
    relation: Relation,
) -> Iterator[Reason]:
    """What makes up one arc's weight. `applies` is the pair's row of `applying_rules`."""
    for index in np.flatnonzero(applies * grammar._bears_on[:, LABEL_OF_RELATION[relation]]):
        rule = grammar._file.rules[index]
        seen = _markers_seen((rule.dependent, dependent), (rule.governor, head))
        yield Reason(rule.weight, rule.line, " ".join(rule.text.split()) + seen)
    predicate, filler = (head, dependent) if relation.case else (dependent, head)
    for slot in grammar._frames.filled(predicate, relation.case or relation.gap, filler):
        condition = f" {slot.filler.features}" if slot.filler else ""
        text = f"frame {lemma_of(predicate)} {slot.case}{condition}"
        yield Reason(slot.weight, slot.line, text + _markers_seen((slot.filler, filler)))


def rule_lines(grammar: Grammar) -> list[int]:
    """The line of the file on which each rule begins."""
    return [rule.line for rule in grammar._file.rules]


def labels_of_rules(grammar: Grammar) -> Doubles:
    """[rule, label]: 1 where the rule bears on arcs with that label."""
    return grammar._bears_on


def statements_of(grammar: Grammar) -> GrammarFile:
    return grammar._file


def _markers_seen(*matched: tuple[Pattern | None, Features]) -> str:
    """Name the marker of each noun whose marker a pattern asked for."""
    seen = [
        f"{min(noun.atoms('compound'), default=lemma_of(noun))} is {'|'.join(sorted(markers))}"
        for pattern, noun in matched
        if pattern and MARKER in pattern.names and (markers := noun.atoms(MARKER))
    ]
    return f"  ({', '.join(seen)})" if seen else ""


def _are_candidates(pairs: Pairs, possible: NDArray[np.bool_], size: int) -> NDArray[np.bool_]:
    """[pair]: whether the head is an ancestor of the dependent in the syntactic tree."""
    heads, allowed = pairs.head_rows.tolist(), possible.tolist()
    bounds = pairs.dependent_rows.searchsorted(np.arange(size + 1)).tolist()
    parents = [size] * size
    candidates = np.zeros(len(heads), dtype=bool)
    for dependent in reversed(range(size)):
        ancestor, found = dependent + 1, []
        for pair in range(bounds[dependent], bounds[dependent + 1]):
            if heads[pair] > ancestor and pair + 1 == bounds[dependent + 1]:
                ancestor = heads[pair]  # the root of a long sentence
            if heads[pair] == ancestor:
                found += [pair] * allowed[pair]
                ancestor = parents[ancestor]
        candidates[found] = True
        if bounds[dependent] < bounds[dependent + 1]:
            # One that nothing can govern must not hide the others' candidates.
            parents[dependent] = heads[found[0]] if found else dependent + 1
    return candidates


@lru_cache(maxsize=len(BUNDLED))
def _bundled(name: str) -> Grammar:
    path = Path(__file__).parent.parent / "data" / f"{name}.grammar"
    return Grammar(path.read_text(encoding="utf-8"), path.name)
