"""Write our tree onto a Doc's tokens. `units.py` reads it back.

Most UD trees have only labels that we use too, so the labels cannot tell whose tree it is. Tokens
are all that a default DocBin and `Span.as_doc` both keep. So ours is signed in `ent_kb_id`, on the
tokens outside entities, where spaCy gives that attribute no meaning.
"""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray
from spacy.attrs import DEP, ENT_KB_ID, ENT_TYPE, HEAD
from spacy.strings import get_string_id
from spacy.tokens import Doc
from spacy.vocab import Vocab

from .._labels import ALL_DEPS
from .label_kernels import sign
from .tokens import write_columns

SIGNATURE = "kakariuke"
SIGNED = get_string_id(SIGNATURE)


def add_strings(vocab: Vocab) -> None:
    for each in (*ALL_DEPS, SIGNATURE):
        vocab.strings.add(each)


def write_tree(docs: Sequence[Doc], rows: NDArray[np.int64]) -> None:
    """`rows` has each token's head, as an offset, and its dep; and a third column to work in."""
    entities: list[Any] = [doc.to_array([ENT_TYPE, ENT_KB_ID]) for doc in docs]
    sign(entities[0] if len(docs) == 1 else np.concatenate(entities), SIGNED, rows.view(np.uint64))
    write_columns(docs, [HEAD, DEP, ENT_KB_ID], rows)
