"""A bunsetsu's whole content word, its lemma and its features, from plain morphemes."""

import re
from functools import lru_cache, reduce
from operator import or_

from ..._text.characters import ROUND, kinds_in
from ..._text.markup import hidden_spans
from ..._text.markup_kinds import KINDS
from ..sentence import Morpheme, Sentence
from .korean_content import korean_content
from .meanings import bundled_meanings, meanings_of_text
from .reader import Reader, phrase_start, without

_MAY_HIDE = reduce(or_, (kind.characters for kind in KINDS), ROUND)
_BRACKETS = dict(zip("「『（(【“", "」』）)】”", strict=True))
_OPENER = re.compile(f"[{''.join(_BRACKETS)}]")


@lru_cache(maxsize=8)  # each of a sentence's phrases asks again
def hidden_places(text: str) -> frozenset[int]:
    """The characters of markup and asides."""
    if not kinds_in(text, 0, len(text)) & _MAY_HIDE:
        return frozenset()
    return frozenset().union(*[range(*span) for span in hidden_spans(text)])


def shown_morphemes(
    morphemes: list[list[Morpheme]], hidden: frozenset[int]
) -> list[list[Morpheme]]:
    return [
        [token for token in tokens if token[1] not in hidden or token.is_root] or tokens
        for tokens in morphemes
    ]


@lru_cache(maxsize=4)
def _reader(meanings: str | None) -> Reader:
    return Reader(meanings_of_text(meanings) if meanings else bundled_meanings())


def describe(sentence: Sentence) -> None:
    """Give each of its bunsetsu its content, lemma and features, unless that has been done."""
    morphemes, chunks = sentence.morphemes, sentence.chunks
    if not morphemes or chunks[0].content is not None:
        return
    if sentence.language == "ko":
        for chunk, (start, end, lemma) in zip(chunks, map(korean_content, morphemes), strict=True):
            chunk.content, chunk.lemma, chunk.features = (start, end), lemma, frozenset()
        return
    hidden = hidden_places(sentence.text)
    shown = shown_morphemes(morphemes, hidden) if hidden else morphemes
    _reader(sentence.meanings).read(sentence.text, chunks, shown, hidden)


def phrase_of(sentence: Sentence, bunsetsu: int, predicate: int = -1) -> str:
    """A bunsetsu's content with all that modifies it (電池の持ち), without markup and asides.

    Its conjuncts are left out, and so is `predicate` if that is among its modifiers.
    """
    chunks, text = sentence.chunks, sentence.text
    chunk, start = chunks[bunsetsu], chunks[phrase_start(chunks, bunsetsu, predicate)].start
    end = chunk.content[1] if chunk.content else chunk.end
    phrase = without(text, start, end, hidden_places(text)).strip()
    if _OPENER.search(phrase):
        for opener, closer in _BRACKETS.items():
            if phrase.count(opener) > phrase.count(closer):
                phrase = phrase[1:] if phrase.startswith(opener) else phrase + closer
    return phrase
