"""The reader of entities for `spacy train`. Every `Language()` may import this, so it imports little."""

from bisect import bisect_left
from collections import Counter
from collections.abc import Callable, Iterator
from itertools import pairwise
from pathlib import Path
from typing import TYPE_CHECKING

from spacy.language import Language
from spacy.tokens import Doc, Span
from spacy.training import Example
from spacy.util import logger, registry

from ...errors import InputError

if TYPE_CHECKING:
    from ..._learning.spans import Annotated


def example_of(nlp: Language, gold: "Annotated") -> Example:
    """The reference has the pipeline's tokens, cut wherever an entity starts or ends."""
    predicted, text = nlp.make_doc(gold.text), gold.text
    edges = {edge for token in predicted for edge in (token.idx, token.idx + len(token))}
    cuts = sorted({0, len(text), *edges, *(edge for span in gold.spans for edge in span[:2])})
    words = [text[start:end] for start, end in pairwise(cuts)]
    reference = Doc(nlp.vocab, words=words, spaces=[False] * len(words))
    entities: list[Span] = []
    missing: list[Span] = []
    reached = 0
    for start, end, types in gold.spans:
        if start >= reached:  # `doc.ents` cannot hold one inside another
            span = Span(
                reference,
                bisect_left(cuts, start),
                bisect_left(cuts, end),
                types[0] if types else "",
            )
            (entities if types else missing).append(span)
            reached = end
    reference.set_ents(entities, missing=missing)
    return Example(predicted, reference)


@registry.readers("spacy_kakariuke.Entities.v1")
def make_reader(
    path: str | list[str] | None, split: str | None = None
) -> Callable[[Language], Iterator[Example]]:
    """Reads a DocBin, JSON Lines or KNP, with or without trees. `split` applies where there are splits."""

    def read(nlp: Language) -> Iterator[Example]:
        from ..data.corpus import has_split
        from .examples import by_sentence, read_annotated

        if not path:
            raise InputError("no corpus is given: set --paths.train and --paths.dev")
        counts: Counter[str] = Counter()
        for corpus in map(Path, [path] if isinstance(path, str) else path):
            own_split = split if split and has_split(corpus, split) else None
            for gold in read_annotated(corpus, own_split, counts=counts):
                yield from (example_of(nlp, sentence) for sentence in by_sentence(gold))
        for cause, count in (+counts).items():
            logger.warning("%d %s", count, cause)

    return read
