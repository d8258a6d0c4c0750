"""Well-formed trees by brute force, sharing no code with the searches."""

import random
from itertools import product

from spacy_kakariuke.search import Arc, Graph, Relation

SLOTS = ("a", "b")
RELATIONS = [Relation(), Relation("P"), Relation(case="a"), Relation(case="b"), Relation(case="free"),
             Relation(gap="a"), Relation(gap="b"), Relation(case="a", gap="b")]  # fmt: skip


def has_crossing(arcs):
    return any(a.dependent < b.dependent < a.head < b.head for a in arcs for b in arcs)


def fills_a_slot_twice(arcs, slots):
    filled = [(arc.head, arc.relation.case) for arc in arcs] + [
        (arc.dependent, arc.relation.gap) for arc in arcs
    ]
    filled = [each for each in filled if each[1] in slots]
    return len(set(filled)) < len(filled)


def spanning_trees(graph):
    arcs = list(graph.arcs())
    return product(*([arc for arc in arcs if arc.dependent == i] for i in range(graph.size - 1)))


def all_trees(graph):
    return [
        t
        for t in spanning_trees(graph)
        if not has_crossing(t) and not fills_a_slot_twice(t, graph.exclusive_slots)
    ]


def score(arcs):
    return sum(arc.weight for arc in arcs)


def random_graph(seed):
    """With missing arcs and gaps; half have ties, and some have no tree."""
    chance = random.Random(seed)
    size = chance.randint(1, 7)
    weight = (lambda: chance.randint(-1, 1)) if seed % 2 else (lambda: chance.gauss(0, 2))
    arcs = [
        Arc(dependent, chance.randint(dependent + 1, size - 1), weight(), chance.choice(RELATIONS))
        for dependent in range(size - 1)
        for _ in range(chance.randint(1, 5))
    ]
    return Graph.from_arcs(size, arcs, SLOTS)


def complete_graph(size, weight=lambda dependent, head: 0.0, relations=(Relation(),)):  # noqa: B008
    arcs = [Arc(d, h, weight(d, h), r) for h in range(size) for d in range(h) for r in relations]
    return Graph.from_arcs(size, arcs, SLOTS)
