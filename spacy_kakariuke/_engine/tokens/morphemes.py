"""The loop over Sudachi's morphemes; compiled through `morphemes.pxd`."""

from typing import Any

from sudachipy import Morpheme

from spacy_kakariuke._core.lexicon import Entry, Lexicon

from ..._core.word import Word
from ..._text.sudachi import tag_and_inflection

# A word's id has its dictionary in the top four bits. These two stand for no entry of any.
_UNKNOWN, _NO_WORD = 0xF0000000, 0x0FFFFFFF
# Looked up once, and not for each morpheme
_end_of, _id_of, _new_tuple = Morpheme.end, Morpheme.word_id, tuple.__new__


def _add(lexicon: Lexicon, morpheme: Any, surface: str) -> Entry:
    number = morpheme.part_of_speech_id()
    grammar = lexicon.tags.get(number)
    if grammar is None:
        grammar = lexicon.tags[number] = tag_and_inflection(morpheme.part_of_speech())
    norm, lemma = morpheme.normalized_form(), morpheme.dictionary_form()
    lemma = surface if lemma == surface or not lemma else lemma  # one string serves for both
    fields = (surface, grammar[0], grammar[1], lemma, surface if norm == surface else norm, 0)
    word = _new_tuple(Word, fields)  # faster than `Word()`
    return lexicon.add(surface, word, morpheme.reading_form())


def _unnumbered(lexicon: Lexicon, morpheme: Any, surface: str) -> Entry:
    """Unknown words and joined numerals share their ids, and the same characters can have another
    reading (一つ, 一番), so the key has all that may differ.
    """
    forms = morpheme.reading_form(), morpheme.normalized_form(), morpheme.dictionary_form()
    key = (surface, morpheme.part_of_speech_id(), forms[0], forms[1], forms[2])
    entry = lexicon.known.get(key)
    if entry is None:
        entry = lexicon.known[key] = _add(lexicon, morpheme, surface)
    return entry


def look_up(text: str, morphemes: Any, lexicon: Lexicon, entries: list[Entry]) -> None:
    """Append the entry of each morpheme of the text that is not empty.

    A dictionary's word is known by its id and its characters, since Sudachi folds width and case. No
    string is made for it.
    """
    start = 0
    for morpheme in morphemes:
        end = _end_of(morpheme)
        if end <= start:
            continue
        id = _id_of(morpheme)
        if id >= _UNKNOWN or id & _NO_WORD == _NO_WORD:
            entry = _unnumbered(lexicon, morpheme, text[start:end])
        elif (found := lexicon.find(id, text, start, end)) is not None:
            entry = found
        else:
            entry = _add(lexicon, morpheme, text[start:end])
            lexicon.file(entry, id)
        entry.uses += 1
        entries.append(entry)
        start = end


def gather_spaces(entries: list[Entry], first: int, lexicon: Any, spaced: list[int]) -> None:
    """As in spaCy, one space belongs to the token before it, and the rest of a run is one token.

    It rewrites the entries from `first` on, and lists in `spaced` those that now have a space.
    """
    given, run, may_take = entries[first:], "", False
    del entries[first:]
    for position in range(len(given) + 1):
        entry = given[position] if position < len(given) else None
        if entry is None or not entry.is_space:
            if run:
                entries.append(lexicon.constant(Word(run, "空白", "", run, run)))
            if entry is not None:
                entries.append(entry)
            run, may_take = "", True
            continue
        if may_take and entry.text == " ":
            spaced.append(len(entries) - 1)
        else:
            run += entry.text
        may_take = False
