"""The lines of KNP that a sentence was read from, with all that no other layer holds.

The note is (its id, its lines), on the sentence's first bunsetsu. A new parse discards it. An edit does
not, so a writer must compare the lines with the sentence.
"""

from ..sentence import Sentence
from .layer import Layer, Notes


class _KnpLines(Layer):
    name, key = "knp_lines", "kakariuke_knp_lines_v1"

    def is_in(self, sentence: Sentence) -> bool:
        return sentence.knp is not None

    def read_notes(self, sentence: Sentence, notes: Notes) -> None:
        if notes[0]:
            sentence.id, sentence.knp = notes[0]

    def notes_of(self, sentence: Sentence) -> Notes:
        return [(sentence.id, sentence.knp)] + [None] * (len(sentence.chunks) - 1)


KNP_LINES = _KnpLines()
