"""From a Doc to the plain sentences that the writers and the scorer take."""

from itertools import accumulate

from spacy.attrs import LEMMA, MORPH, ORTH, POS, TAG
from spacy.parts_of_speech import NAMES as POS_NAMES
from spacy.strings import StringStore
from spacy.tokens import Doc

from .._labels import PLAIN, RELATION_OF_DEP, SPACE_DEP
from .._sentence import Chunk, Morpheme, Sentence, Spelling
from . import notes
from .record import DEP_OF_HASH, Row, Unit, read_doc
from .tokens import morph_value

_MAX_SPELLINGS = 30_000
_spellings: dict[tuple[int, ...], Spelling] = {}


def _chunk(doc: Doc, rows: list[Row], unit: Unit, origin: int) -> Chunk:
    start, last = rows[unit.first].idx, rows[unit.last]
    if unit.head is None:
        return Chunk(start - origin, last.idx + last.length - origin, -1)
    dep = DEP_OF_HASH.get(rows[unit.root].dep, SPACE_DEP)
    relation = RELATION_OF_DEP.get(dep, PLAIN) if unit.head >= 0 else PLAIN
    prob = notes.get_note(doc, notes.PROBABILITY, start)
    return Chunk(start - origin, last.idx + last.length - origin, unit.head, *relation, prob, dep)


def _spelling(strings: StringStore, hashes: tuple[int, ...]) -> Spelling:
    orth, tag, pos, morph_hash, lemma = hashes
    morph = strings[morph_hash]
    if len(_spellings) > _MAX_SPELLINGS:
        _spellings.clear()
    inflection, reading = morph_value(morph, "Inflection"), morph_value(morph, "Reading")
    found = _spellings[hashes] = Spelling(
        strings[orth], strings[tag], POS_NAMES[pos], inflection, strings[lemma], reading
    )
    return found


def _morphemes(
    words: list[Spelling], rows: list[Row], units: list[Unit], origin: int
) -> list[list[Morpheme]]:
    number_of = [
        -1,
        *accumulate(not row.is_space for row in rows),
    ]  # one more than each token's number
    morphemes = [
        Morpheme(
            word,
            idx - origin,
            number_of[token + head + 1] - 1 if head else -1,
            DEP_OF_HASH.get(dep, SPACE_DEP),
        )
        for token, (word, (idx, _, _, head, dep, _)) in enumerate(zip(words, rows, strict=True))
    ]
    grouped = [morphemes[unit.first : unit.last + 1] for unit in units]
    if number_of[-1] == len(rows):
        return grouped
    return [[each for each in group if not each.word.surface.isspace()] for group in grouped]


def sentences_of(doc: Doc, with_morphemes: bool = False, whole: bool = False) -> list[Sentence]:
    """The sentences that have bunsetsu, without the white space around them.

    With `whole`, the Doc is one sentence that keeps all its text, and may be empty.
    """
    text = doc.text
    words = []
    if with_morphemes:
        hashes = map(tuple, doc.to_array([ORTH, TAG, POS, MORPH, LEMMA]).tolist())
        words = [_spellings.get(each) or _spelling(doc.vocab.strings, each) for each in hashes]
    sentences = []
    for offset, rows, units in read_doc(doc):
        start, last = rows[units[0].first].idx, rows[units[-1].last]
        origin, end = (0, len(text)) if whole else (start, last.idx + last.length)
        sentence = Sentence(
            text[origin:end], [_chunk(doc, rows, unit, origin) for unit in units], offset=origin
        )
        if with_morphemes:
            sentence.morphemes = _morphemes(words[offset : offset + len(rows)], rows, units, origin)
        if note := notes.get_note(doc, notes.SENTENCE, start):
            sentence.score, sentence.status, trees = note
            if trees is not None:
                sentence.nbest = [
                    {"score": s, "heads": list(heads), "deps": list(deps)}
                    for s, heads, deps in trees
                ]
        sentences.append(sentence)
    return sentences or [Sentence(text, [], score=0.0, status="optimal")] * whole
