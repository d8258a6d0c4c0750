"""Pass a batch's analysis from one component to the next, so that the network runs only once.

What is handed over is used only if the Docs still hold all that it was made from. Otherwise it is read
from the Docs, which gives the same result.
"""

import threading
from collections.abc import Sequence
from typing import Any, NamedTuple

from spacy.attrs import DEP, HEAD
from spacy.tokens import Doc

from .._engine.analysis import Analysis
from .._engine.stage import Stage
from .doc import notes
from .doc.reading import constraints_of
from .doc.tokens import COLUMNS, token_array

_thread = threading.local()


class _State(NamedTuple):
    sizes: list[int]
    tokens: bytes
    notes: list[dict[Any, Any]]
    constraints: str

    @classmethod
    def of(cls, docs: Sequence[Doc]) -> "_State":
        tokens = token_array(docs, [*COLUMNS, HEAD, DEP]).tobytes()
        own = list(map(notes.all_notes, docs))
        return cls(list(map(len, docs)), tokens, own, repr(constraints_of(docs)))


def hand_over(docs: Sequence[Doc], analysis: Analysis) -> None:
    _thread.batch = analysis, _State.of(docs)


def take_over(docs: Sequence[Doc], stage: Stage) -> Analysis | None:
    """None unless it has all that the stage requires, and nothing that the stage would replace."""
    analysis, state = vars(_thread).pop("batch", (None, None))
    is_usable = (
        analysis is not None
        and all(map(analysis.has, stage.requires))
        and not any(map(analysis.has, stage.provides))
    )
    return analysis if is_usable and state == _State.of(docs) else None
