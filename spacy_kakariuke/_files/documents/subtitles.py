"""The cues of SRT and WebVTT, with their times."""

import re
from collections.abc import Iterable, Iterator
from itertools import chain

from ..._text.patterns import lazy
from ..._text.wrapping import goes_on
from ...errors import InputError
from .blocks import Entry

_TIME = r"(?:\d{1,3}:)?\d\d?:\d\d(?:[.,]\d{1,3})?"
_TIMES = lazy(rf"\s*({_TIME})\s*[-–—]{{1,3}} ?>\s*({_TIME})(?:\s.*)?")
_START = lazy(rf"\s*(?:WEBVTT(?:\s|$)|\d+[ \t]*\n{_TIME}\s*-->)")
_NO_CUE = lazy(r"(?:WEBVTT|NOTE|STYLE|REGION)(?:\s|$)")
_VOICE = lazy(r"<v(?:\.[^\s<>]*)?\s+([^<>]+)>")
_TAG = lazy(
    r"<rt>[^<]*|</?(?:[biucv]|font|lang|ruby|rt)(?:[\s.][^<>]*)?>|<[\d:.]+>|\{\\[^{}]*\}", re.I
)


def looks_like_subtitles(opening: str) -> bool:
    return bool(_START.match(opening))


def _entry(number: int, times: re.Match[str], lines: list[str]) -> Entry:
    from html import unescape

    meta = {"start": times[1], "end": times[2]}
    if voices := dict.fromkeys(name.strip() for line in lines for name in _VOICE.findall(line)):
        meta["speaker"] = ", ".join(voices)
    bare = (unescape(_TAG.sub("", line)).strip("\u200e\u200f\u202a\u202c \t") for line in lines)
    text = "".join(line if goes_on(line) else line + "\n" for line in bare if line)
    return Entry(number, text.rstrip("\n"), meta)


def cues(lines: Iterable[str], source: str) -> Iterator[Entry]:
    """A cue's text runs to the next cue's number or name, even across a blank line."""
    cue: tuple[int, re.Match[str]] | None = None
    held: list[str] = []
    is_note, follows_blank, has_header = False, True, False
    for number, line in enumerate(chain(lines, ["", "0:00 --> 0:00"]), 1):
        line = line.removeprefix("\ufeff")
        if times := _TIMES.fullmatch(line):
            if held and (held[-1].strip().isdecimal() or held[-2:-1] == [""]):  # its number or name
                held.pop()
            if cue:
                yield _entry(*cue, held)
            elif not has_header and any(map(str.strip, held)):
                raise InputError(
                    "text stands before any cue's times: --plain reads it all", source, 1
                )
            cue, held, is_note = (number, times), [], False
        elif not line.strip():
            held.append("")
            is_note = False
        elif is_note or (follows_blank and _NO_CUE.match(line)):
            is_note = has_header = True
        else:
            held.append(line)
        follows_blank = not line.strip()
