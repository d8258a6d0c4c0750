"""Teach the entity head from spans of characters, which may leave part of the answer open.

The loss is that of a conditional random field: minus the log of the probability of all the sets of
spans that agree with what is known (Tsuboi et al., 2008).
"""

from collections import Counter
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._core.arrays import Doubles, Floats, Ints
from .._core.word import Word
from .._document.sentence import Entity
from .._engine.entities.finder import decode, head_of, list_words
from .._engine.tokens.batch import Batch
from .._engine.tokens.segmenter import SudachiSegmenter
from .._model.entities.lookup import own_features
from .._model.entities.weights import NAME
from .._model.features import word_features
from .._model.model import BUNDLED, Model
from .._model.trainable.entities import EntityNetwork
from .._search.bilou import BEGIN, INSIDE, LAST, UNIT, sum_paths
from .spans import NOTHING, Annotated, types_in

REHEARSAL = Path(__file__).parent.parent / "data" / "rehearsal.txt"
_LARGEST_SCORE = 40.0
_WORDS_PER_SENTENCE = 25  # a batch of short sentences must not outweigh one of long ones
MOST_FEATURES = 36_000  # that one corpus adds
_LEAST_COUNT = 2
_LEAST_COUNTS = {"surface": 8, "opening": 5, "ending": 5}


def weights_of(scores: Floats) -> Doubles:
    """As `sum_paths` takes them."""
    weights = np.ones((len(scores), scores.shape[1] + 1))
    weights[:, :-1] = np.exp(scores.clip(-_LARGEST_SCORE, _LARGEST_SCORE))
    return weights


def allowed_tags(
    examples: Sequence[Annotated], places: Ints, bounds: Ints, types: Sequence[str]
) -> NDArray[np.bool_]:
    """[word, tag], with OUTSIDE last. `places` has each word's characters in the texts, joined.

    A span that the words cannot spell is left open. One that is a part of a word, as 日 is of 来日,
    is no entity, because the whole word would be a wrong one.
    """
    allowed = np.zeros((len(places), 4 * len(types) + 1), dtype=bool)
    allowed[:, -1] = True
    column_of = {name: 4 * number for number, name in enumerate(types)}
    order = np.argsort(places[:, 0], kind="stable")  # hashtags are listed last
    starts, ends = places[order].T
    row_of = np.repeat(np.arange(len(bounds) - 1), np.diff(bounds))
    offset = 0
    for text, spans, unjudged in examples:
        own = order[slice(*starts.searchsorted([offset, offset + len(text)]))]
        for name in column_of.keys() & unjudged:
            allowed[own, column_of[name] : column_of[name] + 4] = True
        reached = 0
        for start, end, names in spans:
            first, after = (
                ends.searchsorted(offset + start, "right"),
                starts.searchsorted(offset + end),
            )
            words, is_nested, reached = order[first:after], start < reached, max(reached, end)
            if not len(words) or is_nested:
                continue
            is_spelled = (starts[first], ends[after - 1]) == (offset + start, offset + end)
            if not is_spelled and len(words) == 1 and names:
                continue
            is_known = names and is_spelled and column_of.keys() >= set(names) - {NOTHING}
            if not is_known or np.ptp(row_of[words]):
                allowed[words] = True
                continue
            allowed[words] = False
            allowed[words, -1] = NOTHING in names
            tags = [UNIT] if len(words) == 1 else [BEGIN, *[INSIDE] * (len(words) - 2), LAST]
            for name in set(names) - {NOTHING}:
                allowed[words, np.add(tags, column_of[name])] = True
        offset += len(text)
    return allowed


class EntityLearner:
    """`unjudged` are those of the network's types that no example says anything of."""

    def __init__(self, network: EntityNetwork) -> None:
        self.network, self._segmenter = network, SudachiSegmenter()
        self.unjudged: tuple[str, ...] = ()
        self._rehearsal: list[Annotated] = []

    @classmethod
    def start(cls, model: Model, from_scratch: bool = False, seed: int = 0) -> "EntityLearner":
        """From the model's head. If it has none, or `from_scratch`, only a gazetteer is taken over."""
        trees = model.weights
        if NAME in trees.heads and not from_scratch:
            return cls(EntityNetwork.of(trees, head_of(model).weights))
        lender = model if NAME in trees.heads else Model(BUNDLED)
        return cls(EntityNetwork(trees, head_of(lender).weights.gazetteer, seed))

    def prepare(self, examples: Sequence[Annotated], keep_types: bool = False) -> None:
        """Make room for their types and their words.

        Examples that bring a new type replace the network's types, unless `keep_types`.
        """
        wanted, known = types_in(examples), self.network.types
        self.unjudged, self._rehearsal = (), []
        if keep_types or set(wanted) <= set(known):
            self.unjudged = tuple(name for name in known if name not in wanted)
        if self.unjudged:
            lines = REHEARSAL.read_text(encoding="utf-8").splitlines()
            self._rehearsal = [self._as_now(line) for line in lines if not line.startswith("#")]
        self.network.set_types(sorted([*wanted, *self.unjudged]))
        self._add_features([example.text for example in examples])

    def _as_now(self, text: str) -> Annotated:
        """With the entities that the network now finds in it."""
        table, words = list_words(Batch(self._segmenter.tokens([text]), "find"))
        scores, types = self.network.score(self.network.read(words))[0], self.network.types
        spans = decode(scores, table, len(types)).tolist()
        found = (Entity(table.start(a), table.end(b), types[kind]) for a, b, kind in spans)
        return Annotated.of(text, found)

    def _add_features(self, texts: Sequence[str]) -> None:
        words: Counter[Word] = Counter()
        for first in range(0, len(texts), 500):
            tokens = self._segmenter.tokens(texts[first : first + 500])
            _, (lexicon, ids, _) = list_words(Batch(tokens, "find"))
            words.update(map(lexicon.words.__getitem__, ids.tolist()))
        counts: Counter[str] = Counter()
        for word, count in words.items():
            for feature in filter(None, own_features(word, word_features(word))):
                counts[feature] += count
        frequent = [
            feature
            for feature, count in counts.most_common()
            if count >= _LEAST_COUNTS.get(feature.partition("=")[0], _LEAST_COUNT)
        ]
        self.network.add_features(frequent[:MOST_FEATURES])

    def learn(self, examples: Sequence[Annotated], drop: float, tokens: Any = None) -> float:
        """Add to the network's gradients, and return the loss. `tokens` can stand in for Sudachi's."""
        if self._rehearsal:  # without it, a new type would take over every name and date
            chosen = np.random.permutation(len(self._rehearsal))[: max(len(examples), 8)]
            self._learn([self._rehearsal[number] for number in chosen], drop)
            examples = [one._replace(unjudged=one.unjudged + self.unjudged) for one in examples]
        return self._learn(examples, drop, tokens)

    def _learn(self, examples: Sequence[Annotated], drop: float, tokens: Any = None) -> float:
        tokens = tokens or self._segmenter.tokens([example.text for example in examples])
        table, words = list_words(Batch(tokens, "find"))
        if not table.size:
            return 0.0
        inputs, places = self.network.read(words), table.characters()
        scores, backprop = self.network.score(inputs, drop)
        weights = weights_of(scores)
        allowed = allowed_tags(examples, places, inputs.bounds, self.network.types)
        expected, wanted = np.empty_like(weights), np.empty_like(weights)
        loss = sum_paths(weights, inputs.bounds, expected)
        loss -= sum_paths(weights * allowed, inputs.bounds, wanted)
        errors = (expected - wanted)[:, :-1] / len(scores) * _WORDS_PER_SENTENCE
        errors[np.abs(errors) < 1e-12] = 0  # subnormal floats would slow every product
        backprop(errors.astype(np.float32))
        return loss
