"""The text that a browser shows of an HTML page, a block at a time."""

import re
from collections.abc import Iterator
from typing import Any

from ..._text.patterns import lazy
from ..decoding import BAD_BYTES
from .blocks import Block, collapsed


def _tags(names: str) -> frozenset[str]:
    return frozenset(names.split())


_UNSEEN = _tags(
    "script style template noscript noembed noframes title rt rp rtc svg iframe datalist annotation "
    "audio video"
)
_BLOCKS = _tags(
    "address article aside blockquote body br button caption center dd details dialog div dl dt "
    "fieldset figcaption figure footer form h1 h2 h3 h4 h5 h6 header hr legend li main menu nav ol "
    "option p pre section select summary table td textarea th tr ul"
)
_VERBATIM = _tags("pre textarea xmp plaintext listing")
_HIDING_STYLE = lazy(r"(?<![\w-])(?:display\s*:\s*none|visibility\s*:\s*hidden)", re.IGNORECASE)
_CHARSET = re.compile(rb"""(?i)<(?:meta[^<>]+charset|\?xml[^<>]+encoding)\s*=\s*["']?([\w-]+)""")
_START = lazy(r"(?is)\s*(?:<\?xml[^>]*>\s*|<!--[^>]*>\s*)*<(?:!doctype\s+html|html)[\s>]")
_SELF_CLOSED = lazy(r"(?i)<(?!br\b)([a-z][a-z0-9]*)(\s[^<>]*)?/>")
_RAW_TEXT = _tags("script style title textarea iframe")
_TABLE_PART = lazy(r"(?i)<(table|t[rdh]|tbody|thead)[\s>]")
# The parser drops the mark of undecodable bytes, so their line's number goes through in noncharacters.
_DAMAGE = lazy("\ufdd0([0-9]+)\ufdd1")


def looks_like_html(opening: str) -> bool:
    return bool(_START.match(opening))


def declared_encoding(first_block: bytes) -> str | None:
    """Only a Japanese or Korean one: templates declare Latin-1 whatever the text is in."""
    name = found[1].decode().lower() if (found := _CHARSET.search(first_block)) else ""
    labels = {"cp932": "s(hift.)?jis|31j|932", "euc_jp": "euc.?jp", "cp949": "euc.?kr|949"}
    return next((codec for codec, label in labels.items() if re.search(label, name)), None)


def _prepared(page: str) -> str:
    """HTML's rules would lose the text after XHTML's `<script/>`, and join the cells of a cut-out row."""
    is_xhtml = "<?xml" in page[:100] or "/1999/xhtml" in page[:1000]

    def closed(tag: re.Match[str]) -> str:
        is_empty = is_xhtml or tag[1].lower() in _RAW_TEXT
        return f"{tag[0][:-2]}></{tag[1]}>" if is_empty else tag[0]

    page = _SELF_CLOSED.sub(closed, page)
    if (part := _TABLE_PART.search(page)) and part[1].lower() != "table":
        page = f"{page[: part.start()]}<table>{page[part.start() :]}"
    if BAD_BYTES in page:
        lines = enumerate(page.split("\n"), 1)
        page = "\n".join(line.replace(BAD_BYTES, f"\ufdd0{n}\ufdd1") for n, line in lines)
    return page


def _is_seen(node: Any) -> bool:
    if node.tag in _UNSEEN or not (node.tag or "")[:1].isalpha():  # a comment has no such name
        return False
    given = node.attributes
    is_hidden = "hidden" in given and given["hidden"] != "until-found"
    return not (is_hidden or _HIDING_STYLE.search(given.get("style") or ""))


def _parts(root: Any) -> Iterator[tuple[str, bool] | None]:
    """Each text, and whether its line breaks count. None stands between blocks."""
    waiting = [(root, False)]
    while waiting:
        node, is_verbatim = waiting.pop()
        if node is None:
            yield None
        elif node.tag == "-text":
            yield node.text_content or "", is_verbatim
        # A page that hides its whole body shows it by a script.
        elif node.tag in ("html", "body") or _is_seen(node):
            if node.tag in _BLOCKS:
                yield None
                waiting.append((None, False))
            child, is_verbatim = node.last_child, is_verbatim or node.tag in _VERBATIM
            while child is not None:
                waiting.append((child, is_verbatim))
                child = child.prev


def visible_blocks(page: str) -> Iterator[Block]:
    from selectolax.lexbor import LexborHTMLParser

    tree = LexborHTMLParser(_prepared(page))
    held: list[str] = []
    is_verbatim = False
    for part in _parts(tree.root):
        if part is not None:
            held.append(part[0])
            is_verbatim = part[1]
            continue
        text, held = "".join(held), []
        for line in text.split("\n") if is_verbatim else [collapsed(text)]:
            if line.strip():
                number = int(damage[1]) if (damage := _DAMAGE.search(line)) else None
                yield number, _DAMAGE.sub(BAD_BYTES, line).strip(" \xa0")
