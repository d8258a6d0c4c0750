"""The paragraphs of a Word document, with its tracked insertions and without its deletions.

The XML is walked here because python-docx loses text in silence. In its release 1.2, `Paragraph.text`
lacks tracked insertions, the words under ruby, text boxes, content controls, smart tags and simple fields.
"""

import zipfile
from collections.abc import Iterator
from typing import IO

from ..._text.patterns import lazy
from ...errors import InputError
from ..archives import DAMAGE
from .blocks import Block

_NOTES = ("word/footnotes.xml", "word/endnotes.xml")
# A fallback repeats a text box for older programs.
_UNSEEN = frozenset(["del", "moveFrom", "rt", "Fallback", "pPr", "rPrChange"])
# Older documents keep ruby in a field's code, as `EQ \o\ad(\s\up 9(かんじ),漢字)`.
_RUBY_FIELD = lazy(r"\s*EQ .*\\s\\(?:up|do) ?\d+\([^()]*\)[,;](.*)\)\s*")
_CHARACTERS = {"tab": "\t", "br": "\n", "cr": "\n", "noBreakHyphen": "-"}


def main_part(names: list[str]) -> str | None:
    """Word for the web calls it `document2.xml`."""
    return next((n for n in names if n.startswith("word/document") and n.endswith(".xml")), None)


def _paragraphs(part: IO[bytes]) -> Iterator[str]:
    from xml.etree.ElementTree import iterparse

    open_paragraphs: list[list[str]] = []  # a text box has paragraphs inside another
    field_code: list[str] = []
    unseen, is_hidden_run = 0, False
    for event, element in iterparse(part, ("start", "end")):
        name = element.tag.rpartition("}")[2]
        if name in _UNSEEN:
            unseen += 1 if event == "start" else -1
        elif unseen:
            continue
        elif event == "start":
            is_hidden_run &= name != "r"
            if name == "p":
                open_paragraphs.append([])
        elif name == "vanish":
            is_hidden_run = {"0", "false", "off"}.isdisjoint(element.attrib.values())
        elif name == "p":
            yield "".join(open_paragraphs.pop())
            element.clear()
        elif not open_paragraphs or is_hidden_run:
            continue
        elif name == "instrText":
            field_code.append(element.text or "")
        elif name == "fldChar":
            if ruby := _RUBY_FIELD.fullmatch("".join(field_code)):
                open_paragraphs[-1].append(ruby[1])
            field_code.clear()
        elif name == "t":
            open_paragraphs[-1].append(element.text or "")
        else:
            open_paragraphs[-1].append(_CHARACTERS.get(name, ""))


def word_blocks(file: IO[bytes], source: str) -> Iterator[Block]:
    """The body, with its tables and text boxes; and then the notes."""
    try:
        with zipfile.ZipFile(file) as archive:
            names = archive.namelist()
            for name in filter(names.__contains__, (main_part(names) or "", *_NOTES)):
                with archive.open(name) as part:
                    lines = (line for text in _paragraphs(part) for line in text.split("\n"))
                    yield from ((None, line) for line in lines if line.strip())
    except (SyntaxError, *DAMAGE) as error:
        raise InputError(f"the document is damaged ({error})", source) from None
