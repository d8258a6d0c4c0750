"""A job that writes numbered shards into a folder, and carries on from them when it is run again.

A shard is renamed into place only when it is whole, and holds a fixed stretch of the input. So the
shards that exist are all the state there is. `job.json` says what they were made from.
"""

import json
from collections import deque
from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby
from pathlib import Path
from typing import Any

from filelock import FileLock, Timeout

from .._core.files import PARTIAL_SUFFIX, digest_of, write_whole
from .._core.versions import check_version
from .._formats.writing import Format
from ..errors import InputError
from .executors import Run
from .output import outputs_of, write_out
from .records import Record, batches_of

FORMAT_VERSION = 1
_MANIFEST, _LOCK, _DONE = "job.json", ".lock", "_SUCCESS"


def _claim(folder: Path, job: dict[str, Any]) -> None:
    manifest = folder / _MANIFEST
    for leftover in folder.glob(f".*{PARTIAL_SUFFIX}"):
        leftover.unlink()
    if not manifest.exists():
        if any(entry.name != _LOCK for entry in folder.iterdir()):
            raise InputError("the folder holds other files: give an empty or a new one", folder)
        write_whole(manifest, json.dumps({"format": FORMAT_VERSION, **job}, indent=1).encode())
        return
    try:
        stored = dict(json.loads(manifest.read_bytes()))
    except (ValueError, TypeError):
        raise InputError(
            "the job's record is damaged: start again in a new folder", manifest
        ) from None
    check_version(stored.get("format"), FORMAT_VERSION, str(manifest))
    wanted = json.loads(json.dumps(job))
    if changed := [key for key, value in wanted.items() if stored.get(key) != value]:
        details = _differences(stored.get("settings"), wanted["settings"])
        raise InputError(
            f"its shards were made with other {' and '.join(changed)}{details}: "
            "restore that, or use a new folder",
            folder,
        )


def _differences(stored: Any, wanted: dict[str, Any]) -> str:
    before = stored if isinstance(stored, dict) else {}
    found = [
        "the weights, rules or grammar differ" if key == "files" else f"{key} was {before.get(key)}"
        for key in before | wanted
        if before.get(key) != wanted.get(key)
    ]
    return f" ({'; '.join(found)})" if found else ""


def _stamps(files: Sequence[Path]) -> list[tuple[int, int]]:
    return [(status.st_size, status.st_mtime_ns) for status in map(Path.stat, files)]


def write_shards(
    folder: Path,
    files: Sequence[Path],
    records: Iterable[Record | None],
    run: Run,
    *,
    format: Format,
    size: int,
    settings: dict[str, Any],
    set_aside: Path | None,
    progress: Any,
) -> None:
    if not all(file.is_file() for file in files):
        raise InputError("shards need files as input, because a pipe cannot be read again")
    folder.mkdir(parents=True, exist_ok=True)
    stamps = _stamps(files)
    # Of the batches under way: shard, and whether it ends it.
    owners: deque[tuple[int, bool]] = deque()

    def shard_path(number: int) -> Path:
        return folder / f"part-{number:06}{format.suffix}"

    def missing_batches() -> Iterator[list[Record]]:
        for number, numbered in groupby(
            enumerate(filter(None, records)), lambda pair: pair[0] // size
        ):
            if shard_path(number).exists():
                progress.update(sum(1 for _ in numbered))
                continue
            batches = list(batches_of(record for _, record in numbered))
            owners.extend((number, batch is batches[-1]) for batch in batches)
            yield from batches

    try:
        with FileLock(folder / _LOCK, timeout=3):
            inputs = [digest_of(file) for file in files]
            _claim(folder, {"input": inputs, "settings": settings | {"shard size": size}})
            results = []
            for result in run(missing_batches()):
                results.append(result)
                number, is_last = owners.popleft()
                if not is_last:
                    continue
                if _stamps(files) != stamps:
                    raise InputError(
                        "the input changed while the job ran: start again in a new folder", folder
                    )
                rejected: list[bytes] = []
                parts = list(outputs_of(results, rejected.append if set_aside else None, progress))
                if rejected:  # first, so that no shard exists without them
                    write_out(rejected, folder / f".rejected-{number:06}")
                write_out(format.frame(parts), shard_path(number))
                results = []
            if set_aside:
                write_out(map(Path.read_bytes, sorted(folder.glob(".rejected-*[0-9]"))), set_aside)
            write_whole(folder / _DONE, b"")
    except Timeout:
        raise InputError("another job is writing to this folder", folder) from None
