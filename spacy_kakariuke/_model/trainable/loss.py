"""The small model's loss on a batch of targets.

Starts and labels have a cross-entropy each. Heads have that of a distribution over whole trees, whose
gradient is the model's marginals less the target's; so the marginals are what is trained.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ..._core.arrays import Floats, Ints
from ..._search.chart import UNLABELLED, Charts
from ..._search.pairs import candidate_pairs
from ..scorer import Grouping
from .network import Inputs, Network
from .targets import Targets

# A wrong boundary loses two or three arcs.
_START_WEIGHT = 4


class TargetArrays(NamedTuple):
    """A sentence's targets in the form that the network reads, so that it is prepared once for all epochs."""

    rows: Ints  # [word, feature]
    starts: Floats
    first_words: Ints
    roots: Ints
    heads: Floats  # [candidate pair]
    label_pairs: Ints  # the pairs whose label is taught
    labels: Floats


def prepare(targets: Targets, rows: Ints, roots: Ints) -> TargetArrays:
    """`rows` are the words' features in the embedding, and `roots` each bunsetsu's root word."""
    pairs = candidate_pairs(np.array([0, len(targets.heads)], dtype=np.intp))
    heads = targets.heads[pairs.dependents, pairs.heads]
    likeliest = (heads > 0) & (pairs.heads == targets.heads.argmax(axis=1)[pairs.dependents])
    labels = targets.labels[pairs.dependents[likeliest]]
    return TargetArrays(
        rows, targets.starts, targets.first_words, roots, heads, np.flatnonzero(likeliest), labels
    )


def _bounds(sizes: Sequence[int]) -> Ints:
    return np.cumsum([0, *sizes], dtype=np.intp)


def _join(parts: Sequence[Ints], bounds: Ints) -> Ints:
    return np.concatenate(parts) + np.repeat(bounds[:-1], [len(part) for part in parts])


def backpropagate(
    network: Network, batch: Sequence[TargetArrays], drop: float, with_arcs: bool = True
) -> float:
    """Add the batch's gradients to the network's, and return its loss."""
    rows, starts, first_words, roots, heads, label_pairs, labels = zip(*batch, strict=True)
    bounds = _bounds([len(of_sentence) for of_sentence in rows])
    inputs = Inputs(np.concatenate(rows, dtype=np.intp), bounds, drop=drop)
    if with_arcs:
        word_bounds = np.append(_join(first_words, bounds), bounds[-1])
        grouping = Grouping(
            word_bounds, _join(roots, bounds), _bounds([len(of_sentence) for of_sentence in roots])
        )
        pairs = candidate_pairs(grouping.bounds)
        inputs = inputs._replace(grouping=grouping, pairs=pairs)
    (start_scores, scores), backprop = network.model.begin_update(inputs)

    wanted = np.concatenate(starts)
    d_starts = 0.5 * np.tanh(0.5 * start_scores) + 0.5 - wanted
    losses = np.logaddexp(0, start_scores) - wanted * start_scores
    d_starts[bounds[:-1]] = losses[bounds[:-1]] = 0  # a sentence's first word has no choice
    d_starts *= _START_WEIGHT
    loss = _START_WEIGHT * float(losses.sum())
    d_scores = None
    if with_arcs:
        d_scores = np.zeros_like(scores)
        weights = scores[:, :1].astype(np.float64)
        marginals = Charts(
            pairs.sentences, pairs.dependents, pairs.heads, weights, UNLABELLED
        ).marginals()
        wanted = np.concatenate(heads)
        taught = (
            np.bincount(pairs.dependent_rows, wanted)[pairs.dependent_rows]
            if len(wanted)
            else wanted
        )
        d_scores[:, 0] = taught * marginals - wanted
        loss -= float(wanted @ np.log(marginals + 1e-12))

        chosen, wanted = (
            _join(label_pairs, _bounds([len(of_sentence) for of_sentence in heads])),
            np.concatenate(labels),
        )
        logits = scores[chosen, 1:] - scores[chosen, 1:].max(axis=1, keepdims=True)
        logits -= np.log(np.exp(logits).sum(axis=1, keepdims=True))
        d_scores[chosen, 1:] = np.exp(logits) * wanted.sum(axis=1, keepdims=True) - wanted
        loss -= float((wanted * logits).sum())
    backprop((d_starts, d_scores))
    return loss
