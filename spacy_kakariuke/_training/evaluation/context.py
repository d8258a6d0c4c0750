"""Parse a corpus's documents as their writers left them, and score what context adds."""

from collections.abc import Iterable
from typing import Any

from ..._core.batches import batched
from ..._document.sentence import Document
from ..._engine.engine import Analyser
from ..._formats.knp.layout import as_written
from ..._learning.context_scoring import ContextTally
from ..._learning.lessons import text_of
from ...errors import InputError
from .measures import calibration_error

_BATCH_DOCUMENTS = 50


def context_figures(engine: Analyser, documents: Iterable[Document]) -> dict[str, Any]:
    """In percent. `earlier_ece` is the calibration error of the arguments in earlier sentences."""
    tally, has_gold = ContextTally(), False
    annotated = (one for one in documents if any(each.has_context for each in one.sentences))
    for batch in batched((as_written(one).sentences for one in annotated), _BATCH_DOCUMENTS):
        has_gold = True
        for golds, parsed in zip(batch, engine.documents(list(map(text_of, batch))), strict=True):
            tally.add(golds, parsed.sentences)
    if not has_gold:
        raise InputError("the corpus has no context to score against: KNP files need <rel> tags")
    return tally.figures() | {"earlier_ece": calibration_error(tally.judged)}
