"""In hard-wrapped text, tell the line breaks that only fold a line from those that end something."""

import unicodedata
from collections.abc import Iterator, Sequence
from itertools import groupby, pairwise

from .characters import LINE_BREAKS, STOPS
from .patterns import lazy

LINE_BREAK = lazy(rf"[{LINE_BREAKS}]\s*")
_NEW_ITEM = lazy(r"[・●○◆◇■□▪•※★☆①-⑳]|[-*+#>]+ |[(（]?\d{1,2}(?:[)）]|[.．](?!\d))")
_NEW_PARAGRAPH = lazy(
    rf"\s|{_NEW_ITEM.pattern}|(?:\d{{1,2}}(?:\.\d{{1,2}})+|第[\d一二三四五六七八九十百]+[章節条])\s"
)
_DASHES = r"[-‐–—―−－ー\s]{0,6}"
_PAGE_NUMBER = lazy(
    rf"{_DASHES}[(（\[]?(?:[pP](?:age)?[.．]?\s?)?\d{{1,4}}(?:\s?[/／]\s?\d{{1,4}})?[)）\]]?(?:ページ|頁)?{_DASHES}"
)
_MARKED_HEADING = lazy(
    r"(?:第[\d一二三四五六七八九十百]{1,5}[編部章節話回]|\d{1,2}(?:[.．]\d{1,2}){0,3}[.．]?|#{1,6})(?:\s.{0,40})?"
    r"|[【〔＜<■◆].{1,40}"
)
_USUAL_HEADING = lazy(
    r".{0,8}?(?:はじめに|おわりに|まえがき|あとがき)|まとめ|概要|要旨|目的|背景|方法|結果|考察|結論|目次|序論|謝辞|参考文献"
)
_GOES_ON = lazy(
    r"(?:[、，,をがにのでともへやばっ]|(?<!と)(?<!こんにち)(?<!こんばん)は|(?<!につい)て)$"
)
_CANNOT_START = lazy(
    r"[、。，．ぁぃぅぇぉっゃゅょんーを]|[がはにのでともへ][^ぁ-ゖ]|[すしさ][るたてれ]"
)
_MAY_START = lazy("[^ぁ-ゖ]|[こそあ][のれこ]|まず|また|わたし|ぼく|[おご][一-鿿]")
_ENDED = tuple(f"{STOPS}」』")
# A heading is at most this share of the longest line of its paragraph, which has this many characters.
_HEADING_SHARE, _LEAST_WIDTH = 0.7, 12
# A typeset line is full at this share of the widest of so many lines on either side.
_FULL_SHARE, _NEIGHBOURS = 0.8, 3


def goes_on(line: str) -> bool:
    """Whether it ends in a comma or a particle, as no sentence does."""
    return bool(_GOES_ON.search(line[-5:]))


def is_page_number(line: str) -> bool:
    return bool(_PAGE_NUMBER.fullmatch(line))


def _is_heading(line: str, following: str, width: int) -> bool:
    """Of a line that comes where a sentence could start."""
    if _CANNOT_START.match(following):
        return False
    if _USUAL_HEADING.fullmatch(line):
        return True
    if goes_on(line) or any(mark in line for mark in "、。，"):
        return False
    if _MARKED_HEADING.fullmatch(line):
        return len(line) < width or bool(_MAY_START.match(following))
    return width >= _LEAST_WIDTH and len(line) <= _HEADING_SHARE * width


def _stand_alone(lines: Sequence[str]) -> list[bool]:
    """Which lines of a paragraph are headings or page numbers."""
    width, found = max(map(len, lines)), [False] * len(lines)
    for number, line in enumerate(lines):
        following = lines[number + 1] if number + 1 < len(lines) else ""
        may_start = not number or found[number - 1] or lines[number - 1].endswith(_ENDED)
        if _PAGE_NUMBER.fullmatch(line):  # unless it is a number that a narrow column has cut off
            found[number] = may_start or width >= _LEAST_WIDTH or not line.isdecimal()
        else:
            found[number] = may_start and _is_heading(line, following, width)
    return found


def soft_line_breaks(text: str) -> Iterator[tuple[int, int]]:
    """The spans of the breaks that only fold a line.

    Any other comes before a blank line, an indent or an item, or beside a heading or a page number.
    """
    breaks = list(LINE_BREAK.finditer(text))
    starts = [0, *(found.end() for found in breaks)]
    ends = [*(found.start() for found in breaks), len(text)]
    paragraphs, number = [0], 0
    for found in breaks:
        number += len(found[0].splitlines()) > 1 + (found[0][-1] not in LINE_BREAKS)
        paragraphs.append(number)
    alone: list[bool] = []
    for _, lines in groupby(zip(paragraphs, starts, ends, strict=True), lambda line: line[0]):
        alone += _stand_alone([text[start:end].strip() for _, start, end in lines])
    for line, found in enumerate(breaks):
        is_plain = found[0] in ("\n", "\r\n", "\r") and not _NEW_ITEM.match(text, found.end())
        if is_plain and not (alone[line] or alone[line + 1]):
            yield found.span()


def unwrapped(lines: Sequence[str]) -> Iterator[str]:
    """The paragraphs of typeset lines. There, a line that stops short of its neighbours is not folded."""
    widths = [sum(1 + (unicodedata.east_asian_width(c) in "WFA") for c in line) for line in lines]
    paragraph: list[str] = []
    for number, (line, following) in enumerate(pairwise([*lines, ""])):
        near = widths[max(0, number - _NEIGHBOURS) : number + _NEIGHBOURS + 1]
        is_full = widths[number] >= max(_FULL_SHARE * max(near), _LEAST_WIDTH)
        is_heading = not paragraph and _is_heading(line, following, 0)
        is_open = not is_heading and (is_full or goes_on(line) or _CANNOT_START.match(following))
        paragraph.append(line)
        is_last = not following or _NEW_PARAGRAPH.match(following)
        if is_last or not is_open or line.endswith(("。", "．")):
            yield "".join(paragraph).strip()
            paragraph = []
        elif (line[-1] + following[0]).isascii():
            paragraph.append(" ")
