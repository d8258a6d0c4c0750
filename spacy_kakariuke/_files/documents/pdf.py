"""The text of a PDF, with its lines joined into paragraphs, and without its pages' numbers and heads."""

import logging
import re
import unicodedata
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from itertools import groupby
from typing import IO, Any, BinaryIO, NamedTuple, cast

from ..._text.patterns import lazy
from ..._text.wrapping import is_page_number, unwrapped
from ...errors import InputError, MissingExtraError
from .blocks import Block

# Many fonts map a kanji back to the radical that shares its glyph, which is in no dictionary.
_KANJI_OF_RADICAL: dict[int, str | int] = {
    **{code: unicodedata.normalize("NFKC", chr(code)) for code in range(0x2F00, 0x2FD6)},
    **str.maketrans("⺟⺠⻄⻑⻘⻝⻣⻤⻨⻩⻫⻭⻯⻲⼾", "母民西長青食骨鬼麦黄斉歯竜亀戸"),
}
_UNKNOWN = "\ufffd"
_UNMAPPED = lazy(r"\(cid:\d+\)")  # pdfminer's text for a glyph that its font does not name
_READING = lazy("[ぁ-ヿ ]+")
_LEAST_PAGES_WITH_A_HEAD = 3
# In sizes of a character
_RUBY_SIZE, _SMALLER, _WORD_GAP, _CELL_GAP, _SAME_PLACE = 0.62, 0.85, 0.15, 0.9, 0.15


class _Glyph(NamedTuple):
    text: str
    x: float  # of its middle
    y: float
    width: float
    size: float


def _glyphs(container: Any) -> Iterator[_Glyph]:
    for item in container:
        if hasattr(item, "fontname"):
            text = _UNMAPPED.sub(_UNKNOWN, item.get_text()).translate(_KANJI_OF_RADICAL)
            x, y = (item.x0 + item.x1) / 2, (item.y0 + item.y1) / 2
            size = max(item.width, item.height)
            if text.isprintable() or text.isspace():
                yield _Glyph(text if text.isprintable() else " ", x, y, item.width, size)
        elif isinstance(item, Iterable):
            yield from _glyphs(item)


def _without_ruby(glyphs: Iterable[_Glyph]) -> Iterator[_Glyph]:
    runs = [list(run) for _, run in groupby(glyphs, lambda glyph: round(glyph.size))]
    for at, run in enumerate(runs):
        around = [near[0].size for near in runs[max(0, at - 1) : at + 2] if near is not run]
        is_small = run[0].size < _RUBY_SIZE * min(around, default=0)
        if not (is_small and _READING.fullmatch("".join(glyph.text for glyph in run))):
            yield from run


def _lines(glyphs: Iterable[_Glyph]) -> list[str]:
    """In the order of drawing, which is that of reading even in columns. A line runs right or down."""
    parts: list[str] = []
    last, runs_right = None, False
    for glyph in glyphs:
        if last:
            size = max(glyph.size, last.size) or 1
            right, down = (glyph.x - last.x) / size, (last.y - glyph.y) / size
            if glyph.text == last.text and max(abs(right), abs(down)) < _SAME_PLACE:
                continue  # drawn twice, to look bold
            is_below = abs(right) < 0.6 and 0.3 < down < 1.4 and not runs_right
            runs_right = abs(down) < 0.6 and right > -0.5 and not is_below
            gap = right - (glyph.width + last.width) / 2 / size
            if runs_right:
                is_latin = last.text.isascii() and glyph.text.isascii()
                parts.append(" " * (gap > (_WORD_GAP if is_latin else _CELL_GAP)))
            elif not is_below:
                # Smaller type follows a heading, and is set off as if by an indent.
                parts.append("\n\t" if glyph.size < _SMALLER * last.size else "\n")
        parts.append(glyph.text)
        last = glyph
    return [line.strip(" ") for line in "".join(parts).split("\n") if line.strip()]


def _pages(file: IO[bytes], source: str) -> Iterator[list[str]]:
    """PDFium is faster, but drops characters of some Japanese fonts, and reverses vertical lines."""
    try:
        from pdfminer.converter import PDFPageAggregator
        from pdfminer.pdfinterp import PDFPageInterpreter, PDFResourceManager
        from pdfminer.pdfpage import PDFPage
    except ImportError:
        raise MissingExtraError(f"{source}: reading a PDF", "pdf") from None
    logging.getLogger("pdfminer").setLevel(logging.ERROR)  # it warns of colours and boxes
    resources = PDFResourceManager()
    device = PDFPageAggregator(resources)
    try:
        for page in PDFPage.get_pages(cast(BinaryIO, file)):
            PDFPageInterpreter(resources, device).process_page(page)
            yield _lines(_without_ruby(_glyphs(device.get_result())))
    except Exception as error:  # of many classes
        cause = f"the PDF is damaged, or has a password ({repr(error)[:200]})"
        raise InputError(cause, source) from None


def _without_margins(pages: list[list[str]]) -> Iterator[str]:
    def key(line: str) -> str:
        return re.sub(r"\d+", "0", line.strip())

    edges = Counter(edge for page in pages for edge in set(map(key, page[:2] + page[-2:])))
    least = max(_LEAST_PAGES_WITH_A_HEAD, len(pages) / 3)

    def is_margin(line: str) -> bool:
        return is_page_number(line) or (edges[key(line)] >= least and "。" not in line)

    for page in pages:
        first, end = 0, len(page)
        while first < min(2, end) and is_margin(page[first]):
            first += 1
        while end > max(first, len(page) - 2) and is_margin(page[end - 1]):
            end -= 1
        yield from page[first:end] or page  # all of a page is no margin


def pdf_blocks(file: IO[bytes], source: str, warn: Callable[[str], object]) -> Iterator[Block]:
    pages = list(_pages(file, source))
    if not any(pages):
        raise InputError("the PDF has no text, as a scan has none: run OCR on it first", source)
    text = "".join(line for page in pages for line in page)
    if 2 * (unknown := text.count(_UNKNOWN)) > len(text):
        raise InputError(
            "the PDF's fonts do not say what their characters are: run OCR on it", source
        )
    if unknown:
        warn(f"{source}: its fonts do not name {unknown} of its characters; each is {_UNKNOWN}")
    if empty := [str(number) for number, page in enumerate(pages, 1) if not page]:
        listed = ", ".join(empty[:20]) + ", …" * (len(empty) > 20)
        warn(f"{source}: these pages have no text, and may be scans: {listed}")
    yield from ((None, line) for line in unwrapped(list(_without_margins(pages))))
