"""The characters that Windows adds to JIS X 0208, such as ①, ㈱ and 髙.

Browsers and mail programs read them in every Japanese encoding, but Python has them only in CP932.
"""

import codecs

_JIS_CODECS = {"euc_jp": 0xA1, "iso2022_jp": 0x21, "iso2022_jp_ext": 0x21}  # and their first byte


def _shifted(row: int, cell: int) -> bytes:
    """The bytes in Shift JIS of a row and a cell, both from 0."""
    lead, trail = divmod(94 * row + cell, 188)
    return bytes([lead + (0x81 if lead < 0x1F else 0xC1), trail + (0x40 if trail < 0x3F else 0x41)])


def _added_character(error: UnicodeDecodeError) -> str | None:
    pair = bytes(error.object[error.start : error.start + 2])
    if (first := _JIS_CODECS.get(error.encoding)) is not None:
        if len(pair) < 2 or not all(first <= byte < first + 94 for byte in pair):
            return None
        pair = _shifted(pair[0] - first, pair[1] - first)
    elif error.encoding != "shift_jis":
        return None
    character = pair.decode("cp932", "replace")
    return character if len(pair) == 2 and len(character) == 1 and character != "\ufffd" else None


def error_handler(name: str, mark: str) -> str:
    """Register a handler that reads those characters, and gives `mark` for other bad bytes."""

    def handle(error: UnicodeError) -> tuple[str, int]:
        assert isinstance(error, UnicodeDecodeError)
        character = _added_character(error)
        return (character, error.start + 2) if character else (mark, error.end)

    codecs.register_error(name, handle)
    return name
