import math
import random
from collections import Counter

import numpy as np
import pytest
from conftest import run_python
from oracle import (
    RELATIONS,
    SLOTS,
    all_trees,
    complete_graph,
    fills_a_slot_twice,
    has_crossing,
    random_graph,
    score,
)

from spacy_kakariuke._search import chart as _chart
from spacy_kakariuke._search.batch_kernel import take_heaviest
from spacy_kakariuke._search.pairs import candidate_pairs
from spacy_kakariuke.errors import ConstraintError, GraphError, NoTreeError
from spacy_kakariuke.search import (
    Arc,
    Fix,
    Forbid,
    Forest,
    Graph,
    Relation,
    best_tree,
    constrain,
    marginals,
    n_best,
)

SEEDS = range(300)


def catalan(n):
    return math.comb(2 * n, n) // (n + 1)


def expected_marginals(trees):
    best = max(map(score, trees))
    totals = Counter()
    for tree in trees:
        totals.update({(arc.dependent, arc.head): math.exp(score(tree) - best) for arc in tree})
    return {
        pair: total / sum(math.exp(score(t) - best) for t in trees)
        for pair, total in totals.items()
    }


def check_against(graph, trees):
    forest = Forest(graph)
    listed = list(forest)
    assert forest.count() == len(trees)
    assert Counter(tree.arcs for tree in listed) == Counter(trees)
    assert [tree.score for tree in listed] == pytest.approx(sorted(map(score, trees), reverse=True))
    assert best_tree(graph) == listed[0]
    assert n_best(graph, 3) == listed[:3]
    expected = expected_marginals(trees)
    for pair, probability in marginals(graph).items():
        assert probability == pytest.approx(expected.get(pair, 0), abs=1e-9)


def test_the_oracle_counts_catalan_numbers():
    assert [len(all_trees(complete_graph(n + 1))) for n in range(8)] == [
        catalan(n) for n in range(8)
    ]


def test_chart_forest_and_marginals_agree_with_enumeration():
    without_tree = 0
    for graph in map(random_graph, SEEDS):
        if trees := all_trees(graph):
            check_against(graph, trees)
            continue
        without_tree += 1
        assert (Forest(graph).count(), n_best(graph, 5)) == (0, [])
        for search in (best_tree, marginals):
            with pytest.raises(NoTreeError):
                search(graph)
    assert 5 < without_tree < 150


def test_the_heaviest_arcs_are_taken_only_when_they_are_the_one_best_tree():
    chance, settled = np.random.default_rng(0), 0
    for seed in range(60):
        bounds = np.cumsum([0, *chance.integers(1, 7, 4)], dtype=np.intp)
        pairs = candidate_pairs(bounds)
        weights = chance.normal(size=len(pairs.heads)).round(seed % 3)  # some tie
        weights[chance.random(len(weights)) < 0.1] = -np.inf
        chosen = np.empty((bounds[-1], 2), dtype=np.intp)
        left = take_heaviest(pairs.sentences, pairs.heads, weights, chosen)
        for s, (size, _, start, end, first) in enumerate(pairs.sentences.tolist()):
            *taken, root = chosen[first : first + size, 0].tolist()
            assert root == -1
            if s in left:
                assert set(taken) == {-1}
                continue
            arcs = {
                pair: Arc(int(pairs.dependents[pair]), int(pairs.heads[pair]), weights[pair])
                for pair in range(start, end)
                if weights[pair] > -np.inf
            }
            best, *others = sorted(
                all_trees(Graph.from_arcs(size, arcs.values())), key=score, reverse=True
            )
            assert best == tuple(arcs[pair] for pair in taken)
            assert all(score(other) < score(best) for other in others)
            settled += size > 3
    assert settled > 20


def test_marginals_survive_weights_that_overflow_a_double():
    for graph in map(random_graph, range(0, 120, 2)):
        graph = graph.with_weights(graph.weights * 900)
        if trees := all_trees(graph):
            check_against(graph, trees)


def test_the_long_chart_holds_exactly_the_trees_within_reach(monkeypatch):
    monkeypatch.setattr(_chart, "EXACT_LIMIT", 3)
    monkeypatch.setattr(_chart, "LONG_REACH", 2)

    def within_reach(tree):
        first = list(range(len(tree) + 1))
        for arc in tree:
            first[arc.head] = min(first[arc.head], first[arc.dependent])
        spans = [(first[a.dependent], a.head) for a in tree] + [(a.dependent, a.head) for a in tree]
        near = all(a.head - a.dependent <= 2 or a.head == len(tree) for a in tree)
        return near and all(
            head - start <= 2 or start == 0 or head == len(tree) for start, head in spans
        )

    for seed in range(6):
        chance = random.Random(seed)
        graph = complete_graph(8, lambda d, h, chance=chance: chance.gauss(0, 1))
        check_against(graph, list(filter(within_reach, all_trees(graph))))
        assert best_tree(graph).status == "approximate"


def test_count_is_exact_past_a_double():
    assert Forest(complete_graph(40, relations=RELATIONS[:2])).count() == catalan(39) * 2**39


def test_equal_weights_attach_each_bunsetsu_to_the_next():
    assert best_tree(complete_graph(5)).heads == [1, 2, 3, 4, -1]


def test_a_gap_fills_a_slot():
    arcs = [
        Arc(0, 1, 5, Relation(case="ヲ")),
        Arc(0, 1, 0, Relation(case="ガ")),
        Arc(1, 2, 9, Relation(gap="ヲ")),
        Arc(1, 2, 0),
    ]
    assert best_tree(Graph.from_arcs(3, arcs)).arcs == (arcs[1], arcs[2])


@pytest.mark.parametrize(("size", "status"), [(128, "optimal"), (5000, "approximate")])
def test_long_sentences_get_well_formed_trees(size, status):
    pairs = candidate_pairs(np.array([0, size]))
    weights = np.random.default_rng(0).normal(size=(len(pairs.heads), 3))
    graph = Graph(size, pairs.dependents, pairs.heads, weights, RELATIONS[::2][:3], SLOTS)
    best, second = n_best(graph, 2)
    assert best.status == status and best.score >= second.score and best != second
    for tree in (best, second):
        assert not fills_a_slot_twice(tree.arcs, SLOTS)
        assert all(max(tree.heads[a.dependent : a.head]) == a.head for a in tree.arcs)
    totals = np.bincount(pairs.dependents, list(marginals(graph).values()))
    np.testing.assert_allclose(totals, 1, atol=1e-6)


def test_a_long_graph_whose_only_tree_is_out_of_reach_is_still_solved():
    arcs = [Arc(i, 70 if i == 10 else i + 1) for i in range(149)]
    assert best_tree(Graph.from_arcs(150, arcs)).arcs == tuple(arcs)


@pytest.mark.parametrize(
    ("arc", "message"),
    [
        (Arc(0, 1, math.nan), "0 -> 1 has a weight that is NaN"),
        (Arc(0, 1, math.inf), "infinite"),
        (Arc(2, 1), "2 -> 1 does not point right"),
        (Arc(1, 1), "does not point right"),
        (Arc(0, 3), "leaves the 3 bunsetsu"),
        (Arc(-1, 1), "leaves the 3 bunsetsu"),
    ],
)
def test_bad_arcs_are_named(arc, message):
    with pytest.raises(GraphError, match=message):
        Graph.from_arcs(3, [Arc(0, 1), Arc(1, 2), arc])


def test_constraints_agree_with_enumeration():
    clashes = 0
    for seed in SEEDS:
        graph, chance = random_graph(seed), random.Random(seed)
        if graph.size < 3 or not (trees := all_trees(graph)):
            continue
        picked = chance.sample(list(graph.arcs()), 2)
        given = [
            chance.choice([Fix, Forbid])(
                a.dependent,
                *chance.choice([(a.head, None), (None, a.relation), (a.head, a.relation)]),
            )
            for a in picked
        ]

        def holds(each, tree):
            arc = tree[each.dependent]
            return (
                each.head in (None, arc.head) and each.relation in (None, arc.relation)
            ) == isinstance(each, Fix)

        if kept := [tree for tree in trees if all(holds(each, tree) for each in given)]:
            check_against(constrain(graph, given), kept)
        else:
            clashes += 1
            pytest.raises(ConstraintError, constrain, graph, given)
    assert clashes > 5


def test_a_clash_names_only_the_constraints_that_clash():
    given = [Fix(0, 2, name="first"), Fix(3, 4, name="innocent"), Fix(1, 3, name="second")]
    with pytest.raises(ConstraintError, match=r"satisfies first and second$"):
        constrain(complete_graph(5), given)
    assert has_crossing([Arc(0, 2), Arc(1, 3)])


def test_search_rules_and_grammar_work_without_spacy():
    code = """
import sys
sys.modules["spacy"] = sys.modules["thinc"] = None
from spacy_kakariuke import grammar, rules, search
print(search.best_tree(search.Graph.from_arcs(2, [search.Arc(0, 1)])).heads)
"""
    assert run_python(code) == "[1, -1]\n"
