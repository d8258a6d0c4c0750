"""The search over BILOU tags, against a list of every sequence of tags."""

import itertools
import math

import numpy as np
import pytest

from spacy_kakariuke._learning.entities import allowed_tags
from spacy_kakariuke._learning.spans import NOTHING, Annotated, Span
from spacy_kakariuke._search.bilou import BEGIN, INSIDE, LAST, UNIT, best_spans, sum_paths


def spans_of(tags, outside):
    """None unless the tags spell a set of spans."""
    spans, opened = [], None
    for word, tag in enumerate(tags):
        kind, place = divmod(tag, 4)
        goes_on = tag != outside and place in (INSIDE, LAST)
        if goes_on != (opened is not None) or (goes_on and opened[1] != kind):
            return None
        if tag != outside and place in (BEGIN, UNIT):
            opened = (word, kind)
        if tag != outside and place in (LAST, UNIT):
            spans.append([opened[0], word, kind])
            opened = None
    return None if opened else spans


def every_path(words, types):
    for tags in itertools.product(range(4 * types + 1), repeat=words):
        if (spans := spans_of(tags, 4 * types)) is not None:
            yield list(tags), spans


def test_the_oracle_counts_the_sets_of_spans():
    # With one type, they are every second Fibonacci number.
    assert [len(list(every_path(words, 1))) for words in range(1, 6)] == [2, 5, 13, 34, 89]


def random_batch(seed):
    random = np.random.default_rng(seed)
    types = int(random.integers(1, 3))
    bounds = np.cumsum([0, *random.integers(1, 7 - types, 3)]).astype(np.intp)
    scores = random.normal(0, 3, (bounds[-1], 4 * types + 1)).astype(np.float32)
    scores[:, -1] = 0
    return random, types, bounds, scores


@pytest.mark.parametrize("seed", range(25))
def test_the_best_spans_are_the_best_of_all(seed):
    _, types, bounds, scores = random_batch(seed)
    expected = []
    for first, end in itertools.pairwise(bounds):
        _, spans = max(
            every_path(end - first, types),
            key=lambda path, rows=range(first, end): scores[rows, path[0]].sum(dtype=float),
        )
        expected += [[first + start, first + last, kind] for start, last, kind in spans]
    assert best_spans(scores, bounds, types).tolist() == expected


def test_on_a_tie_a_word_stays_outside():
    assert not len(best_spans(np.zeros((3, 8), np.float32), np.array([0, 3], np.intp), 2))


@pytest.mark.parametrize("seed", range(25))
def test_the_probabilities_are_sums_over_all_allowed_paths(seed):
    random, types, bounds, scores = random_batch(seed)
    weights = np.exp(scores.astype(float))
    weights[:, :-1] *= random.random((len(scores), 4 * types)) < 0.7
    expected, logarithm = np.zeros_like(weights), 0.0
    for first, end in itertools.pairwise(bounds):
        rows, total = range(first, end), 0.0
        for tags, _ in every_path(end - first, types):
            total += (weight := weights[rows, tags].prod())
            expected[rows, tags] += weight
        expected[rows] /= total
        logarithm += math.log(total)
    shares = np.empty_like(weights)
    assert sum_paths(weights, bounds, shares) == pytest.approx(logarithm)
    np.testing.assert_allclose(shares, expected, atol=1e-12)


def test_a_long_sentence_of_large_scores_does_not_overflow():
    weights = np.exp(np.random.default_rng(0).uniform(-40, 40, (2000, 9)))
    shares = np.empty_like(weights)
    assert math.isfinite(sum_paths(weights, np.array([0, 2000], np.intp), shares))
    np.testing.assert_allclose(shares.sum(axis=1), 1)


@pytest.mark.parametrize(
    ("spans", "unjudged", "expected"),
    [
        ([], (), [[]]),
        ([(0, 4, ("B",))], (), [[[0, 1, 1]]]),
        ([(0, 4, ("A", "B"))], (), [[[0, 1, 0]], [[0, 1, 1]]]),
        ([(0, 6, ("A", NOTHING))], (), [[], [[0, 2, 0]]]),
        ([(2, 4, ())], (), [[], [[1, 1, 0]], [[1, 1, 1]]]),
        ([(0, 4, ("A",))], ("B",), [[[0, 1, 0]], [[0, 1, 0], [2, 2, 1]]]),
        ([(2, 3, ("A",))], (), [[]]),  # a part of a word
        ([(0, 6, ("A",)), (2, 4, ("B",))], (), [[[0, 2, 0]]]),  # one inside another
    ],
)
def test_a_partial_answer_allows_just_the_paths_that_agree_with_it(spans, unjudged, expected):
    example = Annotated("aabbcc", tuple(Span(*span) for span in spans), unjudged)
    places, bounds = np.array([[0, 2], [2, 4], [4, 6]]), np.array([0, 3])
    allowed = allowed_tags([example], places, bounds, ["A", "B"])
    found = [spans for tags, spans in every_path(3, 2) if allowed[range(3), tags].all()]
    assert sorted(found) == expected
