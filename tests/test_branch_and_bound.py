import random
from itertools import combinations, product

import pytest
from oracle import all_trees, complete_graph, has_crossing, random_graph, score, spanning_trees

from spacy_kakariuke._search.branch_and_bound import Search
from spacy_kakariuke._search.feasible import ArcSets
from spacy_kakariuke.errors import NoTreeError
from spacy_kakariuke.search import Arc, Forest, Graph, Relation, best_tree, branch_and_bound, cross

# Section 3.3: watashi-ha kare-ga tukue-wo katta mise-ni utta
WATASHI, KARE, TUKUE, KATTA, MISE, UTTA = range(6)
EXAMPLE = {
    "a": Arc(TUKUE, KATTA, 40, Relation(case="ob")),
    "b": Arc(TUKUE, UTTA, 10, Relation(case="ob")),
    "c": Arc(KARE, UTTA, 35, Relation(case="ag")),
    "d": Arc(KARE, KATTA, 20, Relation(case="ag")),
    "e": Arc(MISE, UTTA, 30, Relation(case="tg")),
    "f": Arc(WATASHI, UTTA, 30, Relation(case="ag")),
    "g": Arc(WATASHI, KATTA, 15, Relation(case="ag")),
    "h": Arc(WATASHI, KATTA, 0, Relation(case="ob")),
    "i": Arc(WATASHI, UTTA, 0, Relation(case="ob")),
    "j": Arc(KATTA, MISE, 20, Relation(gap="ob")),
    "k": Arc(KATTA, MISE, 20, Relation(gap="ag")),
    "l": Arc(KATTA, MISE, 10, Relation(gap="lc")),
}


def test_hirakawas_example():
    graph = Graph.from_arcs(6, EXAMPLE.values(), ("ag", "ob", "tg", "lc"))
    sets = ArcSets(graph.arcs(), lambda a, b: cross(a, b) or graph.share_slot(a, b))
    everything = [(1 << len(group)) - 1 for group in sets.groups]
    assert Search(sets, safe_penalty=False).bound(everything)[0] == 155
    first = {
        group[rank]
        for group, rank in zip(sets.groups, sets.feasible(everything, (), 99), strict=True)
    }
    assert first == {EXAMPLE[name] for name in "aceik"}
    assert Forest(graph).count() == 4
    for tree in (branch_and_bound(graph), best_tree(graph)):
        assert (tree.score, set(tree.arcs)) == (130, {EXAMPLE[name] for name in "adefl"})


@pytest.mark.parametrize(("safe_penalty", "share"), list(product([True, False], repeat=2)))
def test_agrees_with_enumeration(safe_penalty, share):
    for graph in map(random_graph, range(300)):
        if trees := all_trees(graph):
            tree = branch_and_bound(graph, safe_penalty=safe_penalty, share_solutions=share)
            assert tree.arcs in trees and tree.status == "optimal"
            assert tree.score == pytest.approx(max(map(score, trees)))
        else:
            with pytest.raises(NoTreeError):
                branch_and_bound(graph, safe_penalty=safe_penalty, share_solutions=share)


def test_any_restriction_on_pairs():
    for seed in range(300):
        graph, chance = random_graph(seed), random.Random(seed)
        banned = {
            frozenset(pair) for pair in combinations(graph.arcs(), 2) if chance.random() < 0.25
        }

        def conflicts(a, b, banned=banned):
            return frozenset((a, b)) in banned

        trees = [
            t
            for t in spanning_trees(graph)
            if not any(conflicts(*pair) for pair in combinations(t, 2))
        ]
        sets = ArcSets(graph.arcs(), conflicts)
        assert (
            sets.feasible([(1 << len(g)) - 1 for g in sets.groups], (), 10**6) is not None
        ) == bool(trees)
        if trees:
            assert branch_and_bound(graph, conflicts).score == pytest.approx(max(map(score, trees)))
        else:
            pytest.raises(NoTreeError, branch_and_bound, graph, conflicts)


def test_the_jump_back_remembers_earlier_conflicts():
    """The last group fails because of both others. Fig. 4 goes back to the second, and gives up."""
    first, other_first, second = Arc(0, 1, 9), Arc(0, 2, 1), Arc(1, 2, 8)
    third, other_third = Arc(2, 3, 7), Arc(2, 3, 6, Relation("P"))
    banned = [{first, third}, {second, other_third}]
    sets = ArcSets([first, other_first, second, third, other_third], lambda a, b: {a, b} in banned)
    assert sets.feasible([3, 1, 3], (), 99) == [1, 0, 0]


def test_a_spent_budget_gives_the_best_tree_so_far():
    chance = random.Random(0)
    graph = complete_graph(14, lambda d, h: chance.gauss(0, 1))
    tree = branch_and_bound(graph, budget=3)
    assert tree.status == "approximate" and tree.partial_problems <= 3
    assert not has_crossing(tree.arcs) and tree.score <= best_tree(graph).score
