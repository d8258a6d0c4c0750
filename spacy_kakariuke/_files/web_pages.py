"""The text that a browser shows of an HTML page, a block at a time."""

import re
from collections.abc import Iterable, Iterator
from html.parser import HTMLParser

from ..errors import InputError


def _tags(names: str) -> frozenset[str]:
    return frozenset(names.split())


_UNSEEN = _tags("script style template noscript title rt rp rtc svg iframe datalist annotation")
_VOID = _tags("area base br col embed hr img input link meta param source track wbr")
_BLOCKS = _tags(
    "address article aside blockquote body br button caption center dd details dialog div dl dt "
    "fieldset figcaption figure footer form h1 h2 h3 h4 h5 h6 header hr legend li main menu nav ol "
    "option p pre section select summary table td textarea th tr ul"
)
# HTML lets an end tag be left out: each of these is ended by the start of those listed for it.
_ENDED_BY = {
    **dict.fromkeys(("rt", "rp", "rb"), _tags("rt rp rb rtc")),
    **dict.fromkeys(("dd", "dt"), _tags("dd dt")),
    **dict.fromkeys(("td", "th"), _tags("td th tr")),
    **{tag: _tags(tag) for tag in ("li", "tr", "option")},
    "p": _BLOCKS - _tags("br button select option textarea"),
}
_MAX_DEPTH = 512  # as in browsers; old pages never close their tags
_HIDING_STYLE = re.compile(r"display\s*:\s*none|visibility\s*:\s*hidden", re.IGNORECASE)
_SPACES = re.compile(r"[ \t\n\f]+")
_WIDE = re.compile("[\u3000-\u9fff\uf900-\ufaff\uff00-\uffef\U00020000-\U0003ffff]")
_CHARSET = re.compile(rb"""(?i)<(?:meta[^>]+charset|\?xml[^>]+encoding)\s*=\s*["']?([\w-]+)""")
_START = re.compile(r"(?is)\s*(?:<\?xml[^>]*>\s*|<!--[^>]*>\s*)*<(?:!doctype\s+html|html)[\s>]")


def looks_like_html(opening: str) -> bool:
    return bool(_START.match(opening))


def declared_encoding(first_block: bytes) -> str | None:
    """Only a Japanese or Korean one: templates declare Latin-1 whatever the text is in."""
    name = found[1].decode().lower() if (found := _CHARSET.search(first_block)) else ""
    labels = {"cp932": "s(hift.)?jis|31j|932", "euc_jp": "euc.?jp", "cp949": "euc.?kr|949"}
    return next((codec for codec, label in labels.items() if re.search(label, name)), None)


def _collapse(space: re.Match[str]) -> str:
    """A line break in the source is no space between Japanese characters."""
    text = space.string
    is_inside = _WIDE.match(text, max(space.start() - 1, 0)) and _WIDE.match(text, space.end())
    return "" if is_inside and "\n" in space[0] else " "


class _Page(HTMLParser):
    def __init__(self) -> None:
        super().__init__()
        self.blocks: list[tuple[int, str]] = []
        self._open: list[tuple[str, bool]] = []  # each element, and whether it is unseen
        self._parts: list[str] = []
        self._line = 0

    @property
    def _is_unseen(self) -> bool:
        return bool(self._open) and self._open[-1][1]

    def end_block(self) -> None:
        text, self._parts = "".join(self._parts), []
        is_verbatim = any(tag in ("pre", "textarea") for tag, _ in self._open)
        lines = text.split("\n") if is_verbatim else [_SPACES.sub(_collapse, text)]
        self.blocks += [(self._line, line.strip(" \xa0")) for line in lines if line.strip()]

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        while self._open and tag in _ENDED_BY.get(self._open[-1][0], ()):
            self._open.pop()
        given = dict(attrs)
        hides = (
            tag in _UNSEEN or "hidden" in given or _HIDING_STYLE.search(given.get("style") or "")
        )
        is_unseen = self._is_unseen or bool(hides)
        if tag in _BLOCKS and not is_unseen:
            self.end_block()
        if tag not in _VOID:
            self._open.append((tag, is_unseen))
            del self._open[:-_MAX_DEPTH]

    def handle_endtag(self, tag: str) -> None:
        depths = (at for at in reversed(range(len(self._open))) if self._open[at][0] == tag)
        depth = next(depths, None)
        if tag in _BLOCKS and not (self._is_unseen if depth is None else self._open[depth][1]):
            self.end_block()
        if depth is not None:
            del self._open[depth:]

    def handle_data(self, data: str) -> None:
        if not self._is_unseen:
            self._line = self._line if self._parts else self.getpos()[0]
            self._parts.append(data)


def visible_blocks(pieces: Iterable[str], source: str) -> Iterator[tuple[int, str]]:
    """Each block's line in the file, and its text."""
    page = _Page()
    try:
        for piece in pieces:
            page.feed(piece)
            yield from page.blocks
            page.blocks.clear()
        page.close()
    except AssertionError as error:  # how the parser refuses a malformed `<![`
        raise InputError(f"the HTML is malformed ({error})", source, page.getpos()[0]) from None
    page.end_block()
    yield from page.blocks
