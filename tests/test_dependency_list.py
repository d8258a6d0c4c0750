import random
from collections import Counter
from itertools import islice, product

from oracle import has_crossing

from spacy_kakariuke._search.dependency_list import Dependency
from spacy_kakariuke.search import DependencyList


def structures(readings, delta, exclusive):
    for chosen in product(*readings):
        links = [
            [
                Dependency(i, j, chosen[i], chosen[j], c)
                for j in range(i + 1, len(chosen))
                for c in delta[chosen[i], chosen[j]]
            ]
            for i in range(len(chosen) - 1)
        ]
        for tree in product(*links):
            slots = [(link.head, link.relation) for link in tree if link.relation in exclusive]
            if not has_crossing(tree) and len(set(slots)) == len(slots):
                yield tree


def test_agrees_with_enumeration():
    outcomes = Counter()
    for seed in range(400):
        chance = random.Random(seed)
        most = 1 + seed % 2  # one reading each takes step 3'
        readings = [
            chance.sample("pqrs", chance.randint(1, most)) for _ in range(chance.randint(2, 6))
        ]
        delta = {
            pair: chance.sample("abc", chance.choice([0, 1, 1, 2]))
            for pair in product("pqrs", repeat=2)
        }
        exclusive = chance.choice(["abc", "a"])
        found = DependencyList(
            readings,
            lambda a, b, delta=delta: delta[a, b],
            None if exclusive == "abc" else exclusive,
        )
        expected = Counter(structures(readings, delta, exclusive))
        assert Counter(found) == expected
        assert found.structure() in (expected or [None])
        outcomes[bool(expected)] += 1
    assert min(outcomes.values()) > 30


def test_a_bunsetsu_is_read_the_same_way_as_dependent_and_as_governor():
    delta = {("x", "noun"): ["of"], ("verb", "y"): ["and"]}
    assert (
        DependencyList(
            [["x"], ["noun", "verb"], ["y"]], lambda a, b: delta.get((a, b), [])
        ).structure()
        is None
    )


def test_structures_are_lazy_and_need_no_recursion():
    found = DependencyList([["x"]] * 1100, lambda a, b: ["of"], exclusive=())
    assert [len(each) for each in islice(found, 2)] == [1099, 1099]
