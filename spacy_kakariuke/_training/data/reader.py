"""The corpus reader for `spacy train`. Every `Language()` may import this, so it imports little."""

import random
from collections import Counter
from collections.abc import Callable, Iterator
from pathlib import Path

from spacy.language import Language
from spacy.training import Example
from spacy.util import logger, registry

from ...errors import InputError


@registry.readers("spacy_kakariuke.Corpus.v1")
def make_reader(
    path: str | list[str] | None, split: str | None = None, augment: bool = False
) -> Callable[[Language], Iterator[Example]]:
    """Reads any format that holds trees. `split` applies to corpora that have splits.

    `augment` rewrites half of the sentences as users would have typed them.
    """

    def read(nlp: Language) -> Iterator[Example]:
        from ..._document.sentence import Document
        from ..._formats.converting import to_docs
        from .augment import as_typed, restore_asides
        from .corpus import has_split, read_corpus

        if not path:
            raise InputError("no corpus is given: set --paths.train and --paths.dev")
        counts: Counter[str] = Counter()
        chance = random.Random(0)
        for corpus in map(Path, [path] if isinstance(path, str) else path):
            sentences = list(
                read_corpus(
                    corpus, split if split and has_split(corpus, split) else None, counts=counts
                )
            )
            if augment:
                pairs = zip(sentences, restore_asides(sentences), strict=True)
                sentences = [
                    as_typed(full, chance) if chance.random() < 0.5 else cut for cut, full in pairs
                ]
            for doc in to_docs((Document([one]) for one in sentences), counts):
                yield Example(nlp.make_doc(doc.text), doc)
        for cause, count in (+counts).items():
            logger.warning("%d %s", count, cause)

    return read
