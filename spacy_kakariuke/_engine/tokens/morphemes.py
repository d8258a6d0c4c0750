"""The loop over Sudachi's morphemes; compiled through `morphemes.pxd`."""

from typing import Any

from spacy_kakariuke._core.lexicon import Entry

from ..._core.word import Word
from ..._text.sudachi import tag_and_inflection

# A word's id has its dictionary in the top four bits. These two stand for no entry of any.
_UNKNOWN, _NO_WORD = 0xF0000000, 0x0FFFFFFF


def _add(lexicon: Any, morpheme: Any) -> Entry:
    surface, norm, reading = morpheme.surface(), morpheme.normalized_form(), morpheme.reading_form()
    lemma, grammar = morpheme.dictionary_form(), tag_and_inflection(morpheme.part_of_speech())
    lemma = surface if lemma == surface or not lemma else lemma  # one string serves for both
    fields = (surface, grammar[0], grammar[1], lemma, surface if norm == surface else norm, 0)
    return lexicon.add(surface, tuple.__new__(Word, fields), reading)  # faster than `Word()`


def look_up(text: str, morphemes: Any, lexicon: Any, entries: list[Entry]) -> None:
    """Append the entry of each morpheme of the text that is not empty.

    A dictionary's word is known by its id, and no string is made. Unknown words and joined numerals
    share their ids, and the same characters can have another reading (一つ, 一番), so for those the
    key has all that may differ.
    """
    known, start = lexicon.known, 0
    for position in range(len(morphemes)):
        morpheme = morphemes[position]
        end = morpheme.end()
        if end <= start:
            continue
        key = morpheme.word_id()
        id = key
        if id >= _UNKNOWN or id & _NO_WORD == _NO_WORD:
            forms = morpheme.reading_form(), morpheme.normalized_form(), morpheme.dictionary_form()
            key = (morpheme.part_of_speech_id(), *forms)
        entry = first = known.get(key)
        # Sudachi folds width and case, so one word has several spellings.
        while entry is not None and not (
            len(entry.text) == end - start and text.startswith(entry.text, start)
        ):
            entry = entry.respelled
        if entry is None:
            entry = _add(lexicon, morpheme)
            entry.respelled, known[key] = first, entry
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
