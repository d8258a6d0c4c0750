"""What each bunsetsu says, from plain morphemes and the tree: lemmas, features, moods and phrases."""

import re
from functools import lru_cache, reduce
from operator import or_

from ..._text.characters import ROUND, kinds_in
from ..._text.markup import hidden_spans
from ..._text.markup_kinds import KINDS
from ..sentence import Morpheme, Sentence
from .joints import Joints
from .korean_content import korean_content
from .meanings import Meanings, bundled_meanings, meanings_of_text
from .moods import Moods
from .phrases import phrase_end, phrase_start
from .reader import Line, Reader
from .wording import Wording, without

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
def reader_of(meanings: Meanings) -> Reader:
    return Reader(meanings)


def _fill(sentence: Sentence, meanings: Meanings) -> Line:
    hidden, morphemes = hidden_places(sentence.text), sentence.morphemes
    shown = shown_morphemes(morphemes, hidden) if hidden else morphemes
    wording = Wording(reader_of(meanings), sentence.text, sentence.chunks, shown, hidden)
    joints = Joints(wording, sentence.has_arguments, sentence.has_context)
    joints.fill()
    Moods(joints).fill()
    return wording.line


def read_line(sentence: Sentence) -> Line:
    """Describe a Japanese sentence that has morphemes, and return all that was found on the way."""
    meanings = meanings_of_text(sentence.meanings) if sentence.meanings else bundled_meanings()
    if meanings.has_moods:
        return _fill(sentence, meanings)
    # A file of the first format knows only contents, lemmas and features.
    _fill(sentence, meanings)
    own = [(chunk.content, chunk.lemma, chunk.features) for chunk in sentence.chunks]
    line = _fill(sentence, bundled_meanings())
    for chunk, fields in zip(sentence.chunks, own, strict=True):
        chunk.content, chunk.lemma, chunk.features = fields
    return line


def describe(sentence: Sentence) -> None:
    """Give each bunsetsu its content, lemma, norm and features, and each predicate its expression,
    mood and source; unless that has been done. It changes no predicate and no argument.
    """
    morphemes, chunks = sentence.morphemes, sentence.chunks
    if not morphemes or chunks[0].content is not None:
        return
    if sentence.language != "ko":
        read_line(sentence)
        return
    for chunk, (start, end, lemma) in zip(chunks, map(korean_content, morphemes), strict=True):
        chunk.content, chunk.lemma, chunk.features = (start, end), lemma, frozenset()


def phrase_of(sentence: Sentence, bunsetsu: int, predicate: int = -1) -> str:
    """A bunsetsu's content with all that modifies it (電池の持ち), without markup and asides.

    Its conjuncts are left out, and so is `predicate` if that is among its modifiers.
    """
    chunks, text = sentence.chunks, sentence.text
    chunk, start = chunks[bunsetsu], chunks[phrase_start(chunks, bunsetsu, predicate)].start
    end = chunk.content[1] if chunk.content else chunk.end
    if sentence.morphemes and sentence.language != "ko":
        end = phrase_end(sentence.morphemes[bunsetsu], end)
    phrase = without(text, start, end, hidden_places(text)).strip()
    if _OPENER.search(phrase):
        for opener, closer in _BRACKETS.items():
            if phrase.count(opener) > phrase.count(closer):
                phrase = phrase[1:] if phrase.startswith(opener) else phrase + closer
    return phrase
