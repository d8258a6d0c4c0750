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
    path: str | list[str] | None,
    split: str | None = None,
    augment: bool = False,
    documents: bool = False,
) -> Callable[[Language], Iterator[Example]]:
    """Reads any format that holds trees. `split` applies to corpora that have splits.

    `augment` rewrites half of the sentences as users would have typed them. With `documents`, an
    example is a whole document, as its writer left it.
    """
    if augment and documents:
        raise InputError("the corpus reader takes either `augment` or `documents`, not both")

    def read(nlp: Language) -> Iterator[Example]:
        from ..._formats.docs import to_docs
        from ..._formats.knp.layout import as_written
        from .augment import half_as_typed
        from .corpus import corpus_documents, has_split

        if not path:
            raise InputError("no corpus is given: set --paths.train and --paths.dev")
        counts: Counter[str] = Counter()
        chance = random.Random(0)
        for corpus in map(Path, [path] if isinstance(path, str) else path):
            own_split = split if split and has_split(corpus, split) else None
            given = corpus_documents(corpus, own_split, counts=counts)
            if documents:
                given = map(as_written, given)
            elif augment:
                given = (half_as_typed(document, chance) for document in given)
            for doc in to_docs(given, counts, whole=documents):
                yield Example(nlp.make_doc(doc.text), doc)
        for cause, count in (+counts).items():
            logger.warning("%d %s", count, cause)

    return read
