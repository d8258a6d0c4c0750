"""The words of a noun that a later sentence points at; compiled through `spelling.pxd`.

For a plain noun these are the lemma and the phrase that `_document/meaning` gives, but they are read
straight from the tokens, which takes a small part of the time.
"""

from spacy_kakariuke._engine.context.mentions import Mentions

from ..._core.arrays import Ints
from .codes import BRACKET, CONJUNCT, MARK, SUFFIX

_BRACKETS = ("「」", "『』", "（）", "()", "【】", "“”")


class Speller:
    def __init__(self, mentions: Mentions, traits: Ints) -> None:
        self.mentions, self.table, self.traits = mentions, mentions.table, traits

    def is_plain(self, own: int) -> bool:
        """It has only particles and marks after its noun, and nothing hidden inside that."""
        tokens, first, end = self.table.tokens, self.table.word_bounds[own], self.content_end(own)
        for word in range(end, self.table.word_bounds[own + 1]):
            if not (self.traits[word, 1] or self.traits[word, 2] & MARK):
                return False
        for word in range(first, end):
            if self.traits[word, 1]:
                return False
        return tokens.shown[end - 1] - tokens.shown[first] == end - 1 - first

    def content_end(self, own: int) -> int:
        word = self.table.root_words[own] + 1
        while word < self.table.word_bounds[own + 1] and self.traits[word, 2] & SUFFIX:
            word += 1
        return word

    def spelled(self, first: int, end: int, skipped: int) -> str:
        """These words but for those of the class `skipped`, with a space where the writer left one."""
        tokens, parts, after = self.table.tokens, [], -1
        for word in range(first, end):
            token = tokens.shown[word]
            if self.traits[word, 2] & skipped and word < end - 1:
                continue
            if 0 <= after < tokens.starts[token]:
                between = tokens.text[after : tokens.starts[token]]
                if between.isspace() and "\n" not in between:
                    parts.append(" ")
            after = tokens.ends[token]
            parts.append(tokens.text[tokens.starts[token] : after])
        return "".join(parts)

    def lemma(self, own: int) -> str:
        first = self.table.word_bounds[own]
        while first < self.table.root_words[own] and self.traits[first, 2] & MARK:
            first += 1
        return self.spelled(first, self.content_end(own), BRACKET)

    def phrase(self, own: int) -> str:
        """With all that modifies it, but not its conjuncts."""
        heads, first, has_brackets = self.mentions.heads, own, self.mentions.classes[own] & BRACKET
        while first and first <= heads[first - 1] <= own:
            if heads[first - 1] == own and self.mentions.labels[first - 1] == CONJUNCT:
                break
            first -= 1
            has_brackets |= self.mentions.classes[first] & BRACKET
        phrase = self.spelled(self.table.word_bounds[first], self.content_end(own), 0)
        for pair in _BRACKETS if has_brackets else ():
            if phrase.count(pair[0]) > phrase.count(pair[1]):
                phrase = phrase[1:] if phrase.startswith(pair[0]) else phrase + pair[1]
        return phrase
