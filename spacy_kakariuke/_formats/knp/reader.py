"""Read KNP: the corpora's dialect, Kyoto Corpus 4.0, KWDLC 1.0, and the output of KNP and KWJA."""

import re
from collections.abc import Iterable, Iterator

from ..._core.labels import CASES
from ..._document.sentence import Aside, Chunk, Sentence
from ...errors import InputError
from .arguments import BasePhrase, Read, RelTag, add_arguments

# A surface can be `*`, `+`, `#`, `@` or `EOS`, so lines are told apart by their whole shape.
_UNIT = re.compile(r"([*+]) (?:\d+ )?(-?\d+)([DPIA])(?: +(<.*)?)?")
_FIELD = r"(?:\\ (?= )|[^ ]+)"
_MORPHEME = re.compile(
    rf"({_FIELD}) {_FIELD} {_FIELD} (?:[^ ]+ \d+ [^ ]+ \d+ [^ ]+ \d+ [^ ]+ \d+(?: .*)?"
    r"|[^ \d]+ [^ ]+ [^ ]+ [^ ]+ *)"
)
_UNESCAPED = re.compile(r"(\\) \\ \\ [^ ]+ \d+ .*")  # a backslash, not the old escape of a space
_CASE = re.compile(r"<解析格:([^>]+)>")
_GAP = re.compile(r"<解析連格:([^>]+)>")
_ASIDE = re.compile(r"括弧始:(\S+) 括弧終:(\S+) 括弧位置:(\d+)")
_ESCAPES = {"\\␣": " ", "\\ ": " ", "\\t": "\t"}
# pyknp takes no morpheme that begins with one of these. We write them as Juman++ writes `"`:
# full-width, with a note.
FULL_WIDTH = {"*": "＊", "+": "＋", "#": "＃"}
WAS_HALF_WIDTH = "元半角"
_HALF_WIDTH = {wide: narrow for narrow, wide in FULL_WIDTH.items()}
_PREDICATE_TAGS = ("動詞", "形容詞", "判定詞")
_SENTENCE_NUMBERS = re.compile(r"(?:-\d{1,4})+$")  # the rest of an id names the document
_LONGEST_DOCUMENT = 2000  # sentences


def _surface(field: str, line: str) -> str:
    if field[0] in _HALF_WIDTH and f' {WAS_HALF_WIDTH}"' in line:
        return _HALF_WIDTH[field[0]] + field[1:]
    return _ESCAPES.get(field, field)


def _case_of(links: list[RelTag], sentence_id: str, argument: int) -> str | None:
    found = (link.type for link in links if link.target == (sentence_id, argument))
    return next((case for case in found if case in CASES), None)


def _feature(phrase: BasePhrase, feature: re.Pattern[str]) -> str | None:
    found = feature.search(phrase.tags)
    return found[1] if found and found[1] in CASES else None


def _label(sentence: Sentence, phrases: list[BasePhrase]) -> None:
    """Give each D arc its case, or else its gap.

    `<rel>` tags are what people correct, so KNP's own features count only where there are none.
    """
    has_rels = any("<rel " in phrase.tags for phrase in phrases)
    last_phrases = {phrase.chunk: index for index, phrase in enumerate(phrases)}
    for index in last_phrases.values():
        phrase = phrases[index]
        chunk = sentence.chunks[phrase.chunk]
        if chunk.type != "D" or not index < phrase.head < len(phrases):
            continue
        head = phrases[phrase.head]
        case = _case_of(head.rels if has_rels else head.analysed, sentence.id, index)
        gap = _case_of(phrase.rels if has_rels else phrase.analysed, sentence.id, phrase.head)
        if not has_rels:
            case = _feature(phrase, _CASE) or case
            gap = (_feature(head, _GAP) if "<係:連格>" in phrase.tags else None) or gap
        chunk.case, chunk.gap = case, None if case else gap


def read_knp(lines: Iterable[str], source: str) -> Iterator[Sentence]:
    """A document is read whole, since any of its sentences can say that two mentions corefer."""
    document: list[Read] = []
    name = ""
    try:
        for sentence, phrases in _read_sentences(lines, source):
            previous, name = name, _SENTENCE_NUMBERS.sub("", sentence.id)
            if name != previous or not name or len(document) >= _LONGEST_DOCUMENT:
                yield from _finished(document)
                document = []
            document.append((sentence, phrases))
    except InputError:
        yield from _finished(document)
        raise
    yield from _finished(document)


def _finished(document: list[Read]) -> list[Sentence]:
    add_arguments(document)
    return [sentence for sentence, _ in document]


def _read_sentences(lines: Iterable[str], source: str) -> Iterator[Read]:
    sentence = Sentence("", [])
    phrases: list[BasePhrase] = []
    number = 0
    for number, line in enumerate(lines, 1):
        if not line.strip(" \t"):
            continue
        sentence.place = sentence.place or f"{source}:{number}"
        if line.rstrip() == "EOS":
            if any(chunk.start == chunk.end for chunk in sentence.chunks):
                raise InputError("a bunsetsu of this sentence has no morphemes", source, number)
            _label(sentence, phrases)
            yield sentence, phrases
            sentence, phrases = Sentence("", []), []
        elif unit := _UNIT.fullmatch(line):
            if unit[1] == "*":
                end = len(sentence.text)
                sentence.chunks.append(Chunk(end, end, int(unit[2]), unit[3]))
            elif sentence.chunks:
                phrases.append(
                    BasePhrase(sentence.id, len(sentence.chunks) - 1, int(unit[2]), unit[4] or "")
                )
            else:
                raise InputError("a base phrase comes before any bunsetsu line", source, number)
        elif sentence.chunks and (
            morpheme := _UNESCAPED.fullmatch(line) or _MORPHEME.fullmatch(line)
        ):
            sentence.text += _surface(morpheme[1], line)
            sentence.chunks[-1].end = len(sentence.text)
            if phrases and line.replace("\\ ", "_").split(" ", 4)[3] in _PREDICATE_TAGS:
                phrases[-1].is_predicate = True
        elif line.startswith("#") and not sentence.chunks:
            _read_header(sentence, line)
        elif not line.startswith((";;", "@ ")):  # KNP's own messages, and homographs
            wanted = "a bunsetsu, a base phrase, a morpheme or EOS"
            wanted = wanted if sentence.chunks else "a header or a bunsetsu line such as `* 1D`"
            raise InputError(f"expected {wanted}, found {line[:60]!r}", source, number)
    if sentence.chunks:
        raise InputError("the file ends inside a sentence: EOS is missing", source, number)


def _read_header(sentence: Sentence, line: str) -> None:
    if found := re.search(r"S-ID:(\S+)", line):
        sentence.id = found[1]
    if found := _ASIDE.search(line):
        sentence.aside = Aside(found[1], found[2], int(found[3]))
