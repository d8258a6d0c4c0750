"""What a writer's white space says: lead-ins before a sentence, and spaces between its bunsetsu.

A *lead-in* is a number, a field, a speaker or a mention that stands before white space, as in
`第五条　会員は`; or a heading that its marks set off, as in `【結語】` or `現症：`.
It is a bunsetsu of its own that hangs on the last one, and fills no case.
"""

import re
from bisect import bisect_left
from collections.abc import Callable, Iterator, Sequence
from itertools import pairwise

from ..._core.word import SPACE, Word
from ..._text.line_ends import inner_line_breaks
from ..._text.patterns import lazy

_NUMBER = "[\\d一二三四五六七八九十百千]{1,8}"
_KANJI_NUMBER = "[一二三四五六七八九十百]{1,5}"
_DATE = r"\d{1,4}[-/]\d\d?(?:[-/]\d\d?)?(?:[(（][月火水木金土日][)）])?[ 　T]"
_CLOCK = rf"(?:{_DATE})?(?:午[前後] ?)?" r"\d\d?[:：]\d\d(?:[:：]\d\d(?:[.,]\d{1,3})?)?"
_TIME_STAMP = lazy(rf"[\[［]{_CLOCK}[\]］]\s*|{_CLOCK}[ 　]\s*")
_CAPTION = r"(?:[ 　]?[(（][^()（）\n]{1,30}[)）])?"
_BULLET = "○◯〇●◎◆◇■□▽▼△▲・"
_BOUND_TAGS = ("助詞", "助動詞", "接尾辞", "補助記号-読点", "補助記号-句点", "補助記号-括弧閉")
_NOMINAL_TAGS = ("名詞", "接尾辞", "接頭辞", "補助記号", "記号")
_OPENING = lazy(
    "で[もは]|です[がかの]|だ[がかけっ]|なの[でに]|ので|けど|なんか|[でがと][、，]|と(?:いう|は言|ころ)"
)
_TITLE = lazy(r"(?:[長員局氏君様者客]|さん|先生|大臣|教授|知事|担当)$")
_LEGAL_FORM = lazy(
    "(?:株式|有限|合[同資名])会社|(?:一般|公益)?(?:社団|財団|学校|医療|宗教|社会福祉)法人"
)
_HIRAGANA_END = lazy("[ぁ-ゖ、]$")
_JAPANESE = lazy("[ぁ-ヿ一-鿿々「『]")
_KANA = lazy("[ぁ-ゖー]{1,7}[、。！？]?")
_LONE_PARTICLE = lazy("[はがをにのとでもへ][、。]?")
_PARTICLES = lazy("(?:に|で|と|へ|から|まで|より)[はもの]?、?|です|だ")

Test = Callable[[Sequence[Word], Sequence[Word]], bool]  # of the lead-in's words, and of the rest


def _always(own: Sequence[Word], rest: Sequence[Word]) -> bool:
    return True


def _stands_alone(own: Sequence[Word], rest: Sequence[Word]) -> bool:
    """Unlike 第五条 in `第五条 の規定`. Sudachi takes an opening でも or なのに for particles."""
    is_opening = _OPENING.match("".join(word.surface for word in rest[:3]))
    return bool(is_opening) or not rest[0].tag.startswith(_BOUND_TAGS)


def _counts_nothing(own: Sequence[Word], rest: Sequence[Word]) -> bool:
    """Unlike the numbers in `3 ページ`, `10 GB` or `2 つ`."""
    following = rest[0]
    is_unit = (
        "助数詞" in following.tag or following.tag == "名詞-数詞" or following.surface.isascii()
    )
    return _stands_alone(own, rest) and not is_unit and len(following.surface) + len(rest) > 3


def _numbers_an_item(own: Sequence[Word], rest: Sequence[Word]) -> bool:
    """Only a tokenizer puts a space between a number in kanji and what it counts."""
    return _stands_alone(own, rest) and not spaces_every_word(rest)


def _is_noun(own: Sequence[Word], rest: Sequence[Word]) -> bool:
    """Before a clause, unlike the first half of `国語：80点`."""
    return (
        _stands_alone(own, rest)
        and all(word.tag.startswith(_NOMINAL_TAGS) for word in own)
        and any(word.tag.startswith(("助詞", "助動詞")) for word in rest)
    )


def _starts_a_name(piece: str, following: Word) -> bool:
    return bool(_LEGAL_FORM.fullmatch(piece)) and following.tag.startswith("名詞")


def _is_speaker(own: Sequence[Word], rest: Sequence[Word]) -> bool:
    """Unlike the first half of `足利　尊氏` or `株式会社　山田`, or the 今日 of `今日　雨が降った`."""
    last, following = own[-1], rest[0]
    is_name = "固有名詞" in following.tag or (len(following.surface) == 1 and "人名" in last.tag)
    return (
        _is_noun(own, rest)
        and not any(part in last.tag for part in ("副詞可能", "助数詞", "読点", "括弧開"))
        and not (is_name and ("固有名詞" in last.tag or last.surface in ("会社", "法人")))
        and not _starts_a_name("".join(word.surface for word in own), following)
        and not (last.surface.isascii() and following.surface.isascii())
        and not following.tag.startswith(("動詞", "形容詞"))
    )


def _has_title(own: Sequence[Word], rest: Sequence[Word]) -> bool:
    is_titled = _TITLE.search(own[-1].surface) and "固有名詞" not in rest[0].tag
    return bool(is_titled) and _is_speaker(own, rest)


def _is_name(own: Sequence[Word], rest: Sequence[Word]) -> bool:
    is_name = "固有名詞" in own[-1].tag or own[-1].surface.isascii()
    return is_name and _stands_alone(own, rest)


# Each pattern is a lead-in with the white space after it. The first that fits counts.
LEAD_INS: list[tuple[re.Pattern[str], Test]] = [
    (lazy(pattern), test)
    for pattern, test in (
        (r"[^\t\n、。]{1,40}\t\s*", _always),  # a field
        (r"(?:RT )?[@＠]\w{1,30}[:：]?[ 　]\s*", _stands_alone),  # a mention
        (_TIME_STAMP.pattern, _stands_alone),
        (
            rf"(?:第{_NUMBER}[編章節款条項号問話](?:の{_NUMBER})*){{1,3}}{_CAPTION}[ 　]\s*",
            _stands_alone,
        ),
        (r"(?:[(（]?\w{1,3}[)）]|(?:\d{1,3}[.．])+|[①-⑳])[ 　]\s*", _stands_alone),
        (r"(?:[QAＱＡ問答]\d{0,3}[.．:：]|[QＱ問]\d{1,3}|No\.\d{1,6})[ 　]\s*", _stands_alone),
        (
            rf"(?:{_KANJI_NUMBER}(?:の{_KANJI_NUMBER})*|[イロハニホヘトチリヌルヲ])[ 　]\s*",
            _numbers_an_item,
        ),
        (r"[①-⑳](?![\s\d①-⑳〜～・-])", _stands_alone),
        # Unlike 1.5 or 2.x
        (r"(?:\d{1,2}[.．]){1,3}(?![\s\d.．]|(?<=\.)[a-z](?![A-Za-z]))", _stands_alone),
        (
            rf"(?:{_NUMBER}(?:の{_NUMBER}|(?:[.．-]\d{{1,3}})*))　\s*",
            _counts_nothing,
        ),
        (r"\d{1,2}(?:\.\d{1,2})* +", _counts_nothing),
        (rf"(?:[{_BULLET}][^\s、。]{{1,24}}|[^\s、。:：]{{1,16}}[:：])[ 　]\s*", _stands_alone),
        (r"【[^【】\n]{1,30}】\s*", _stands_alone),
        (r"[^\s\d、。：]{1,10}：", _is_noun),
        (r"[^\s、。]{1,20}　\s*", _is_speaker),
        (r"[^\s、。]{1,12} +", _has_title),
    )
]
_AFTER_A_TIME = [*LEAD_INS, (lazy(r"[^\s、。]{1,12} +"), _is_name)]
_MAX_LEAD_INS = 12
_UNSPACED = lazy(r"\s*(?:\d{1,2}[.．]|[\[［]\d)")
_SPACES = lazy(r"\s+")
_HARD_SPACE = lazy(r"[\t\n\r]")
# Those that the characters alone show
_PLAIN_LEAD_IN = lazy("|".join(p.pattern for p, test in LEAD_INS[1:] if test is not _has_title))


def fresh_starts(text: str) -> list[int]:
    """Both ends of the white space around each line, field and likely lead-in.

    Sudachi reads the first word after white space as if a sentence went on. So it is given these
    parts one by one, and a line is then read the same way wherever it stands.
    """
    cuts, line_start = [], 0
    inner = set(inner_line_breaks(text))
    for space in _SPACES.finditer(text):
        start, end = space.span()
        if (start, end) in inner and "ぁ" <= text[end] <= "ゖ" and text[start - 1] not in "、，":
            line_start = -1  # the と after a quotation does go on
        elif not start or end == len(text) or _HARD_SPACE.search(space[0]):
            cuts += [start, end]
            line_start = end
        elif line_start >= 0:
            if _PLAIN_LEAD_IN.fullmatch(text, line_start, end):
                cuts += [start, end]
            line_start = -1
    return cuts


def lead_in_ends(text: str, start: int, words: Sequence[Word], places: list[int]) -> Iterator[int]:
    """The word that follows each lead-in of the sentence that begins at the character `start`.

    `places` has the first character of each word.
    """
    first, kinds = 0, LEAD_INS
    for _ in range(_MAX_LEAD_INS):
        for pattern, test in kinds:
            found = pattern.match(text, start, places[-1])
            end = bisect_left(places, found.end()) if found else first
            if found and end > first and test(words[first:end], words[end : end + 40]):
                yield end
                first, start = end, found.end()
                # Only fields and mentions come several in a row, but a speaker may follow a time.
                kinds = _AFTER_A_TIME if _TIME_STAMP.fullmatch(found[0]) else LEAD_INS[:2]
                break
        else:
            return


def may_open_with_lead_in(sentence: str) -> bool:
    """Of one that has no space: whether a number or a time stands first."""
    return bool(_UNSPACED.match(sentence))


def _pieces(words: Sequence[Word]) -> tuple[list[tuple[int, int]], list[str]]:
    """What stands between spaces, as ranges of words and as text."""
    firsts = [0, *(i for i, word in enumerate(words[:-1], 1) if word.followed_by == SPACE)]
    spans = list(pairwise([*firsts, len(words)]))
    return spans, ["".join(word.surface for word in words[first:end]) for first, end in spans]


def spaces_every_word(words: Sequence[Word]) -> bool:
    """As a tokenizer writes text. Such spaces say nothing about bunsetsu."""
    return any(
        _LONE_PARTICLE.fullmatch(piece) and _JAPANESE.match(before[-1:])
        for before, piece in pairwise(_pieces(words)[1])
    )


def spaced_starts(words: Sequence[Word]) -> Iterator[tuple[int, int]]:
    """(word, 1) where the spaces say that a bunsetsu starts, and (word, -1) where none does.

    A space after hiragana is a boundary. In a sentence that has several, a short run of kana
    between two is one bunsetsu, as in children's books. The space in `株式会社　山田` is no boundary.
    """
    spans, pieces = _pieces(words)
    starts = [
        first
        for (first, _), (before, piece) in zip(spans[1:], pairwise(pieces), strict=True)
        if _HIRAGANA_END.search(before)
        and _JAPANESE.match(piece)
        and not _PARTICLES.fullmatch(piece)
        and not (
            words[first].tag == "助動詞" and piece.startswith(("ます", "まし", "ませ", "でし"))
        )
    ]
    yield from ((first, 1) for first in starts)
    for (first, _), before in zip(spans[1:], pieces, strict=False):
        if _starts_a_name(before, words[first]):
            yield first, -1
    if len(starts) > 1:
        for (first, end), piece in zip(spans, pieces, strict=True):
            if _KANA.fullmatch(piece):
                yield from ((word, -1) for word in range(first + 1, end))
