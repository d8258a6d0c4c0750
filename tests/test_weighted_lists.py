"""BL and DL with weights find what enumeration by the paper's own lists finds."""

import random
from collections import Counter, defaultdict
from itertools import combinations, pairwise, product

import numpy as np
import pytest

from spacy_kakariuke._engine.spaced.choice import _windows
from spacy_kakariuke._grammar.grammar import weigh
from spacy_kakariuke._rules.weighted_list import Beam, WeightedParseList, WeightedWord
from spacy_kakariuke._search.weighted_list import heaviest_structure
from spacy_kakariuke.grammar import Grammar
from spacy_kakariuke.rules import BunsetsuParseList, Rules, Word
from spacy_kakariuke.search import DependencyList

SLOTS = {"a": 1, "b": 2, "c": 0}
RULES = """rules 1
independent noun verb
auxiliary ending
particle case topic
word tag=n -> noun
word tag=v -> verb
word tag=e -> ending
word tag=c -> case
word tag=t -> topic
cont noun -> noun case topic
cont case -> topic
cont verb ending -> ending case
termi verb ending case topic
power case topic
"""


def check_dependency_list(chance):
    """Returns whether there was a structure."""
    weights = [
        {reading: chance.uniform(-2, 0) for reading in range(chance.randint(1, 2))}
        for _ in range(chance.randint(2, 5))
    ]
    readings = [[(i, a) for a in own] for i, own in enumerate(weights)]
    arcs = {
        (*first, *second): {
            c: chance.uniform(-2, 2) for c in chance.sample("abc", chance.choice([0, 1, 1, 2]))
        }
        for before, after in combinations(readings, 2)
        for first, second in product(before, after)
    }
    every = {}
    for structure in DependencyList(readings, lambda a, b: arcs[a + b], "ab"):
        used = {d.dependent_reading for d in structure} | {structure[-1].head_reading}
        key = tuple((*d.dependent_reading, *d.head_reading, d.relation) for d in structure)
        every[key] = sum(weights[i][a] for i, a in used) + sum(arcs[k[:4]][k[4]] for k in key)
    found = heaviest_structure(
        weights, lambda *ends: [(c, weight, SLOTS[c]) for c, weight in arcs[ends].items()]
    )
    if not every:
        assert found is None
        return False
    chosen = found.readings
    key = tuple((i, chosen[i], j, chosen[j], c) for i, j, _, _, c in found.dependencies)
    assert (found.weight, every[key]) == pytest.approx((max(every.values()),) * 2)
    return True


def test_dl_finds_the_heaviest_of_all_structures():
    outcomes = Counter(check_dependency_list(random.Random(seed)) for seed in range(300))
    assert min(outcomes[True], outcomes[False]) > 30


def test_a_lone_bunsetsu_takes_its_heaviest_reading():
    assert heaviest_structure([{0: -1.0, 1: -0.5}], None) == (-0.5, [1], [])


def check_parse_list(chance, rules):
    """Returns how many dependency informations there were."""
    text = "".join(chance.choices("あい", k=chance.randint(1, 5)))
    dictionary = {
        surface: [Word(surface, tag) for tag in chance.sample("nvect", chance.randint(1, 3))]
        for surface in ("あ", "い", "あい", "いあ", "ああ")
    }
    weights = {word: chance.uniform(-3, 0) for words in dictionary.values() for word in words}
    transitions = defaultdict(lambda: defaultdict(lambda: chance.uniform(-3, 0)))

    def weight_of(words):
        states = pairwise(["start", *(word.tag for word in words), "end"])
        return sum(map(weights.get, words)) + sum(transitions[a][b] for a, b in states)

    weighted = WeightedParseList(rules, transitions, Beam(10_000, np.inf))

    def words_at(start):
        return [
            (WeightedWord(word, weight, word.tag), weighted.classes(word))
            for word, weight in weights.items()
            if text.startswith(word.surface, start)
        ]

    found = {}
    for weight, words in weighted.structures(len(text), words_at, "start", "end"):
        found.setdefault(rules.information([word.word for word in words]), weight)
    plain = BunsetsuParseList(text, dictionary, rules)
    expected = {i: max(map(weight_of, plain.structures(i))) for i in plain.information()}
    assert found == pytest.approx(expected)
    return len(expected)


def test_bl_finds_the_heaviest_structure_of_each_dependency_information():
    rules = Rules(RULES)
    counts = [check_parse_list(random.Random(seed), rules) for seed in range(150)]
    assert sum(count > 1 for count in counts) > 25


def test_dl_is_given_the_weights_that_the_grammar_gives_a_whole_sentence():
    grammar = Grammar.load("ja")
    noun, verb = Word("車", "名詞-普通名詞", "", "車"), Word("行く", "動詞", "終止形", "行く")
    marks = [Word(p, "助詞-格助詞", "", p) for p in "がをで"] + [Word("、", "補助記号-読点")]
    kinds = [grammar.features([word, mark]) for word in (noun, verb) for mark in marks]
    chance = random.Random(0)
    features = [chance.sample(kinds, 2) for _ in range(5)]
    ends, rows, pairs = _windows(features)
    compared = 0
    for (i, a, j, b), weights in zip(ends, weigh(grammar, rows, pairs, overlay=False), strict=True):
        sentence = [own[{i: a, j: b}.get(k, 0)] for k, own in enumerate(features)]
        graph = grammar.graph(sentence)
        (expected,) = graph.weights[(graph.dependents == i) & (graph.heads == j)]
        if expected.max() > -np.inf:  # or else the syntactic tree has ruled the head out
            assert weights == pytest.approx(expected)
            compared += 1
    assert len(set(ends)) == 40
    assert compared > 20
