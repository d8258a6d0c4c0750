"""The text of an XML file, without its tags. It is streamed, and no external entity is opened."""

import re
from collections.abc import Collection, Iterable, Iterator
from html import unescape
from xml.parsers import expat

from ..._text.patterns import lazy
from ...errors import InputError
from ..decoding import BAD_BYTES
from .blocks import Block, collapsed
from .web_pages import visible_blocks

_UNSEEN = frozenset(["rt", "rp", "script", "style"])
_INLINE = frozenset(["a", "b", "i", "u", "em", "strong", "span", "ruby", "rb", "sub", "sup", "hi"])
_BREAKS = frozenset(["p", "br", "li", "div"])
_ESCAPED_HTML = lazy(r"(?i)</(?:p|div|a|li|span|b|strong)>|<br\s?/?>")  # as feeds have


class _Reader:
    """No schema says which elements are blocks. One that has text beside it is taken to be inline."""

    def __init__(self, wanted: Collection[str]) -> None:
        self.parser = parser = expat.ParserCreate()
        parser.UseForeignDTD(True)  # then an entity such as &nbsp; is no error
        parser.StartElementHandler, parser.EndElementHandler = self._start, self._end
        parser.CharacterDataHandler = self._data
        parser.SkippedEntityHandler = lambda name, _: self._data(unescape(f"&{name};"))
        self.blocks: list[Block] = []
        self.names: dict[str, None] = {}
        self._wanted = wanted
        self._open = [(not wanted, False)]  # whether each element is read, and has had text
        self._parts: list[str] = []
        self._line, self._may_end = 0, False

    def end_block(self) -> None:
        text, self._parts, self._may_end = "".join(self._parts), [], False
        if _ESCAPED_HTML.search(text):
            lines = [line for _, line in visible_blocks(text)]
        else:
            # Indented lines are the file's layout, and any others the writer's.
            lines = [collapsed(line).strip() for line in re.split(r"\n(?![ \t])", text)]
        self.blocks += [(self._line, line) for line in lines if line]

    def _start(self, tag: str, attributes: object) -> None:
        name = tag.rpartition(":")[2]
        self.names[name] = None
        is_read, has_text = self._open[-1]
        is_inline = has_text or name.lower() in _INLINE or name.lower() in _UNSEEN
        if not is_inline or name.lower() in _BREAKS or (self._may_end and not has_text):
            self.end_block()
        is_read = is_read or name in self._wanted or tag in self._wanted
        self._open.append((is_read and name.lower() not in _UNSEEN, False))

    def _end(self, tag: str) -> None:
        self._open.pop()
        name = tag.rpartition(":")[2].lower()
        if name in _BREAKS:
            self.end_block()
        elif name not in _INLINE and name not in _UNSEEN:
            self._may_end = True

    def _data(self, text: str) -> None:
        if self._open[-1][0] and (self._parts or text.strip()):
            self._line = self._line if self._parts else self.parser.CurrentLineNumber
            self._parts.append(text)
            if text.strip():
                self._open[-1], self._may_end = (True, True), False


def xml_blocks(pieces: Iterable[str], source: str, wanted: Collection[str] = ()) -> Iterator[Block]:
    """Of the `wanted` elements, or else of all."""
    reader, has_begun = _Reader(wanted), False
    try:
        for piece in pieces:
            piece, has_begun = piece if has_begun else piece.lstrip(), has_begun or bool(piece)
            good, damage, _ = piece.partition(BAD_BYTES)
            reader.parser.Parse(good, False)
            yield from reader.blocks
            reader.blocks.clear()
            if damage:
                cause = "undecodable bytes: the file is damaged, or give the right --encoding"
                raise InputError(cause, source, reader.parser.CurrentLineNumber)
        reader.parser.Parse("", has_begun)
    except expat.ExpatError as error:
        yield from reader.blocks
        cause = f"not valid XML ({expat.ErrorString(error.code)}): --plain reads it as text"
        raise InputError(cause, source, error.lineno) from None
    reader.end_block()
    yield from reader.blocks
    if missing := [name for name in wanted if name.rpartition(":")[2] not in reader.names]:
        names = ", ".join(f'"{name}"' for name in list(reader.names)[:40])
        raise InputError(f'there is no element "{missing[0]}"; the elements are {names}', source)
