"""The choices that make a batch's base phrases, each with its features.

Words, bunsetsu and base phrases are numbered through the batch.
"""

from typing import NamedTuple

import numpy as np

from ..._core.arrays import Floats, Ints
from ..._model.base_phrases import (
    ARC_TEMPLATES,
    BOUNDARY_TEMPLATES,
    IS_CONTENT,
    IS_MARK,
    TRAITS,
    features_of,
    named_traits,
    traits_of,
)
from ..analysis import Analysis

# The kinds of arc: inside a bunsetsu, of type D or P; and out of it, of the bunsetsu's own type
INNER, PARALLEL, OUTER = range(3)
_REACH = 6  # how many phrases can be one's head, so that a long compound takes linear time


class Arcs(NamedTuple):
    """Candidates, in the order of their dependents. A phrase that has only one is left out."""

    dependents: Ints
    heads: Ints
    kinds: Ints
    features: Ints


class Choices:
    """Of an analysis that has a bunsetsu."""

    def __init__(self, analysis: Analysis) -> None:
        lexicon, ids, _ = analysis.groups.batch.words
        traits = lexicon.column(traits_of)[ids]
        self._traits = np.vstack([traits, np.zeros_like(traits[:1])])  # word -1 stands for none
        self.bounds = analysis.groups.grouping.word_bounds
        self.heads, self._labels = analysis.trees.tree()
        self.word_starts = analysis.groups.batch.word_starts
        self.owners = np.repeat(np.arange(len(self.heads)), np.diff(self.bounds))  # of each word

    def boundaries(self) -> tuple[Ints, Ints]:
        """The words that may start a base phrase but do not start a bunsetsu, and their features."""
        words = np.flatnonzero(self.owners[1:] == self.owners[:-1]) + 1
        first, end = self.bounds[self.owners[words]], self.bounds[self.owners[words] + 1]
        places = {
            str(step): np.where((first <= words + step) & (words + step < end), words + step, -1)
            for step in range(-2, 3)
        }
        contents = np.append(0, self._traits[:, IS_CONTENT].cumsum())
        seen = np.minimum(contents[words] - contents[first], 3)
        values = named_traits(self._traits, places) | {"seen": seen}
        return words, features_of(BOUNDARY_TEMPLATES, values)

    def divide(self, weights: Floats) -> Ints:
        """Each phrase's first word. Marks alone make no phrase, unless they make a bunsetsu."""
        words, features = self.boundaries()
        words = words[weights[features].sum(axis=0, dtype=float) > 0]
        seen = np.append(0, np.cumsum(1 - self._traits[:, IS_MARK]))  # before each word
        first, end = self.bounds[self.owners[words]], self.bounds[self.owners[words] + 1]
        end = np.minimum(end, np.append(words[1:], self.bounds[-1]))
        are_kept = (seen[first] < seen[words]) & (seen[words] < seen[end])
        return np.sort(np.append(self.bounds[:-1], words[are_kept]))

    def _last_words(self, is_wanted: Ints, firsts: Ints, lasts: Ints) -> Ints:
        """Of each phrase, the last word that is wanted, or else its last."""
        found = np.maximum.accumulate(np.where(is_wanted, np.arange(len(is_wanted)), -1))[lasts]
        return np.where(found >= firsts, found, lasts)

    def last_phrases(self, firsts: Ints) -> Ints:
        """Of each bunsetsu."""
        return firsts.searchsorted(self.bounds[1:]) - 1

    def _pairs(self, firsts: Ints) -> tuple[Ints, Ints, Ints]:
        owners, last_of = self.owners[firsts], self.last_phrases(firsts)
        own, step = np.arange(len(firsts))[:, None], np.arange(_REACH)
        last, target = last_of[owners][:, None], self.heads[owners][:, None]
        inner = np.where(step + 1 < _REACH, own + 1 + step, last)
        outer = last_of[target] - step
        is_inner = own + 1 + step <= last
        is_outer = (own == last) & (target >= 0) & (owners[outer.clip(0)] == target) & (outer > own)
        is_outer &= is_outer[:, 1:2]
        dependents, columns = np.nonzero(np.hstack([is_inner, is_inner, is_outer]))
        return dependents, np.hstack([inner, inner, outer])[dependents, columns], columns // _REACH

    def arcs(self, firsts: Ints) -> Arcs:
        """`firsts` has each phrase's first word. Phrases that are given may share a word."""
        dependents, heads, kinds = self._pairs(firsts)
        owners, traits = self.owners[firsts], self._traits
        lasts = np.maximum(np.append(firsts[1:], self.bounds[-1]) - 1, firsts)
        contents = self._last_words(traits[:, IS_CONTENT], firsts, lasts)
        endings = self._last_words(1 - traits[:, IS_MARK], firsts, lasts)
        is_joined = owners[1:] == owners[:-1]
        following = np.append(np.where(is_joined, contents[1:], -1), -1)
        before = np.append(-1, np.where(is_joined, contents[:-1], -1))
        of_dependents = {"own": contents, "ending": endings, "mark": lasts}
        of_dependents |= {"next": following, "before": before}
        of_heads = {
            "head": contents,
            "head_ending": endings,
            "head_mark": lasts,
            "rival": following,
        }
        places = {name: words[dependents] for name, words in of_dependents.items()}
        places |= {name: words[heads] for name, words in of_heads.items()}
        remaining = np.minimum(self.last_phrases(firsts)[owners[heads]] - heads, 3)
        same = traits[places["own"], : len(TRAITS)] == traits[places["head"], : len(TRAITS)]
        values = named_traits(traits, places) | {
            "kind": kinds * 2 + (remaining > 0),
            "distance": np.where(kinds == OUTER, 0, np.minimum(heads - dependents, 4)),
            "remaining": remaining,
            "same": same[:, :6] @ (1 << np.arange(6)),
            "label": np.where(kinds == OUTER, self._labels[owners[dependents]], -1) + 1,
        }
        return Arcs(dependents, heads, kinds, features_of(ARC_TEMPLATES, values))

    def attach(self, firsts: Ints, weights: Floats) -> tuple[list[int], list[int]]:
        """Each phrase's head or -1, and the kind of its arc.

        From right to left, each takes its best head among those that cross no arc. The nearer wins a
        tie inside a bunsetsu, and the later wins one outside.
        """
        owners, last_of = self.owners[firsts], self.last_phrases(firsts)
        is_last, target = last_of[owners] == np.arange(len(firsts)), self.heads[owners]
        outer = np.where(target < 0, -1, last_of[target])
        heads = np.where(is_last, outer, np.arange(len(firsts)) + 1).tolist()
        kinds = np.where(is_last, OUTER, INNER).tolist()
        arcs = self.arcs(firsts)
        order = np.lexsort((-weights[arcs.features].sum(axis=0, dtype=float), -arcs.dependents))
        settled = -1
        for dependent, head, kind in np.array(arcs[:3]).T[order].tolist():
            if dependent != settled:
                reached = dependent + 1
                while 0 <= reached < head:
                    reached = heads[reached]
                if reached == head:
                    heads[dependent], kinds[dependent], settled = head, kind, dependent
        return heads, kinds
