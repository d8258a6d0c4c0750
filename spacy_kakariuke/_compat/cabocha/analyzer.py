"""Take sentences from one of CaboCha's layers to a later one."""

from collections.abc import Sequence
from functools import cache
from itertools import accumulate
from typing import Any

from ..._document.sentence import Sentence
from ..._engine.engine import Engine, make_engine
from ..._engine.plan import make_plan
from ..._formats.mecab import Mecab, MecabSentence, lay_over
from ...errors import ConstraintError
from .flags import Flags
from .layers import CHUNK, POS, RAW


@cache
def _engine() -> Engine:
    """Scripts often make a `Parser` for each sentence, so all share one engine."""
    return make_engine(make_plan({"split_sentences": False, "probabilities": True}))


def _parse(texts: Sequence[str], *given: Sequence[Any]) -> list[Sentence]:
    return [one.sentences[0] for one in _engine().documents(texts, *given, whole=True)]


_open_mecab = cache(Mecab)


class Analyzer:
    def __init__(self, flags: Flags) -> None:
        self._flags = flags
        if flags.input_layer == RAW:
            self._mecab()  # so that a missing dictionary is reported before any input is read

    def _mecab(self) -> Mecab:
        return _open_mecab(self._flags.posset, self._flags.mecab_options)

    def of_texts(self, texts: Sequence[str]) -> list[MecabSentence]:
        return list(map(self._mecab().retokenize, _parse(texts)))

    def of_tokens(self, sentences: Sequence[MecabSentence], layer: int) -> list[MecabSentence]:
        """Their tokens stay, and from the layer CHUNK on so do their bunsetsu."""
        if layer >= self._flags.output_layer:
            return list(sentences)
        if layer == POS:
            trees = _parse([sentence.text for sentence in sentences])
        else:
            trees = list(map(_with_given_bunsetsu, sentences))
        return [
            lay_over(
                tree,
                [token for tokens in given.tokens for token in tokens],
                given.posset,
                [0, *accumulate(map(len, given.tokens))][:-1] if layer >= CHUNK else None,
            )
            for tree, given in zip(trees, sentences, strict=True)
        ]


def _with_given_bunsetsu(given: MecabSentence) -> Sentence:
    spans = [(chunk.start, chunk.end) for chunk in given.chunks if given.text_of(chunk).strip()]
    cuts = {edge for span in spans for edge in span}
    try:
        return _parse([given.text], [[{"bunsetsu": span} for span in spans]], [cuts])[0]
    except ConstraintError:
        # A bunsetsu cannot start inside an aside, for one. It still gets an arc from `lay_over`.
        return _parse([given.text], (), [cuts])[0]
