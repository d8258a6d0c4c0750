"""Model-labelled lessons: a teacher's scores on raw sentences, kept in shards that survive a stop."""

import hashlib
import io
import json
import zipfile
from collections import Counter
from collections.abc import Iterator, Sequence
from pathlib import Path

import numpy as np
from spacy.vocab import Vocab

from .._files import write_whole
from .._model.lesson import Lesson
from .._model.scorer import Scorer
from .._model.storage import check_version
from .._pipeline.analysis import Analysis
from .._pipeline.tokenizer import SudachiTokenizer
from .._pipeline.tokens import Tokens
from ..errors import InputError
from ..rules import Rules
from ..search._chart import UNLABELLED, Charts
from ..search._pairs import candidate_pairs

FORMAT_VERSION = 1
SHARD_SENTENCES = 1000


def shard_path(folder: Path, teacher_id: str, sentences: Sequence[str]) -> Path:
    """Named by what it holds, so that another teacher or text never meets stale labels."""
    digest = hashlib.sha256(json.dumps([teacher_id, sentences]).encode()).hexdigest()
    return folder / f"model-labelled-{digest[:16]}.npz"


def _tokens(sentences: Sequence[str], tokenizer: SudachiTokenizer) -> Tokens:
    return Tokens([tokenizer(sentence) for sentence in sentences], "given")


def write_shard(path: Path, sentences: Sequence[str], teacher: Scorer) -> None:
    tokens = _tokens(sentences, SudachiTokenizer(Vocab()))
    encoded = teacher.encode(tokens.words)
    starts = teacher.score_starts(encoded)
    grouping = Analysis.by_rules(
        tokens, Rules.load(), starts, np.zeros(len(starts), np.int8)
    ).grouping
    scores = teacher.score_pairs(encoded, grouping, candidate_pairs(grouping.bounds))
    header = json.dumps(
        {"format": FORMAT_VERSION, "sentences": list(sentences)}, ensure_ascii=False
    )
    buffer = io.BytesIO()
    np.savez(
        buffer,
        header=np.frombuffer(header.encode(), dtype=np.uint8),
        offsets=tokens.starts[tokens.shown],
        starts=starts.astype(np.float16),
        word_bounds=grouping.word_bounds,
        arcs=scores.arcs.astype(np.float16),
        labels=scores.labels(np.arange(len(scores.arcs))).astype(np.float16),
    )
    write_whole(path, buffer.getvalue())


def read_shard(
    path: Path, tokenizer: SudachiTokenizer, soft: bool, notes: Counter[str]
) -> Iterator[Lesson]:
    """The targets are the teacher's marginals if `soft`, and otherwise its best tree."""
    try:
        with np.load(path, allow_pickle=False) as archive:
            stored = dict(archive)
        header = json.loads(stored["header"].tobytes())
    except (ValueError, KeyError, EOFError, zipfile.BadZipFile) as error:
        raise InputError(
            f"the labels are damaged ({error}): delete the file to make them again", path
        ) from None
    check_version(header.get("format"), FORMAT_VERSION, str(path))
    tokens = _tokens(header["sentences"], tokenizer)
    if not np.array_equal(tokens.starts[tokens.shown], stored["offsets"]):
        notes["model-labelled sentences skipped: another dictionary tokenized them"] += len(
            header["sentences"]
        )
        return
    word_bounds = stored["word_bounds"].astype(np.intp)
    pairs = candidate_pairs(word_bounds.searchsorted(tokens.words.bounds))
    charts = Charts(
        pairs.sentences,
        pairs.dependents,
        pairs.heads,
        stored["arcs"].astype(np.float64)[:, None],
        UNLABELLED,
    )
    starts = 0.5 * np.tanh(0.5 * stored["starts"].astype(np.float32)) + 0.5
    labels = np.exp(
        stored["labels"] - stored["labels"].max(axis=1, keepdims=True), dtype=np.float32
    )
    if soft:
        arcs = charts.marginals()
    else:
        arcs = np.isin(
            np.arange(len(pairs.heads)), charts.best_arcs(len(word_bounds) - 1)[:, 0]
        ).astype(float)
        starts = np.isin(np.arange(len(starts)), word_bounds).astype(np.float32)
        labels = np.floor(labels)
    labels /= labels.sum(axis=1, keepdims=True)
    for words, (size, _, start, stop, first) in zip(
        tokens.words.sentences(), pairs.sentences.tolist(), strict=True
    ):
        heads, pair_of = np.zeros((size, size), np.float32), np.full((size, size), -1)
        ends = (pairs.dependents[start:stop], pairs.heads[start:stop])
        heads[ends], pair_of[ends] = arcs[start:stop], np.arange(start, stop)
        taught = np.zeros((size, labels.shape[1]), np.float32)
        taught[:-1] = labels[pair_of[np.arange(size - 1), heads[:-1].argmax(axis=1)]]
        origin = word_bounds[first]
        yield Lesson(
            words,
            starts[origin : origin + len(words)],
            word_bounds[first : first + size] - origin,
            heads,
            taught,
        )
