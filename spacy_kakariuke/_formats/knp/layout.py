"""From a corpus's list of sentences to the text that its writer left."""

from dataclasses import replace

from ..._document.sentence import Document, Entity, Mention, Sentence
from ..tidying import visible_span


def ending_of(text: str) -> str:
    """Sentences run on, but one that lacks a full stop ends its line."""
    return "" if text.endswith("。") else "\n"


def with_insertion(sentence: Sentence, position: int, addition: str) -> Sentence:
    """The addition joins the bunsetsu that ends at, or runs through, the position; or the first."""
    size = len(addition)

    def moved(edge: int) -> int:
        return edge + size * (edge >= max(position, 1))

    chunks = [
        replace(
            chunk,
            start=moved(chunk.start),
            end=moved(chunk.end),
            base_phrases=tuple(
                part._replace(start=moved(part.start), end=moved(part.end))
                for part in chunk.base_phrases
            ),
            asides=tuple(
                replace(one, offset=one.offset + size * (one.offset - sentence.offset > position))
                for one in chunk.asides
            ),
        )
        for chunk in sentence.chunks
    ]
    entities = sentence.entities and tuple(
        Entity(start + size * (start >= position), end + size * (end > position), label)
        for start, end, label in sentence.entities
    )
    text = sentence.text[:position] + addition + sentence.text[position:]
    return replace(sentence, text=text, chunks=chunks, entities=entities, knp=None)


def _with_aside(host: Sentence, aside: Sentence) -> Sentence:
    assert aside.aside is not None
    opener, closer, position = aside.aside
    position = min(position, len(host.text))
    host = with_insertion(host, position, opener + aside.text + closer)
    start = position + len(opener)
    owner = next(chunk for chunk in host.chunks if chunk.end > position)
    owner.asides += (replace(_copy(aside, host.offset + start), aside=None),)
    if aside.entities:
        inner = (
            one._replace(start=start + one.start, end=start + one.end) for one in aside.entities
        )
        host.entities = tuple(sorted([*(host.entities or ()), *inner]))
    return host


def _copy(sentence: Sentence, offset: int) -> Sentence:
    chunks = [replace(chunk) for chunk in sentence.chunks]
    return replace(sentence, chunks=chunks, offset=offset, has_asides=True, knp=None)


def _point_again(sentence: Sentence, spans: dict[int, tuple[int, int]]) -> None:
    """`spans` has the new span of each bunsetsu that can be mentioned, by its old start."""

    def kept(mentions: tuple[Mention, ...]) -> tuple[Mention, ...]:
        moved = (Mention(*spans[one.start], one.lemma) for one in mentions if one.start in spans)
        return tuple(one for one in moved if one.start < sentence.offset + len(sentence.text))

    for chunk in sentence.chunks:
        chunk.antecedents = kept(chunk.antecedents)
        chunk.refers_to = next(iter(chunk.antecedents), None)
        earlier = {
            place: one._replace(mention=found[0], mentions=found[1:])
            for place, one in enumerate(chunk.earlier)
            if (found := kept((one.mention, *one.mentions)))
        }
        chunk.earlier, places = tuple(earlier.values()), list(earlier)
        chunk.twins = tuple((own, places.index(at)) for own, at in chunk.twins if at in earlier)


def _visible_span(sentence: Sentence, number: int) -> tuple[int, int]:
    chunk = sentence.chunks[number]
    start, end = visible_span(sentence.text, chunk.start, chunk.end)
    return sentence.offset + start, sentence.offset + end


def as_written(document: Document) -> Document:
    """With each aside back in its sentence, where it is among the `asides` of a bunsetsu.

    That sentence also gains the aside's entities. A mention that lies in an aside is left out.
    """
    if not all(sentence.knp for sentence in document.sentences):
        return document  # other formats do not cut asides out
    listed: list[Sentence] = []
    hosts: list[Sentence] = []
    for sentence in document.sentences:
        if sentence.aside and hosts and hosts[-1].chunks:
            hosts[-1] = _with_aside(hosts[-1], sentence)
        else:
            texts = [hosts[-1].text, ending_of(hosts[-1].text)] if hosts else []
            offset = hosts[-1].offset + sum(map(len, texts)) if hosts else 0
            listed.append(sentence)
            hosts.append(_copy(sentence, offset))
    spans = {
        _visible_span(old, number)[0]: _visible_span(new, number)
        for old, new in zip(listed, hosts, strict=True)
        for number in range(len(old.chunks))
    }
    for host in hosts:
        for sentence in host.with_asides():
            _point_again(sentence, spans)
    return replace(document, sentences=hosts)
