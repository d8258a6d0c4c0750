"""Rewrite a corpus's sentences as users would have typed them."""

import random
import re
import unicodedata
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace

from ..._core.word import FULL_STOPS
from ..._document.sentence import Document, Sentence
from ..._formats.knp.layout import with_insertion
from ..._text.markup import find_asides

_FULL_WIDTH = re.compile("[！-～]")
_LATIN_EDGE = re.compile(r"(?<=[^\x00-\x7f\W])(?=[A-Za-z0-9])|(?<=[A-Za-z0-9])(?=[^\x00-\x7f\W])")


def _without_places(sentence: Sentence) -> Sentence:
    """With its tree and its arguments, but no layer that counts characters."""
    chunks = [
        replace(
            chunk, earlier=(), refers_to=None, antecedents=(), twins=(), base_phrases=(), asides=()
        )
        for chunk in sentence.chunks
    ]
    return Sentence(sentence.text, chunks, id=sentence.id, has_arguments=sentence.has_arguments)


def _rewrite(sentence: Sentence, edit: Callable[[str], str]) -> Sentence:
    text, chunks = "", []
    for chunk in sentence.chunks:
        start = len(text)
        text += edit(sentence.text_of(chunk))
        chunks.append(replace(chunk, start=start, end=len(text)))
    return replace(sentence, text=text, chunks=chunks)


def restore_asides(sentences: Sequence[Sentence]) -> Iterator[Sentence]:
    """Each sentence with the asides that the corpus lists after it put back. Asides stay as they are."""
    for index, sentence in enumerate(sentences):
        left_out = 0
        for following in range(index + 1, len(sentences)):
            aside = sentences[following].aside
            if aside is None or sentence.aside is not None:
                break
            addition = aside.opener + sentences[following].text + aside.closer
            position = aside.position - left_out
            longer = with_insertion(sentence, position, addition)
            if (position, position + len(addition)) in find_asides(longer.text):
                sentence = longer
            else:  # the parser would not hide it, and the corpus gives no arc that could attach it
                left_out += len(addition)
        yield sentence


def as_typed(sentence: Sentence, chance: random.Random) -> Sentence:
    """By chance: half-width digits and letters, spaces, and no full stop."""
    sentence = _without_places(sentence)
    if chance.random() < 0.7:
        sentence = _rewrite(
            sentence,
            lambda text: _FULL_WIDTH.sub(lambda c: unicodedata.normalize("NFKC", c[0]), text),
        )
    if chance.random() < 0.15:
        sentence = _rewrite(sentence, lambda text: _LATIN_EDGE.sub(" ", text))
    if chance.random() < 0.1:
        sentence = _rewrite(
            sentence, lambda text: text.replace("、", " ") + " " * (chance.random() < 0.3)
        )
    if chance.random() < 0.6 and sentence.chunks:
        last = sentence.chunks[-1]
        if last.end - last.start > 1 and sentence.text[last.end - 1] in FULL_STOPS:
            chunks = [*sentence.chunks[:-1], replace(last, end=last.end - 1)]
            sentence = replace(sentence, text=sentence.text[: last.end - 1], chunks=chunks)
    return sentence


def half_as_typed(document: Document, chance: random.Random) -> Document:
    pairs = zip(document.sentences, restore_asides(document.sentences), strict=True)
    sentences = [as_typed(full, chance) if chance.random() < 0.5 else cut for cut, full in pairs]
    return replace(document, sentences=sentences)
