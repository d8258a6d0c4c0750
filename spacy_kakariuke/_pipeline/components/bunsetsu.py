"""The `bunsetsu` component: finds sentences, and groups their tokens."""

from collections.abc import Iterable
from typing import Any

from spacy.training import Example

from ..component import Setting
from .examples import score_examples
from .network import NetworkComponent


class BunsetsuGrouper(NetworkComponent):
    """Sets sentence starts and `doc._.bunsetsu`. `spacy_kakariuke.load` describes the settings."""

    split_sentences, hard_wrapped, keep_entities = Setting(), Setting(), Setting()

    def score(self, examples: Iterable[Example], **settings: Any) -> dict[str, Any]:
        return score_examples(list(examples), ("bunsetsu",))
