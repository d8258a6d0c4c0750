"""Find where sentences start, from the characters alone."""

import re
from collections.abc import Iterator
from itertools import pairwise

from .characters import LINE_BREAKS, STOPS
from .line_ends import inner_line_breaks
from .markup import MAX_ASIDE_CHARACTERS
from .patterns import lazy
from .wrapping import LINE_BREAK, soft_line_breaks

# Brackets that are further apart than this are taken to be unbalanced.
MAX_QUOTATION_CHARACTERS = 500
# Text with no break at all is cut, so that memory stays bounded.
MAX_SENTENCE_CHARACTERS = 50_000
_MAX_NESTING = 3  # of quotations whose sentences are looked for

_CLOSER_OF = dict(zip("「『（([［〔【〈《｛{“‘｢〝", "」』）)]］〕】〉》｝}”’｣〟", strict=True))
_SAME_BRACKET = {")": "）", "]": "］", "}": "｝", "｣": "」"}
_CLOSERS = re.escape("".join(_CLOSER_OF.values()))
_BRACKET = lazy(f'[{re.escape("".join(_CLOSER_OF))}{_CLOSERS}"＂]')
_ANY_END = lazy(f"[{STOPS}{LINE_BREAKS}]")
_STOP_RUN = lazy(f"[{STOPS}]+")
_URL = lazy(r"(?:https?://|ftp://|www\.)[!#-'*-;=?-Z_a-z~]*[\w/=#](?<=[ -~])")
_LIST_NUMBER = lazy(
    r"第?(?:\d{1,3}[.．])*(?:\d{1,3}|[A-Za-zＡ-Ｚａ-ｚ一二三四五六七八九十]|[IVX]+)"
)
_SPACES = lazy(r"\s+")
_LATIN = lazy(r"[A-Za-zＡ-Ｚａ-ｚ\d]")
_ABBREVIATION = lazy(
    r"(?<![A-Za-z])(?:[A-Za-z]|Mrs?|Ms|Dr|Prof|St|Mt|Jr|Inc|Ltd|Co|Corp|No|Vol|Fig|vs|etc|al)$"
)
# What goes on after an exclamation or a quotation: すごい！と思った.
_CONTINUATION = lazy(
    r"\s?(?:と(?![てこりにきんうなっくあ]|もかく|もだち)|って|を|なんて|みたい|など|[、，,])"
)
_PARTICLE = lazy(r"[はがをにでともの、，,]|って|など|なんて|だ|という|から|より|や|へ")
# What still belongs to a sentence after its stop: stray closers, （笑）, emoji, laughter.
_TRAILER = lazy(
    rf"(?:[{_CLOSERS}{STOPS}…‥〜～~♪♡♥\u2600-\u2604\u2607-\u27bf\U0001f000-\U0001faff\ufe0f\u200d]"
    r"|[(（](?:[笑泣汗涙怒爆苦]{1,2}|[^\w()（）\n][^()（）\nぁ-ゖ一-鿿]{1,11})[)）]|[wｗ]+(?![A-Za-zＡ-Ｚａ-ｚ.]))*"
)


def bracketed(line: str) -> dict[int, int]:
    """From the start of each outermost pair of brackets to its end."""
    pairs: list[tuple[int, int]] = []
    waiting: dict[str, list[int]] = {}
    for found in _BRACKET.finditer(line):
        closer = _CLOSER_OF.get(found[0], found[0])
        opened = waiting.setdefault(_SAME_BRACKET.get(closer, closer), [])
        if found[0] in _CLOSER_OF or (found[0] in '"＂' and not opened):
            opened.append(found.start())
        elif opened:
            limit = MAX_ASIDE_CHARACTERS + 2 if closer in ")）" else MAX_QUOTATION_CHARACTERS
            if found.end() - (start := opened.pop()) > limit:
                continue
            while pairs and pairs[-1][1] > start:
                start = min(start, pairs.pop()[0])
            pairs.append((start, found.end()))
    return dict(pairs)


def _ends_sentence(line: str, sentence_start: int, start: int, end: int) -> bool:
    """Whether the run of stops line[start:end] is more than a dot or a mark in mid-sentence."""
    stops, before, after = line[start:end], line[start - 1 : start], line[end : end + 1]
    if start == sentence_start:
        return False
    if "。" in stops or "｡" in stops:
        return True
    if stops.strip(".．"):
        is_name = len(stops) == 1 and before.isascii() and before.isalpha() and not after.isspace()
        return not is_name and not _CONTINUATION.match(line, end)  # Yahoo!ニュース
    opening = line[max(sentence_start, start - 30) : start].rpartition("\n")[2].lstrip()
    if len(stops) > 1 or _LIST_NUMBER.fullmatch(opening):
        return False
    if _LATIN.match(after) and (_LATIN.match(before) or before.isspace()):
        return False
    if _ABBREVIATION.search(line[max(0, start - 6) : start]):
        return False
    return (
        stops == "．"
        or not before.isascii()
        or (after.isspace() and not line[end + 1 : end + 2].islower())
    )


def _end_of(pattern: re.Pattern[str], line: str, position: int) -> int:
    found = pattern.match(line, position)
    return found.end() if found else position


def _split_line(line: str) -> Iterator[int]:
    if not _ANY_END.search(line, 0, len(line) - 1):
        return
    protected = bracketed(line)
    urls = {found.start(): found.end() for found in _URL.finditer(line)}
    stops = {found.start(): found.end() for found in _STOP_RUN.finditer(line)}
    sentence_start = position = _end_of(_SPACES, line, 0)
    for start in sorted({*protected, *urls, *stops}):
        if start < position:
            continue
        if start in stops:
            position = stops[start]
            ends = _ends_sentence(line, sentence_start, start, position)
        elif start in protected:
            # 「帰る。」姉は黙った is two sentences, but 「帰る。」と姉は言った is one.
            position = protected[start]
            stands_alone = line[position - 2] in STOPS and start == sentence_start
            ends = stands_alone and not _PARTICLE.match(line[position : position + 8].lstrip())
        else:
            position, ends = urls[start], False
        if ends:
            position = _end_of(_TRAILER, line, position)
            yield position
            sentence_start = _end_of(_SPACES, line, position)


def quoted_sentences(sentence: str, depth: int = 0) -> Iterator[tuple[int, int]]:
    """The spans of the sentences inside quotation marks, but for each quotation's last."""
    for start, end in bracketed(sentence).items():
        inside = sentence[start + 1 : end - 1].rstrip()
        if sentence[start] not in "(（" and _ANY_END.search(inside, 0, len(inside) - 1):
            ends = [start + 1 + offset for offset in _split_line(inside) if offset < len(inside)]
            yield from pairwise([start, *ends])
            if depth < _MAX_NESTING:
                nested = quoted_sentences(inside, depth + 1)
                yield from ((start + 1 + first, start + 1 + last) for first, last in nested)


def line_spans(text: str, hard_wrapped: bool = False) -> Iterator[tuple[int, int]]:
    """What stands between the line breaks that end a sentence."""
    breaks = [found.end() for found in LINE_BREAK.finditer(text)]
    if breaks:
        soft = {end for _, end in inner_line_breaks(text)}
        soft.update(end for _, end in (soft_line_breaks(text) if hard_wrapped else ()))
        breaks = [end for end in breaks if end not in soft]
    return pairwise([0, *breaks, len(text)])


def bracket_spans(text: str, hard_wrapped: bool = False) -> list[tuple[int, int]]:
    """The outermost pairs of brackets, in order. None reaches past the end of its line."""
    return [
        (first + start, first + end)
        for first, last in line_spans(text, hard_wrapped)
        for start, end in bracketed(text[first:last]).items()
    ]


def sentence_starts(text: str, hard_wrapped: bool = False) -> list[int]:
    """Where each sentence after the first starts, give or take white space."""
    starts: list[int] = []
    if _ANY_END.search(text, 0, len(text) - 1):
        for start, end in line_spans(text, hard_wrapped):
            line = text[start:end].rstrip()
            found = [offset for offset in _split_line(line) if offset < len(line)]
            if "\n" in line or "\r" in line:  # a quotation that began in an earlier line may close
                inner = {first for first, _ in inner_line_breaks(line)}
                found = [offset for offset in found if offset not in inner]
            starts += [start + offset for offset in found]
            starts.append(end)
    if len(text) > MAX_SENTENCE_CHARACTERS:
        for start, end in zip([0, *starts], [*starts, len(text)], strict=True):
            starts += range(start + MAX_SENTENCE_CHARACTERS, end, MAX_SENTENCE_CHARACTERS)
    return sorted({start for start in starts if start < len(text)})
