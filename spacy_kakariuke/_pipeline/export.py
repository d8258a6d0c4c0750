"""From a Doc to the plain sentences that the writers and the scorer take."""

from bisect import bisect_right

from spacy.parts_of_speech import NAMES as POS_NAMES
from spacy.tokens import Doc

from .._labels import PLAIN, RELATION_OF_DEP
from .._sentence import Chunk, Morpheme, Sentence
from . import notes
from .record import Row, Unit, read_doc
from .tokens import morph_value


def _chunk(doc: Doc, rows: list[Row], unit: Unit, origin: int) -> Chunk:
    start, last = rows[unit.first].idx, rows[unit.last]
    if unit.head is None:
        return Chunk(start - origin, last.idx + last.length - origin, -1)
    dep = doc.vocab.strings[rows[unit.root].dep]
    relation = RELATION_OF_DEP.get(dep, PLAIN) if unit.head >= 0 else PLAIN
    prob = notes.get_note(doc, notes.PROBABILITY, start)
    return Chunk(start - origin, last.idx + last.length - origin, unit.head, *relation, prob, dep)


def _morphemes(
    doc: Doc, attributes: list[list[int]], rows: list[Row], units: list[Unit], origin: int
) -> list[Morpheme]:
    strings = doc.vocab.strings
    solid = [token for token, row in enumerate(rows) if not row.is_space]
    number_of = {token: number for number, token in enumerate(solid)}
    firsts = [unit.first for unit in units]
    found = []
    for token in solid:
        orth, tag, pos, morph_hash, lemma = attributes[token]
        row, morph = rows[token], strings[morph_hash]
        found.append(
            Morpheme(
                strings[orth],
                row.idx - origin,
                bisect_right(firsts, token) - 1,
                number_of.get(token + row.head, -1) if row.head else -1,
                strings[row.dep],
                strings[tag],
                POS_NAMES[pos],
                morph_value(morph, "Inflection"),
                strings[lemma],
                morph_value(morph, "Reading"),
            )
        )
    return found


def sentences_of(doc: Doc, with_morphemes: bool = False, whole: bool = False) -> list[Sentence]:
    """The sentences that have bunsetsu, without the white space around them.

    With `whole`, the Doc is one sentence that keeps all its text, and may be empty.
    """
    text = doc.text
    attributes = (
        doc.to_array(["ORTH", "TAG", "POS", "MORPH", "LEMMA"]).tolist() if with_morphemes else []
    )
    sentences = []
    for offset, rows, units in read_doc(doc):
        start, last = rows[units[0].first].idx, rows[units[-1].last]
        origin, end = (0, len(text)) if whole else (start, last.idx + last.length)
        sentence = Sentence(
            text[origin:end], [_chunk(doc, rows, unit, origin) for unit in units], offset=origin
        )
        if with_morphemes:
            sentence.morphemes = _morphemes(
                doc, attributes[offset : offset + len(rows)], rows, units, origin
            )
        if note := notes.get_note(doc, notes.SENTENCE, start):
            sentence.score, sentence.status, trees = note
            if trees is not None:
                sentence.nbest = [
                    {"score": s, "heads": list(heads), "deps": list(deps)}
                    for s, heads, deps in trees
                ]
        sentences.append(sentence)
    return sentences or [Sentence(text, [], score=0.0, status="optimal")] * whole
