"""Send results to their file, and bad records to theirs."""

import gzip
import json
import os
import re
import stat
import sys
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import ExitStack
from pathlib import Path
from typing import Any

from .._core.files import replacing
from .._formats.table import EXCEL_UNITS
from .._text.controls import has_controls, show_controls
from ..errors import InputError
from .records import Records
from .worker import Parsed


def spare_inputs(inputs: Sequence[Path], output: Path | None) -> None:
    if output and output.is_file() and any(p.is_file() and output.samefile(p) for p in inputs):
        raise InputError("it is also the input, which would be lost", output)


def check_apart(output: Path | None, shards: Path | None, set_aside: Path | None) -> None:
    if set_aside is None or set_aside.is_char_device():
        return
    target = set_aside.resolve()
    if output and (
        target == output.resolve()
        or (target.exists() and output.exists() and target.samefile(output))
    ):
        raise InputError(
            "--set-aside and --output name the same file: give each its own", set_aside
        )
    is_jobs = re.fullmatch(r"part-\d+\..*|job\.json|_SUCCESS", target.name)
    if shards and shards.resolve() in (target, target.parent if is_jobs else None):
        raise InputError("--set-aside would overwrite the shards: give another file", set_aside)


def is_file(output: Path | None) -> bool:
    """None is standard output."""
    return output is not None or not _may_reach_terminal()


def _may_reach_terminal() -> bool:
    """A pipe often ends at one, through `head` or `grep`."""
    try:
        return not stat.S_ISREG(os.fstat(sys.stdout.fileno()).st_mode)
    except (OSError, ValueError):
        return False


def harmless(parts: Iterable[bytes], warn: Callable[[str], object]) -> Iterator[bytes]:
    """Text for standard output. Unless that is a file, its control characters are only shown."""
    is_exposed, has_warned = _may_reach_terminal(), False
    for part in parts:
        if is_exposed and has_controls(part):
            part = show_controls(part.decode()).encode()
            if not has_warned:
                warn(
                    "control characters are shown as pictures, such as ␛; --output or -f jsonl keeps them"
                )
            has_warned = True
        yield part


def _is_past_a_cell(value: Any) -> bool:
    text = json.dumps(value, ensure_ascii=False) if isinstance(value, list | dict) else str(value)
    return (
        2 * len(text) > EXCEL_UNITS and len(text.encode("utf-16-le", "replace")) > 2 * EXCEL_UNITS
    )


def warning_of_long_fields(records: Records, warn: Callable[[str], object]) -> Records:
    """The same records. The first field that a table will cut gets a warning."""
    for record in records:
        yield record
        if record is None or not record.meta:
            continue
        for name, value in record.meta.items():
            if _is_past_a_cell(value):
                warn(
                    f'{record.source}:{record.line}: "{name}" is longer than a cell of Excel, so it '
                    "is cut, as any later one is; -f jsonl keeps them whole"
                )
                yield from records
                return


def write_out(parts: Iterable[bytes], path: Path | None) -> None:
    """To standard output as they come, or to a file that appears only when it is whole."""
    with ExitStack() as stack:
        stream: Any = sys.stdout.buffer if path is None else stack.enter_context(replacing(path))
        if path and path.suffix.lower() == ".gz":
            stream = stack.enter_context(gzip.GzipFile("", "wb", fileobj=stream, mtime=0))
        for part in parts:
            stream.write(part)
            if path is None:
                stream.flush()


def outputs_of(
    results: Iterable[Parsed], reject: Callable[[bytes], object] | None, progress: Any
) -> Iterator[bytes]:
    """Each result's output. A bad record stops the job, unless `reject` takes it."""
    for result in results:
        yield result.output
        progress.update(result.records)
        for record in result.rejected:
            error = InputError(record.error or "", record.source, record.line)
            if reject is None:
                raise InputError(
                    f"{record.error} (--set-aside FILE goes on past bad records and files)",
                    record.source,
                    record.line,
                )
            what = "what could not be read of " * record.is_file
            progress.write(show_controls(f"kakariuke: set aside {what}{error}"), file=sys.stderr)
            entry = {
                "file": record.source,
                "line": record.line,
                "error": record.error,
                "record": record.text,
                "meta": record.meta,
            }
            reject(json.dumps(entry, ensure_ascii=False).encode(errors="backslashreplace") + b"\n")
