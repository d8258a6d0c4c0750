"""Tell in one quick pass which kinds of character a text has; compiled through `characters.pxd`.

Most sentences have none of them, and so skip every search for graphemes, markup and sentence ends.
"""

import re

import numpy as np

JOINING, END, SPACE, ROUND, QUOTATION, AOZORA, MARKDOWN, ADDRESS, PLAYFUL, TITLE = (
    1 << bit for bit in range(10)
)

STOPS = "。｡．.！!？?‼⁇⁈⁉"
LINE_BREAKS = "\n\r\v\f\x85\u2028\u2029"
PICTURES = "\u2600-\u2775\u2794-\u27bf\u2b50\u2b55\U0001f000-\U0001faff"
# Two characters that are not listed here may be one grapheme. So may CR and LF.
MAY_JOIN = (
    r"[^\x00-\u02ff\u2010-\u20cf\u2100-\u2bff\u3000-\u3029\u3030-\u3098\u309b-\u9fff\uff01-\uff9d]"
)
_PATTERNS = {
    JOINING: MAY_JOIN,
    END: f"[{STOPS}{LINE_BREAKS}]",
    SPACE: r"\s",
    ROUND: "[(（]",
    QUOTATION: '[「『“｢〝"＂]',
    TITLE: "[【：［①-⑳]",
    AOZORA: "[《＃]",
    MARKDOWN: r"[*_~`\[#>+{$'-]",
    ADDRESS: r"[/@\\.]",
    PLAYFUL: f"[●○◯△▲■□×wｗz笑^＾#＃{PICTURES}]",
}


def _table() -> np.ndarray:
    codes = np.arange(0x10000, dtype="<u4")
    characters = codes.tobytes().decode("utf-32-le", "surrogatepass")
    table = np.zeros(len(codes), dtype=np.uint16)
    for kind, pattern in _PATTERNS.items():
        for run in re.finditer(f"{pattern}+", characters):
            table[run.start() : run.end()] |= kind
    return table


_KINDS = _table()
_ASTRAL, _END = JOINING | PLAYFUL, END


def kinds_in(text: str, start: int, end: int) -> int:
    """Of text[start:end], as bits. A stop or a line break that comes last does not count as END."""
    kinds = 0
    for position in range(start, end):
        code = ord(text[position])
        own = _ASTRAL if code > 0xFFFF else int(_KINDS[code])
        kinds |= own if position + 1 < end else own & ~_END
    return kinds
