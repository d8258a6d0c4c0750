"""Take items a few at a time."""

from collections.abc import Iterable, Iterator
from itertools import islice
from typing import Any, TypeVar

# Sudachi and the network evict each other's tables from the processor's cache, so each has a long turn.
_BATCH_CHARACTERS = 24_000
_BATCH_TEXTS = 960

_Item = TypeVar("_Item")


def batched(items: Iterable[_Item], size: int) -> Iterator[list[_Item]]:
    rest = iter(items)
    while batch := list(islice(rest, size)):
        yield batch


def batches_of_texts(texts: Iterable[Any], most: int = _BATCH_TEXTS) -> Iterator[list[Any]]:
    """Of texts, or of Docs, whose tokens then count as characters."""
    batch, characters = [], 0
    for text in texts:
        batch.append(text)
        characters += len(text) if hasattr(text, "__len__") else 0
        if characters >= _BATCH_CHARACTERS or len(batch) >= most:
            yield batch
            batch, characters = [], 0
    if batch:
        yield batch
