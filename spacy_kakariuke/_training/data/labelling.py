"""Model-labelled targets: a teacher's scores on raw sentences, kept in shards that survive a stop."""

import hashlib
import io
import json
import zipfile
from collections import Counter
from collections.abc import Iterator, Sequence
from functools import cache, lru_cache
from pathlib import Path
from typing import Any

import numpy as np

from ..._core.files import write_whole
from ..._core.labels import RELATIONS
from ..._core.lexicon import Lexicon, Words
from ..._core.versions import check_version
from ..._core.word import Word
from ..._engine.bunsetsu.grouper import Grouper
from ..._engine.settings import Settings
from ..._engine.tokens.batch import Batch
from ..._engine.tokens.segmenter import SudachiSegmenter
from ..._model.model import Model, path_of
from ..._model.trainable.targets import Targets
from ..._search.chart import UNLABELLED, Charts
from ..._search.pairs import candidate_pairs
from ...errors import InputError

# Version 2 holds its words. Version 1 held their offsets, so Sudachi must read its sentences again.
FORMAT_VERSION = 2
SHARD_SENTENCES = 1000

_segmenter = cache(SudachiSegmenter)
_shared_word = lru_cache(maxsize=200_000)(Word)  # or each shard would hold its own copy


def shard_path(folder: Path, teacher_id: str, sentences: Sequence[str]) -> Path:
    """Named by what it holds, so that another teacher or text never meets stale labels."""
    digest = hashlib.sha256(json.dumps([teacher_id, sentences]).encode()).hexdigest()
    return folder / f"model-labelled-{digest[:16]}.npz"


def open_teacher(source: str | Path) -> Model:
    """For labelling, in which speed counts for more than the last digits."""
    teacher = Model(str(source))
    if path_of(source).is_dir():
        teacher.scorer.allow_rounding()  # type: ignore[attr-defined]
    return teacher


def write_shard(path: Path, sentences: Sequence[str], teacher: Model) -> None:
    scorer = teacher.scorer
    groups = Grouper(teacher, Settings(split_sentences=False)).group(_segmenter().tokens(sentences))
    grouping, encoded = groups.grouping, groups.encode(scorer)
    starts = np.where(groups.forced, 10.0 * groups.forced, scorer.score_starts(encoded))
    scores = scorer.score_pairs(encoded, groups.by_segment, candidate_pairs(grouping.bounds))
    words = groups.batch.words
    known, ids = np.unique(words.ids, return_inverse=True)
    header = json.dumps(
        {
            "format": FORMAT_VERSION,
            "sentences": list(sentences),
            "words": [words.lexicon.words[id] for id in known.tolist()],
        },
        ensure_ascii=False,
    )
    buffer = io.BytesIO()
    np.savez(
        buffer,
        header=np.frombuffer(header.encode(), dtype=np.uint8),
        ids=ids.astype(np.int32),
        bounds=words.bounds,
        starts=starts.astype(np.float16),
        word_bounds=grouping.word_bounds,
        arcs=scores.arcs.astype(np.float16),
        labels=scores.labels(np.arange(len(scores.arcs))).astype(np.float16),
    )
    write_whole(path, buffer.getvalue())


def _damaged(path: Path, cause: object) -> InputError:
    return InputError(f"the labels are damaged ({cause}): delete the file to make them again", path)


def _load(path: Path) -> tuple[dict[str, Any], dict[str, Any]]:
    """The header and the arrays, with all checked that can be without the words."""
    try:
        with np.load(path, allow_pickle=False) as archive:
            stored = dict(archive)
        header = json.loads(stored["header"].tobytes())
        version = header.get("format")
    except (ValueError, KeyError, EOFError, AttributeError, zipfile.BadZipFile) as error:
        raise _damaged(path, error) from None
    check_version(version, FORMAT_VERSION, str(path))
    sentences = header.get("sentences")
    if not isinstance(sentences, list) or not set(map(type, sentences)) <= {str}:
        raise _damaged(path, "the sentences are missing")
    of_words = ["offsets"] if version == 1 else ["ids", "bounds"]
    kinds_of = dict.fromkeys([*of_words, "word_bounds"], "iu") | dict.fromkeys(
        ["starts", "arcs", "labels"], "f"
    )
    for name, kinds in kinds_of.items():
        array = stored.get(name)
        if array is None or array.dtype.kind not in kinds or array.ndim != 1 + (name == "labels"):
            raise _damaged(path, f"{name} is missing or of another kind")
        if not np.isfinite(array).all():
            raise _damaged(path, f"{name} is not finite")
    bounds, words = stored["word_bounds"].astype(np.int64), len(stored[of_words[0]])
    if (
        len(stored["starts"]) != words
        or bounds[:1].tolist() + bounds[-1:].tolist() != [0, words]
        or (np.diff(bounds) <= 0).any()
        or stored["labels"].shape != (len(stored["arcs"]), len(RELATIONS))
    ):
        raise _damaged(path, "its arrays do not fit together")
    return header, stored


def _words(path: Path, header: dict[str, Any], stored: dict[str, Any]) -> Words | None:
    """None if they must be read again, and the dictionary has changed."""
    if header["format"] == 1:
        tokens = _segmenter(hides_markup=False).tokens(header["sentences"])
        batch = Batch(tokens, "given", only=stored["offsets"].tolist())
        return batch.words if np.array_equal(batch.word_starts, stored["offsets"]) else None
    lexicon, ids, bounds = (
        Lexicon(),
        stored["ids"].astype(np.intp),
        stored["bounds"].astype(np.intp),
    )
    for fields in header.get("words") or ():
        if not isinstance(fields, list) or list(map(type, fields)) != [str] * 5 + [int]:
            raise _damaged(path, f"{fields!r:.60} is not a word")
        lexicon.words.append(_shared_word(*fields))
    if ((ids < 0) | (ids >= len(lexicon.words))).any() or (np.diff(bounds) <= 0).any():
        raise _damaged(path, "its words do not fit its sentences")
    if bounds[:1].tolist() + bounds[-1:].tolist() != [0, len(ids)]:
        raise _damaged(path, "its words do not fit its sentences")
    return Words(lexicon, ids, bounds)


def read_shard(path: Path, soft: bool, counts: Counter[str]) -> Iterator[Targets]:
    """The targets are the teacher's marginals if `soft`, and otherwise its best tree."""
    header, stored = _load(path)
    found = _words(path, header, stored)
    if found is None:
        cause = "model-labelled sentences skipped: another dictionary tokenized them"
        counts[cause] += len(header["sentences"])
        return
    word_bounds = stored["word_bounds"].astype(np.intp)
    pairs = candidate_pairs(word_bounds.searchsorted(found.bounds))
    if len(pairs.heads) != len(stored["arcs"]) or not np.isin(found.bounds, word_bounds).all():
        raise _damaged(path, "its arcs do not fit its sentences")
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
        found.sentences(), pairs.sentences.tolist(), strict=True
    ):
        heads, pair_of = np.zeros((size, size), np.float32), np.full((size, size), -1)
        ends = (pairs.dependents[start:stop], pairs.heads[start:stop])
        heads[ends], pair_of[ends] = arcs[start:stop], np.arange(start, stop)
        taught = np.zeros((size, labels.shape[1]), np.float32)
        taught[:-1] = labels[pair_of[np.arange(size - 1), heads[:-1].argmax(axis=1)]]
        origin = word_bounds[first]
        yield Targets(
            words,
            starts[origin : origin + len(words)],
            word_bounds[first : first + size] - origin,
            heads,
            taught,
        )
