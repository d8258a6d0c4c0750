"""The cache of words against a plain dict, through many turns."""

import random

import numpy as np

from spacy_kakariuke._core import lexicon as module
from spacy_kakariuke._core.lexicon import Lexicon
from spacy_kakariuke._core.word import Word


class Lengths:
    """A column that counts its work."""

    def __init__(self):
        self.computed = []

    def of(self, words):
        self.computed += [word.surface for word in words]
        return np.array([[len(word.surface), int(word.tag)] for word in words]).reshape(-1, 2)


def use(lexicon, number, text):
    entry = lexicon.find(number, f"<{text}>", 1, len(text) + 1)
    if entry is None:
        entry = lexicon.add(text, Word(text, str(number)))
        lexicon.file(entry, number)
    entry.uses += 1
    return entry


def test_words_and_columns_stay_right_through_many_turns(monkeypatch):
    monkeypatch.setattr(module, "MAX_WORDS", 30)
    chance, lexicon, lengths, turns = random.Random(0), Lexicon(), Lengths(), 0
    for _ in range(400):
        if lexicon.is_full:
            lexicon, turns = lexicon.successor(), turns + 1
            assert len(lexicon.words) <= 15
        for _ in range(5):
            number = chance.choice([0, 1, 131_071, 2 * 131_071, 0xE000_0001])  # some share a bucket
            text = "".join(chance.choices("\0𠮷", k=chance.randint(1, 5)))
            entry = use(lexicon, number, text)
            assert (entry.text, lexicon.words[entry.id]) == (text, Word(text, str(number)))
            assert use(lexicon, number, text) is entry
            if chance.random() < 0.3:  # so that a column often lags behind
                assert lexicon.column(lengths.of)[entry.id].tolist() == [len(text), number]
    assert turns > 20


def test_a_successor_keeps_the_common_words_and_what_was_computed_from_them():
    lexicon, lengths = Lexicon(), Lengths()
    use(lexicon, 1, "稀")
    for _ in range(2):
        use(lexicon, 2, "の").spelling = "record"
        lexicon.constant(Word("鍵", "3")).uses += 1
    lexicon.column(lengths.of)
    successor = lexicon.successor()
    assert use(successor, 2, "の").spelling == "record"
    assert successor.constant(Word("鍵", "3")).id == 1
    assert successor.column(lengths.of)[:2].tolist() == [[1, 2], [1, 3]]
    assert lengths.computed == ["稀", "の", "鍵"]
    assert [word.surface for word in successor.words] == ["の", "鍵"]
    assert use(lexicon, 1, "稀").id == 0  # a thread may still be reading the old one
