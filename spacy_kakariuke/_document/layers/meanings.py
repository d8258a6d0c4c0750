"""The user's own file of meanings, so that a Doc reads the same wherever it is opened.

The note is the text of the file, on each sentence's last bunsetsu.
"""

from ..sentence import Sentence
from .layer import Layer, Notes


class _OwnMeanings(Layer):
    name, key = "meanings", "kakariuke_meanings_v1"
    follows_tree = False

    def is_in(self, sentence: Sentence) -> bool:
        return sentence.meanings is not None

    def read_notes(self, sentence: Sentence, notes: Notes) -> None:
        sentence.meanings = notes[-1]

    def notes_of(self, sentence: Sentence) -> Notes:
        return [None] * (len(sentence.chunks) - 1) + [sentence.meanings]


MEANINGS = _OwnMeanings()
