"""The files of a folder."""

from collections.abc import Iterable, Sequence
from pathlib import Path

from .streams import suffix_of

_OF_THE_SYSTEM = ("__macosx", "thumbs.db", "desktop.ini")


def is_lock_file(name: str) -> bool:
    """Office keeps `~$b.xlsx` beside `b.xlsx` while that is open."""
    return name.startswith("~$")


def is_hidden(parts: Iterable[str]) -> bool:
    """Of a path: whether a file manager would not show it."""
    return any(
        part.startswith(".") or is_lock_file(part) or part.lower() in _OF_THE_SYSTEM
        for part in parts
        if part not in (".", "..")
    )


def files_in(folder: Path, suffixes: Sequence[str] | None = None) -> list[Path]:
    """In order of name, at any depth, without hidden ones. A further `.gz` is allowed."""
    return sorted(
        file
        for file in folder.rglob("*")
        if (suffixes is None or suffix_of(file) in suffixes)
        and not is_hidden(file.relative_to(folder).parts)
        and not file.is_dir()
    )
