"""Cut asides out as the corpora do: each outermost bracket is one sentence, after its host."""

from collections.abc import Sequence
from dataclasses import replace

from ..._document.sentence import Aside, Chunk, Entity, Part, Sentence
from ..._text.markup import find_asides
from ..mecab import tokenized_like
from .columns import tokens_of


def _moved(chunk: Chunk, characters: int, bunsetsu: int, parts: int) -> Chunk:
    """With so many of each before its sentence."""
    return replace(
        chunk,
        start=chunk.start + characters,
        end=chunk.end + characters,
        content=chunk.content and (chunk.content[0] + characters, chunk.content[1] + characters),
        head=chunk.head + bunsetsu * (chunk.head >= 0),
        clause_end=None if chunk.clause_end is None else chunk.clause_end + bunsetsu,
        source=None if chunk.source is None else chunk.source + bunsetsu,
        arguments=tuple(
            one if one.bunsetsu is None else one._replace(bunsetsu=one.bunsetsu + bunsetsu)
            for one in chunk.arguments
        ),
        base_phrases=tuple(
            Part(start + characters, end + characters, head + parts * (head >= 0), type)
            for start, end, head, type in chunk.base_phrases
        ),
        asides=(),
    )


def _joined(sentences: Sequence[Sentence], text: str, offset: int) -> Sentence:
    """One tree over the text of a bracket, in which the earlier roots depend on the last."""
    whole = replace(
        sentences[0], text=text, offset=offset, chunks=[], morphemes=[], has_asides=False
    )
    entities, parts = list[Entity](), 0
    for sentence in sentences:
        shift, count = sentence.offset - offset, len(whole.chunks)
        whole.chunks += [_moved(chunk, shift, count, parts) for chunk in sentence.chunks]
        whole.morphemes += [
            [token._replace(start=token.start + shift) for token in tokens]
            for tokens in sentence.morphemes
        ]
        entities += [Entity(a + shift, b + shift, label) for a, b, label in sentence.entities or ()]
        parts += sum(len(chunk.base_phrases) for chunk in sentence.chunks)
    for chunk in whole.chunks[:-1]:
        if chunk.head < 0:
            chunk.head = len(whole.chunks) - 1
            own = chunk.base_phrases
            chunk.base_phrases = own and (*own[:-1], own[-1]._replace(head=parts - 1))
    return replace(whole, entities=tuple(entities))


def _can_cut(host: Sentence, number: int, start: int, end: int) -> bool:
    """Not through a token, and not where a bunsetsu or a base phrase would lose its first word."""
    chunk, tokens = host.chunks[number], tokens_of(host)[number]
    return (
        start in (token.start for token in tokens[1:])
        and end in (token.end for token in tokens)
        and not any(start <= part.start < end for part in chunk.base_phrases)
    )


def asides_of(host: Sentence) -> list[Sentence]:
    """Those that can be cut out of it, each with its `aside`, and with tokens like the host's."""
    if not (host.has_asides and any(chunk.asides for chunk in host.chunks)):
        return []
    found, spans = [], find_asides(host.text)
    for number, chunk in enumerate(host.chunks):
        for start, end in spans if chunk.asides else ():
            inside = [one for one in chunk.asides if start < one.offset - host.offset < end]
            has_tokens = inside and all(one.morphemes for one in inside)
            if has_tokens and _can_cut(host, number, start, end):
                aside = _joined(inside, host.text[start + 1 : end - 1], host.offset + start + 1)
                aside.aside = Aside(host.text[start], host.text[end - 1], start)
                found.append(tokenized_like(host, aside))
    return found


def places_of(asides: Sequence[Sentence]) -> set[int]:
    """The characters that they take from their host."""
    spans = ((one.aside.position, len(one.text) + 2) for one in asides if one.aside)
    return {place for start, size in spans for place in range(start, start + size)}
