"""Raw text labels itself: leave out what a sentence says, and the sentence before is the answer.

    split     Xは…し、…した。 becomes two sentences, and the second has lost its subject.
    omit      A subject or an object that the last sentence already had is deleted.
    replace   An object that has just been mentioned, such as その手紙, becomes これ or それ.

Only what the argument scorer was sure of is used.
"""

import random
import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from ..._document.meaning.content import describe
from ..._document.sentence import Chunk, Sentence
from ..._learning.lessons import REFERS_TO, Lesson, Slot

_SURE = 0.8
_MOST_BEFORE = 3  # sentences that are kept before the answer's
_WRITER = re.compile("私|わたし|わたくし|あたし|僕|ぼく|俺|おれ")
_PERSON = re.compile(".+(さん|ちゃん|君|氏)")
_POINTER = re.compile("(この|その|当該)?")
_MAY_CROSS = re.compile(r".*[はが]、?|(そして|また|しかし|すると|そこで)、?|.*によ(ると|れば)、?")
_NO_CLAUSE = re.compile(r".*((と|に対|に関|に際)して?|によ(り|って)|について|において|といって)、")


class _Edit(NamedTuple):
    """Of the characters from `start` to `end`. Slots count in the text as it was."""

    start: int
    end: int
    text: str
    slots: list[Slot]


def _place(sentence: Sentence, chunk: Chunk) -> int:
    return sentence.offset + (chunk.content or (0, chunk.end))[1] - 1


def _answers(sentence: Sentence, chunk: Chunk) -> tuple[int | str, ...]:
    is_writer = _WRITER.fullmatch(chunk.lemma or "")
    return (_place(sentence, chunk), "著者") if is_writer else (_place(sentence, chunk),)


def _sure_filler(sentence: Sentence, case: str) -> int | None:
    """Of the last bunsetsu."""
    sure = (one for one in sentence.chunks[-1].arguments if (one.prob or 0) > _SURE)
    return next((one.bunsetsu for one in sure if one.case == case), None)


def _is_quoted(sentence: Sentence, chunk: Chunk) -> bool:
    return sentence.text.count("「", 0, chunk.end) != sentence.text.count("」", 0, chunk.end)


def _ending(sentence: Sentence, number: int) -> tuple[int, str] | None:
    """How many characters to take from a clause, and what to add, to make it a sentence."""
    words, text = (
        [one.spelling for one in sentence.morphemes[number]],
        sentence.text_of(sentence.chunks[number]),
    )
    if len(words) < 2 or words[-1].surface != "、" or _NO_CLAUSE.fullmatch(text):
        return None
    is_polite = re.search("ま[しすせ]|でし", sentence.text_of(sentence.chunks[-1]))
    link = words[-2].surface if words[-2].tag == "助詞-接続助詞" else ""
    if link == "が":
        return 2, "。しかし、"
    verb = words[-3] if link and len(words) > 2 else words[-2]
    if link not in ("", "て", "で") or not verb.tag.startswith(("動詞", "助動詞")):
        return None
    is_stem = verb.inflection.endswith("連用形-一般") and verb.tag.startswith("動詞")
    if is_polite and is_stem:
        return 1 + len(link), "ました。"
    if link:
        return 2, "た。" if link == "て" else "だ。"
    takes_past = is_stem and not re.match("五段-[^サ]", verb.inflection)
    return (1, "た。") if takes_past else None


def _splits(sentence: Sentence) -> Iterator[_Edit]:
    chunks, subject = sentence.chunks, _sure_filler(sentence, "ガ")
    if subject is None:
        return
    for number in range(subject + 1, len(chunks) - 1):
        chunk = chunks[number]
        crossing = (sentence.text_of(one) for one in chunks[:number] if one.head > number)
        is_clause = chunk.is_predicate and not _is_quoted(sentence, chunk)
        if (
            is_clause
            and (ending := _ending(sentence, number))
            and all(map(_MAY_CROSS.fullmatch, crossing))
        ):
            at, end = _place(sentence, chunks[-1]), sentence.offset + chunk.end
            slots = [Slot(at, "ガ", _answers(sentence, chunks[subject]))]
            if (filler := _sure_filler(sentence, "ヲ")) is not None:
                slots.append(Slot(at, "ヲ", _answers(sentence, chunks[filler])))
            yield _Edit(end - ending[0], end, ending[1], slots)


def _bare_start(sentence: Sentence, number: int) -> int | None:
    """Where a noun starts in the document, if nothing but この or the like modifies it."""
    before = "".join(sentence.text_of(one) for one in sentence.chunks if one.head == number)
    chunk = sentence.chunks[number]
    if not _POINTER.fullmatch(before) or _is_quoted(sentence, chunk) or chunk.is_predicate:
        return None
    return sentence.offset + chunk.start - len(before)


def _omissions(before: Sentence, sentence: Sentence) -> Iterator[_Edit]:
    for case, particle in (("ガ", "は"), ("ヲ", "を")):
        number, earlier = _sure_filler(sentence, case), _sure_filler(before, case)
        if number is None or earlier is None or (start := _bare_start(sentence, number)) is None:
            continue
        chunk, named = sentence.chunks[number], before.chunks[earlier]
        if chunk.lemma == named.lemma and sentence.text_of(chunk).rstrip("、").endswith(particle):
            slot = Slot(_place(sentence, sentence.chunks[-1]), case, _answers(before, named))
            yield _Edit(start, sentence.offset + chunk.end, "", [slot])


def _replacements(before: Sentence, sentence: Sentence, chance: random.Random) -> Iterator[_Edit]:
    places = {chunk.lemma: _place(before, chunk) for chunk in before.chunks}
    for number, chunk in enumerate(sentence.chunks):
        lemma, text = chunk.lemma or "", sentence.text_of(chunk)
        named = lemma.removeprefix("当該")
        if named in places and text == f"{lemma}を" and not _PERSON.fullmatch(lemma):
            start, end = _bare_start(sentence, number), sentence.offset + chunk.end - 1
            if start is not None and end - start > len(named):
                slot = Slot(end, REFERS_TO, (places[named],))
                yield _Edit(start, end, chance.choice(["これ", "それ"]), [slot])
        places[lemma] = _place(sentence, chunk)


def _stated(sentences: Sequence[Sentence]) -> Iterator[Slot]:
    """The subjects that the scorer was sure of. They teach when not to look back."""
    for sentence in sentences:
        if (subject := _sure_filler(sentence, "ガ")) is not None:
            at = _place(sentence, sentence.chunks[-1])
            yield Slot(at, "ガ", (_place(sentence, sentence.chunks[subject]),))


def _lesson(text: str, sentences: Sequence[Sentence], edit: _Edit) -> Lesson:
    """The edit is in the last of the sentences."""
    start, end = sentences[0].offset, sentences[-1].offset + len(sentences[-1].text)

    def moved(place: int) -> int:
        return place - start + (len(edit.text) - (edit.end - edit.start)) * (place >= edit.end)

    slots = [
        Slot(moved(at), name, tuple(one if isinstance(one, str) else moved(one) for one in answers))
        for at, name, answers, *_ in (*_stated(sentences[:-1]), *edit.slots)
    ]
    return Lesson(text[start : edit.start] + edit.text + text[edit.end : end], slots, is_seen=True)


def self_labelled(
    text: str, sentences: Sequence[Sentence], chance: random.Random
) -> Iterator[Lesson]:
    """At most one for each sentence of a text that was parsed with arguments."""
    for number, sentence in enumerate(sentences):
        describe(sentence)
        before = sentences[number - 1]
        edits = (
            [*_omissions(before, sentence), *_replacements(before, sentence, chance)]
            if number
            else []
        )
        first = number - bool(edits) - chance.randint(0, _MOST_BEFORE)
        if edits := edits or list(_splits(sentence)):
            yield _lesson(text, sentences[max(first, 0) : number + 1], chance.choice(edits))
