"""What differs between SudachiPy 0.6 and 0.7, and how its morphemes are spelled."""

import json
import re
from functools import lru_cache
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from .._core.files import digest_of
from .._core.word import Word
from ..errors import InputError, PipelineError

_SIZES = ("small", "core", "full")
_HEADER_BYTES = 272
_MAX_USER_DICTIONARIES = 14
# All that is read of a morpheme. Sudachi adds the splits that its mode needs.
_FIELDS = {"surface", "pos", "normalized_form", "dictionary_form", "reading_form"}
_NOT_A_DICTIONARY = "not a user dictionary for this SudachiPy; build one with `sudachipy ubuild`"


def open_dictionary(user_dictionaries: tuple[str, ...] = (), size: str = "core") -> Any:
    """Threads can share a dictionary, but not a tokenizer. A file that has changed is read again."""
    if size not in _SIZES:
        raise PipelineError(f'dictionary must be "small", "core" or "full", not {size!r}')
    if find_spec(f"sudachidict_{size}") is None:
        raise PipelineError(
            f"Sudachi's {size} dictionary is not installed: pip install sudachidict-{size}"
        )
    if len(user_dictionaries) > _MAX_USER_DICTIONARIES:
        raise InputError(
            f"Sudachi takes at most {_MAX_USER_DICTIONARIES} user dictionaries, not "
            f"{len(user_dictionaries)}: compile several word lists into one with `sudachipy ubuild`"
        )
    stamps = []
    for path in map(Path, user_dictionaries):
        if not path.is_file():
            raise InputError("there is no such user dictionary", path)
        if path.stat().st_size <= _HEADER_BYTES:  # Sudachi would panic
            raise InputError(f"{_NOT_A_DICTIONARY} (the file is empty or cut off)", path)
        stamps.append((str(path.resolve()), digest_of(path)))
    return _open_dictionary(tuple(stamps), size)


@lru_cache(maxsize=4)
def _open_dictionary(stamps: tuple[tuple[str, str], ...], size: str) -> Any:
    from sudachipy import Dictionary

    paths = [path for path, _ in stamps]
    if not paths:
        return Dictionary(dict=size)
    try:
        return Dictionary(config=json.dumps({"userDict": paths}), dict=size)
    except (KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # a panic in Rust is not an Exception
        if other := re.search(r"(\d+)-th user dictionary is not compatible", str(error)):
            cause = (
                f"it was compiled for another build of the system dictionary than the installed "
                f"sudachidict-{size}: compile it again with `sudachipy ubuild -s` ({error})"
            )
            raise InputError(cause, paths[int(other[1])]) from None
        raise InputError(f"{_NOT_A_DICTIONARY} ({error})", ", ".join(paths)) from None


def new_tokenizer(dictionary: Any, split_mode: str) -> Any:
    from sudachipy import SplitMode

    create = dictionary.tokenizer if hasattr(dictionary, "tokenizer") else dictionary.create
    return create(mode=getattr(SplitMode, split_mode), fields=_FIELDS)


@lru_cache(maxsize=4096)
def tag_and_inflection(parts: tuple[str, ...]) -> tuple[str, str]:
    """Sudachi's six fields, spelled as spaCy's Japanese tokenizer spells them."""
    return "-".join(p for p in parts[:4] if p != "*"), ";".join(p for p in parts[4:] if p != "*")


def word_of(morpheme: Any) -> Word:
    surface = morpheme.surface()
    tag, inflection = tag_and_inflection(morpheme.part_of_speech())
    return Word(
        surface, tag, inflection, morpheme.dictionary_form() or surface, morpheme.normalized_form()
    )
