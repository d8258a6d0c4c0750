"""From a Doc to the plain sentences that writers and the scorer take; compiled through `export.pxd`."""

from typing import Any

from spacy.attrs import LEMMA, MORPH, ORTH, POS, TAG
from spacy.parts_of_speech import NAMES as POS_NAMES
from spacy.tokens import Doc

from spacy_kakariuke._pipeline.units import Row, Unit, read_doc

from .._labels import PLAIN, RELATION_OF_DEP, SPACE_DEP
from .._sentence import Chunk, Morpheme, Sentence, Spelling
from .notes import PROBABILITY, SENTENCE
from .token_table import morph_value, string_of

_COLUMNS = [ORTH, TAG, POS, MORPH, LEMMA]
_MAX_SPELLINGS = 30_000
_spellings: dict[bytes, Spelling] = {}


def _chunk(user_data: Any, rows: list[Row], unit: Unit, origin: int) -> Chunk:
    first, root, last = rows[unit.first], rows[unit.root], rows[unit.last]
    if unit.head is None:
        return Chunk(first.idx - origin, last.end - origin, -1)
    dep = root.dep or SPACE_DEP
    kind, case, gap = RELATION_OF_DEP.get(dep, PLAIN) if unit.head >= 0 else PLAIN
    prob = user_data.get(("._.", PROBABILITY, first.idx, None))
    return Chunk(first.idx - origin, last.end - origin, unit.head, kind, case, gap, prob, dep)


def _spelling(strings: Any, key: bytes) -> Spelling:
    orth, tag, pos, morph_hash, lemma = memoryview(key).cast("Q")
    morph = strings[morph_hash]
    if len(_spellings) > _MAX_SPELLINGS:
        _spellings.clear()
    inflection, reading = morph_value(morph, "Inflection"), morph_value(morph, "Reading")
    found = _spellings[key] = Spelling(
        string_of(strings, orth),
        string_of(strings, tag),
        POS_NAMES[pos],
        inflection,
        string_of(strings, lemma),
        reading,
    )
    return found


def _spellings_of(doc: Any) -> list[Spelling]:
    """The bytes of a token's hashes make a cheaper key than a tuple of them."""
    hashes, size, words = doc.to_array(_COLUMNS).tobytes(), 8 * len(_COLUMNS), []
    for token in range(len(doc)):
        key = hashes[token * size : (token + 1) * size]
        words.append(_spellings.get(key) or _spelling(doc.vocab.strings, key))
    return words


def _morphemes(
    words: list[Spelling], rows: list[Row], units: list[Unit], origin: int
) -> list[list[Morpheme]]:
    numbers, count = [], 0  # of each token, among those that are not white space
    for row in rows:
        count += not row.is_space
        numbers.append(count - 1)
    groups = []
    for unit in units:
        group = []
        for token in range(unit.first, unit.last + 1):
            row = rows[token]
            if not row.is_space:
                target = token + row.head
                head = numbers[target] if row.head and 0 <= target < len(rows) else -1
                fields = (words[token], row.idx - origin, head, row.dep or SPACE_DEP)
                group.append(tuple.__new__(Morpheme, fields))  # a third of the time of `Morpheme()`
        groups.append(group)
    return groups


def sentences_of(doc: Doc, with_morphemes: bool = False, whole: bool = False) -> list[Sentence]:
    """The sentences that have bunsetsu, without the white space around them.

    With `whole`, the Doc is one sentence that keeps all its text, and may be empty.
    """
    text, found = read_doc(doc)
    words = _spellings_of(doc) if with_morphemes else []
    user_data: Any = doc.user_data
    sentences = []
    for offset, rows, units in found:
        start = rows[units[0].first].idx
        origin, end = (0, len(text)) if whole else (start, rows[units[len(units) - 1].last].end)
        chunks = [_chunk(user_data, rows, unit, origin) for unit in units]
        sentence = Sentence(text[origin:end], chunks, offset=origin)
        if with_morphemes:
            sentence.morphemes = _morphemes(words[offset : offset + len(rows)], rows, units, origin)
        if note := user_data.get(("._.", SENTENCE, start, None)):
            sentence.score, sentence.status, trees = note
            if trees is not None:
                sentence.nbest = [
                    {"score": s, "heads": list(heads), "deps": list(deps)}
                    for s, heads, deps in trees
                ]
        sentences.append(sentence)
    return sentences or [Sentence(text, [], score=0.0, status="optimal")] * whole
