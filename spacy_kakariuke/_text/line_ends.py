"""The line breaks that end no sentence in any text: after a comma, and before a quotation's と.

Two neighbouring lines decide it, so a file that is read a line at a time is split as a whole text is.
"""

import re
from collections.abc import Iterator

from .characters import LINE_BREAKS
from .patterns import lazy

_COMMAS, _CLOSERS = "、，､,", '」』”｣〟"）)'
_INDENT = r"[ \t　]{0,40}"
_OPEN_END = lazy(rf"[{_COMMAS}{_CLOSERS}]({_INDENT}(?:\r\n?|\n){_INDENT})(?=\S)")
# Several commas trail off, and an ASCII one may end a row of CSV.
_PAUSE = lazy(rf"(?<![{_COMMAS}。．])[、，､]|(?<=[ぁ-ゖ]),")
# Many words that are written in kana begin with と, and no quotation goes on with them.
_QUOTING = lazy(
    r"""
    と(?! ころ | にかく | もかく | もあれ | もだち | ても | うとう | [うお]さん
       | うちゃん | き[にど] | なり[のに] | りあえず | りわけ | たん | つぜん
       | ん | っ | くに | かく | ある | は[い言]え | いう(?:わけ|こと)で[、，] | いうのも
       | [らりるれろ] | う[もふぜきだ] | お[くりる] | し[おこよ] | け[いて] | び[らだこ] | ど[いくけま]
       | まっ | も(?:こ|に[、，]) | ちゅう | だな | のさま | ぼとぼ | つじょ )
    | って | など | なんて(?= [、，言思聞] | い[うっいわ] | こと ) | を
    """,
    re.VERBOSE,
)
# What starts afresh even after a comma. A numbered item does not: a patent's claim has several.
# A mark, a date or a mention that a word follows at once is part of the sentence: 割合は、¦1/3程度だ.
_FRESH = lazy(
    r"""
    [・●○◆◇■□▪•※★☆](?! 印 | [はがをにのとで][^ぁ-ゖ] ) | [-*+\#]+[ ] | [-=_*]{3}
    | 【(?! [^【】\r\n]{1,30} 】 [はがをにのとでもへ] ) | [@＠]\w{1,30} (?<![ぁ-ゖ]) [:：]? (?!\S)
    | 第[\d一二三四五六七八九十百]+[章節条][ 　]
    | [\[(]?\d{1,4}[:/]\d[\d/:.]{0,12} (?:[(（]\w[)）])? (?: [\])] | (?!\S) )   # a time stamp
    | [^\s、。]{1,40}\t | [^\s\d、。:：]{1,10}(?:：|:[ ])     # a field or a speaker
    """,
    re.VERBOSE,
)
_BARE_COMMA = lazy(rf",[^\s][^{LINE_BREAKS}]*$")


def may_go_on(line: str) -> bool:
    """Whether the next line must be seen. This and `may_join` can say yes too often, but never no."""
    return line.rstrip(" \t　").endswith((*_COMMAS, *_CLOSERS))


def may_join(line: str, following: str) -> bool:
    """Of a line that may go on."""
    following = following.lstrip()
    return bool(following and (line.rstrip()[-1] in _COMMAS or _QUOTING.match(following)))


def inner_line_breaks(text: str) -> Iterator[tuple[int, int]]:
    """The spans of the white space that has such a break."""
    for found in _OPEN_END.finditer(text):
        mark, following = found.span()
        if text[mark] in _CLOSERS:
            goes_on = bool(_QUOTING.match(text, following))
        else:
            is_row = text[mark] == "," and _BARE_COMMA.search(text, max(0, mark - 200), mark)
            goes_on = bool(
                _PAUSE.match(text, mark) and not (is_row or _FRESH.match(text, following))
            )
        if goes_on:
            yield found.span(1)
