"""Teach the argument scorer on the bunsetsu and trees that the parser itself finds in gold sentences."""

from bisect import bisect_left
from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from .._core.arrays import Doubles, Floats, Ints
from .._core.labels import CASES, OUTSIDE
from .._document.meaning.meanings import Meanings, bundled_meanings
from .._document.sentence import Sentence
from .._engine.arguments.candidates import Candidates
from .._engine.arguments.finder import compete, describe_pairs
from .._engine.bunsetsu.grouper import Grouper
from .._engine.bunsetsu.grouping import Groups
from .._engine.settings import Settings
from .._engine.tokens.segmenter import SudachiSegmenter
from .._engine.trees.finder import TreeFinder
from .._model.argument_weights import (
    COMPOUND,
    LABELS,
    PARTICLE,
    ArgumentInputs,
    ArgumentWeights,
    word_key,
)
from .._model.model import Model
from .._model.trainable.arguments import ArgumentNetwork
from .._model.trainable.layers import dropout_mask

NOISE = 0.75  # as `ArgumentLearner.read` describes
_LEAST_COUNT = 10
_LABEL_OF_CASE = {case: label for label, case in enumerate(CASES)}


class ArgumentBatch(NamedTuple):
    candidates: Candidates
    inputs: ArgumentInputs
    targets: Floats  # [pair, label]: 1, 0, or NaN where either is right or nothing is known


class ArgumentLearner:
    """It starts from the model's argument scorer if `keep` is true and there is one."""

    def __init__(
        self,
        model: Model,
        golds: Sequence[Sentence],
        keep: bool,
        seed: int = 0,
        meanings: Meanings | None = None,
    ) -> None:
        self.model, self._meanings = model, meanings or bundled_meanings()
        self._segmenter, self._finder = SudachiSegmenter(), TreeFinder(model)
        self._grouper = Grouper(model, Settings(split_sentences=False))
        weights = model.weights
        start = (keep and weights.arguments) or ArgumentWeights({}, self._frequent_words(golds))
        self.network = ArgumentNetwork(start, weights.sizes.argument_depth, seed)

    def _frequent_words(self, golds: Sequence[Sentence]) -> list[str]:
        counts: Counter[str] = Counter()
        for first in range(0, len(golds), 500):
            tokens = self._segmenter.tokens([gold.text for gold in golds[first : first + 500]])
            counts.update(word_key(entry.word) for entry in tokens.table.entries)
        return sorted(key for key, count in counts.items() if count >= _LEAST_COUNT)

    def read(self, golds: Sequence[Sentence], noise: float = 0.0) -> ArgumentBatch | None:
        """None if they have no words.

        The tree network has seen its training set, and is nearly always right on it. So up to the
        share `noise` of its word vectors' numbers are dropped, to make its trees err as on new text.
        """
        groups = self._grouper.group(self._segmenter.tokens([gold.text for gold in golds]))
        if not groups.table.size:
            return None
        scorer = self.model.scorer
        clean = groups.encode(scorer)
        if noise:
            mask = dropout_mask(clean.vectors.shape, noise * np.random.random() ** 0.5)
            groups.encoded = (scorer, clean._replace(vectors=clean.vectors * mask))
        tree = self._finder.find(groups).tree()
        groups.encoded = (scorer, clean)
        candidates, inputs = describe_pairs(
            groups, tree, self.model, self._meanings, self.network.vocabulary
        )
        targets = self._targets(golds, groups, inputs.pairs, candidates)
        return ArgumentBatch(candidates, inputs, targets)

    def _targets(
        self, golds: Sequence[Sentence], groups: Groups, pairs: Ints, candidates: Candidates
    ) -> Floats:
        table, bounds = groups.table, groups.grouping.bounds.tolist()
        compound, verbs = candidates.compound_nouns()
        is_sure = candidates.predicates() == 1
        targets = np.full((len(pairs), LABELS), np.nan, np.float32)
        runs = pairs[:, 0].searchsorted(np.arange(table.size + 1)).tolist()
        fillers, compound_cases = pairs[:, 1].tolist(), self._meanings.particle_cases
        for text, gold in enumerate(golds):
            own = range(bounds[table.text_bounds[text]], bounds[table.text_bounds[text + 1]])
            offset, ends = table.tokens.text_offsets[text], [chunk.end for chunk in gold.chunks]
            # A bunsetsu stands for the gold one that holds its last character.
            owners = {b: min(bisect_left(ends, table.end(b) - offset), len(ends) - 1) for b in own}
            standing_for: dict[int | str, list[int]] = {
                name: [table.size + number] for number, name in enumerate(OUTSIDE)
            }
            for bunsetsu, owner in owners.items():
                standing_for.setdefault(owner, []).append(bunsetsu)
            for bunsetsu, owner in owners.items():
                chunk, first, end = gold.chunks[owner], runs[bunsetsu], runs[bunsetsu + 1]
                may_be_particle = compound[bunsetsu - 1] and verbs[bunsetsu - 1] == bunsetsu
                # What the corpus takes for a plain noun teaches only that a doubtful one is no predicate.
                is_known = chunk.is_predicate or chunk.arguments or may_be_particle
                if first == end or (is_sure[bunsetsu] and not is_known):
                    continue
                pair_of = dict(zip(fillers[first:end], range(first, end), strict=True))
                targets[first:end] = 0
                if may_be_particle:
                    targets[pair_of[bunsetsu - 1], PARTICLE] = not chunk.arguments
                wanted = []
                for argument in chunk.arguments if chunk.is_predicate or is_sure[bunsetsu] else ():
                    label = _LABEL_OF_CASE.get(argument.case, COMPOUND)
                    if label == COMPOUND and argument.case not in compound_cases:
                        continue
                    for mention in argument.answers:
                        for filler in standing_for.get(mention, ()):
                            if filler in pair_of:
                                targets[pair_of[filler], label] = np.nan
                    annotated = standing_for.get(argument.answers[0], [-1])[-1]
                    if argument.is_required and annotated in pair_of:
                        wanted.append((pair_of[annotated], label))
                for place in wanted:
                    targets[place] = 1
        return targets

    def odds(self, batch: ArgumentBatch) -> Doubles:
        own, rivals = compete(batch.candidates, self.network.score(batch.inputs)[0])
        return own / rivals

    def learn(self, golds: Sequence[Sentence], drop: float, noise: float) -> float:
        """Add to the network's gradients, and return the loss: the sum of binary cross-entropies."""
        batch = self.read(golds, noise)
        if batch is None or not len(batch.targets):
            return 0.0
        scores, backprop = self.network.score(batch.inputs, drop)
        own, rivals = compete(batch.candidates, scores)
        errors = np.nan_to_num(own / (own + rivals) - batch.targets)
        # A score also lowers the odds of each of its rivals.
        of_rivals = np.empty_like(errors)
        batch.candidates.sum_rivals(errors / rivals, of_rivals)
        backprop(((errors - own * of_rivals) / len(golds)).astype(np.float32))
        return float(-np.log(np.maximum(1 - np.abs(errors), 1e-9)).sum())
