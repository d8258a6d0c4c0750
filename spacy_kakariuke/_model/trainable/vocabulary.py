"""Choose the features that get a vector, and put targets in terms of them."""

from collections import Counter
from collections.abc import Iterable, Sequence
from itertools import pairwise
from typing import Any

import numpy as np

from ..._core.arrays import Ints
from ..._core.lexicon import Lexicon, Words
from ..._rules.rules import Rules, group_words
from ..features import word_features
from .loss import TargetArrays, prepare
from .network import Network
from .targets import Targets

# A surface adds little to its normalised form unless it is common.
_MIN_COUNT = {"surface": 8}
MAX_FEATURES = 60_000


def frequent_features(all_targets: Iterable[Targets], min_count: int = 2) -> list[str]:
    counts: Counter[str] = Counter()
    for word, count in Counter(word for targets in all_targets for word in targets.words).items():
        for feature in word_features(word):
            counts[feature] += count
    return [
        feature
        for feature, count in counts.most_common()
        if count >= max(min_count, _MIN_COUNT.get(feature.partition("=")[0], 0))
    ][:MAX_FEATURES]


def roots_of(sentences: Sequence[Targets]) -> tuple[Words, list[Ints]]:
    """The words of all the sentences, and the root of each of their bunsetsu by the bundled rules."""
    lexicon = Lexicon()
    ids = [lexicon.constant(word).id for targets in sentences for word in targets.words]
    bounds = np.cumsum([0, *(len(targets.words) for targets in sentences)], dtype=np.intp)
    words = Words(lexicon, np.array(ids, dtype=np.intp), bounds)
    forced = np.full(len(ids), -1, dtype=np.int8)
    for first, targets in zip(bounds, sentences, strict=False):
        forced[first + targets.first_words] = 1
    is_root = group_words(Rules.load(), words, None, forced)[:, 1]
    return words, [np.flatnonzero(is_root[first:end]) for first, end in pairwise(bounds)]


def prepare_all(sentences: Sequence[Targets], network: Network) -> list[TargetArrays]:
    words, roots = roots_of(sentences)
    rows: Any = network.embedding.rows.of(words.lexicon.words).astype(np.int32)  # half the memory
    return [
        prepare(targets, rows[words.ids[first:end]], own)
        for targets, own, (first, end) in zip(sentences, roots, pairwise(words.bounds), strict=True)
    ]
