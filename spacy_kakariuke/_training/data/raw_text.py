"""Pick the sentences of raw text that are worth a teacher's time."""

import random
from collections.abc import Iterator, Sequence
from pathlib import Path

from ..._files.decoding import read_lines
from ..._text.splitting import sentence_starts
from ...errors import InputError
from .labelling import SHARD_SENTENCES

# Shorter sentences have hardly an arc to choose, and longer ones are rare and slow.
MIN_CHARACTERS, MAX_CHARACTERS = 16, 160


def raw_sentences(path: Path, encoding: str | None = None) -> Iterator[str]:
    for line in read_lines(path, encoding):
        starts = sentence_starts(line)
        for start, end in zip([0, *starts], [*starts, len(line)], strict=True):
            if sentence := line[start:end].strip():
                yield sentence


def shards_of(
    paths: Sequence[Path], limit: int | None, encoding: str | None = None
) -> list[list[str]]:
    """Up to `limit` distinct sentences of each file. A larger limit keeps the shards of a smaller one."""
    shards = []
    for path in paths:
        sentences = list(
            dict.fromkeys(
                s
                for s in raw_sentences(path, encoding)
                if MIN_CHARACTERS <= len(s) <= MAX_CHARACTERS
            )
        )
        if not sentences:
            raise InputError(
                f"it has no sentence of {MIN_CHARACTERS} to {MAX_CHARACTERS} characters", path
            )
        random.Random(0).shuffle(sentences)
        sentences = sentences[:limit]
        shards += [
            sentences[start : start + SHARD_SENTENCES]
            for start in range(0, len(sentences), SHARD_SENTENCES)
        ]
    return shards
