"""The files of a folder."""

from collections.abc import Sequence
from pathlib import Path

from .streams import suffix_of


def files_in(folder: Path, suffixes: Sequence[str] | None = None) -> list[Path]:
    """In order of name, at any depth, without hidden ones. A further `.gz` is allowed."""
    return sorted(
        file
        for file in folder.rglob("*")
        if (suffixes is None or suffix_of(file) in suffixes)
        and not any(part.startswith(".") for part in file.relative_to(folder).parts)
        and not file.is_dir()
    )
