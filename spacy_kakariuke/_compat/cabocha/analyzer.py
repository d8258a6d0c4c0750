"""Take sentences from one of CaboCha's layers to a later one."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import fields, replace
from functools import cache
from itertools import accumulate
from typing import Any

from ..._document.sentence import Sentence
from ..._engine.engine import Engine, make_engine
from ..._engine.plan import make_plan
from ..._formats.cabocha.lattice import GivenSentence, positions_of
from ..._formats.mecab import Mecab, MecabSentence, lay_over
from ...errors import ConstraintError
from .features import features_of
from .flags import WHOLE_ENTITIES, Flags
from .layers import CHUNK, DEP, POS, RAW, SELECTION


@cache
def _engine(entities: bool) -> Engine:
    """Scripts often make a `Parser` for each sentence, so all share one engine."""
    settings = {"split_sentences": False, "probabilities": True, "entities": entities}
    return make_engine(make_plan(settings))


def _parse(texts: Sequence[str], *given: Sequence[Any], entities: bool = False) -> list[Sentence]:
    return [one.sentences[0] for one in _engine(entities).documents(texts, *given, whole=True)]


_open_mecab = cache(Mecab)


class Analyzer:
    def __init__(self, flags: Flags) -> None:
        self._flags = flags
        if flags.input_layer == RAW:
            self._mecab()  # so that a missing dictionary is reported before any input is read

    def _mecab(self) -> Mecab:
        return _open_mecab(self._flags.posset, self._flags.mecab_options)

    def _trees(self, texts: Sequence[str]) -> list[Sentence]:
        trees = _parse(texts, entities=bool(self._flags.entities))
        if self._flags.entities == WHOLE_ENTITIES:
            return list(map(_with_whole_entities, trees))
        return trees

    def _up_to_output(self, sentence: MecabSentence) -> MecabSentence:
        if self._flags.output_layer < DEP:
            sentence.chunks = [replace(chunk, head=-1, prob=None) for chunk in sentence.chunks]
        return sentence

    def of_texts(self, texts: Sequence[str]) -> list[MecabSentence]:
        return [self._up_to_output(self._mecab().retokenize(tree)) for tree in self._trees(texts)]

    def of_tokens(self, sentences: Sequence[MecabSentence], layer: int) -> list[MecabSentence]:
        """All that their layer gives stays. As in CaboCha, given bunsetsu get no new entities."""
        if layer == POS and (self._flags.output_layer > POS or self._flags.entities):
            trees = self._trees([sentence.text for sentence in sentences])
        elif layer < self._flags.output_layer:
            trees = list(map(_with_given_bunsetsu, sentences))
        else:
            return list(sentences)
        return [
            self._up_to_output(_laid_over(tree, given, layer))
            for tree, given in zip(trees, sentences, strict=True)
        ]


def _laid_over(tree: Sentence, given: MecabSentence, layer: int) -> MecabSentence:
    firsts = [0, *accumulate(map(len, given.tokens))][:-1] if layer >= CHUNK else None
    tokens = [token for tokens in given.tokens for token in tokens]
    laid = lay_over(tree, tokens, given.posset, firsts)
    if layer >= CHUNK:
        laid.entities = given.entities
    if layer < SELECTION:
        return laid
    numbers = range(len(given.chunks))
    return GivenSentence(
        **{part.name: getattr(laid, part.name) for part in fields(laid)},
        positions=[positions_of(given, number) for number in numbers],
        features=[features_of(given, number) for number in numbers],
    )


def _with_whole_entities(tree: Sentence) -> Sentence:
    """Parsed again, if a bunsetsu starts inside an entity."""
    spans = [entity[:2] for entity in tree.entities or ()]
    if any(start < chunk.start < end for start, end in spans for chunk in tree.chunks):
        with suppress(ConstraintError):
            (again,) = _parse([tree.text], [[{"keep": span} for span in spans]])
            return replace(again, entities=tree.entities)
    return tree


def _with_given_bunsetsu(given: MecabSentence) -> Sentence:
    spans = [(chunk.start, chunk.end) for chunk in given.chunks if given.text_of(chunk).strip()]
    cuts = {edge for span in spans for edge in span}
    try:
        return _parse([given.text], [[{"bunsetsu": span} for span in spans]], [cuts])[0]
    except ConstraintError:
        # A bunsetsu cannot start inside an aside, for one. It still gets an arc from `lay_over`.
        return _parse([given.text], (), [cuts])[0]
