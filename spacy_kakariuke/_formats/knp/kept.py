"""Write back sentences that were read from KNP: as their own lines, but for what has been edited.

New heads, types, cases, gaps, bunsetsu and entities are written into the lines. If the lines cannot
take an edit, the sentence is written as a parse is, and the tags that point at it are renumbered.
"""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import groupby

from ..._core.batches import batched
from ..._core.labels import CASES, PLAIN, Relation
from ..._document.layers.base_phrases import follow_tree
from ..._document.meaning.content import describe
from ..._document.sentence import OPTIONAL, Document, Entity, Sentence
from ..tidying import mended, visible_span, without_blanks
from . import editing
from .arguments import is_analysed
from .blocks import Block, block_of
from .reader import LONGEST_DOCUMENT, document_id, document_of, entities_of
from .writer import KnpWriter, writers_of

Span = tuple[int, int]
Arc = tuple[Span | None, Relation]  # the head, if there is one


def _indent(text: str) -> int:
    return len(text) - len(text.lstrip())


def _arcs(sentence: Sentence, shift: int) -> dict[Span, Arc]:
    spans = [(chunk.start + shift, chunk.end + shift) for chunk in sentence.chunks]
    return {
        span: (spans[chunk.head], chunk.relation) if chunk.head >= 0 else (None, PLAIN)
        for span, chunk in zip(spans, sentence.chunks, strict=True)
    }


def _base_phrases(sentence: Sentence, shift: int) -> list[tuple[int, int, str]]:
    parts = (part for chunk in sentence.chunks for part in chunk.base_phrases)
    return [(part.start + shift, part.head, part.type) for part in parts]


def _with_arcs(read: Sentence, edited: Sentence) -> Sentence:
    """As its base phrases would be, had only its arcs been edited."""
    if len(read.chunks) != len(edited.chunks):
        return read
    pairs = zip(read.chunks, edited.chunks, strict=True)
    chunks = [replace(own, head=new.head, type=new.type) for own, new in pairs]
    follow_tree(chunks, lambda number: chunks[number] != read.chunks[number])
    return replace(read, chunks=chunks)


def _is_analysed_again(sentence: Sentence, read: Sentence, shift: int) -> bool:
    """Whether a component has replaced its base phrases or its arguments. Ours have probabilities."""
    if _base_phrases(sentence, shift) not in ([], _base_phrases(_with_arcs(read, sentence), 0)):
        return True
    found = [one.prob for chunk in sentence.chunks for one in chunk.arguments]
    found += [one.prob for chunk in sentence.chunks for one in chunk.earlier]
    if found:
        return any(prob is not None for prob in found)
    return len(sentence.chunks) == len(read.chunks) and any(one.arguments for one in read.chunks)


def _set_label(block: Block, dependent: int, relation: Relation) -> None:
    head = block.phrases[dependent].head
    for own, other, case in ((head, dependent, relation.case), (dependent, head, relation.gap)):
        phrase, target = block.phrases[own], (block.id, other)
        stale = [(name, target) for name in CASES]
        editing.remove_rels(block, phrase, lambda rel, stale=stale: rel[:2] in stale)  # type: ignore[misc]
        editing.add_tags(block, phrase, editing.rel_tag(case, (block, other)) if case else "")


def _with_tree(block: Block, old: dict[Span, Arc], new: dict[Span, Arc]) -> Block | None:
    """None if a bunsetsu now starts inside a base phrase."""
    visible = [visible_span(block.text, phrase.start, phrase.end) for phrase in block.phrases]
    starting = {start: number for number, (start, end) in enumerate(visible) if start < end}
    if not all(start in starting for start, _ in new):
        return None
    numbers = {span: number for number, span in enumerate(new)}
    arcs = [(numbers[head] if head else -1, relation.type) for head, relation in new.values()]
    block = editing.regrouped(block, [0, *(starting[start] for start, _ in list(new)[1:])], arcs)
    for span, (head, relation) in new.items():
        last = editing.phrase_at(block, span[1] - 1)
        phrase = block.phrases[last]
        is_attached = head and last < phrase.head < len(visible)
        if not (head and is_attached and head[0] <= visible[phrase.head][0] < head[1]):
            phrase.head = editing.phrase_at(block, head[1] - 1) if head else -1
        elif old.get(span) == (head, relation):
            continue
        phrase.type = relation.type
        block.rewrite(phrase)
        if head:
            _set_label(block, last, relation)
    return block


def _shown(entities: Iterable[Entity], text: str) -> set[Entity]:
    """Those that a Doc has in `doc.ents`, where none can overlap."""
    shown, end = set(), 0
    for entity in entities:
        is_trimmed = visible_span(text, entity.start, entity.end) == entity[:2]
        if entity.label != OPTIONAL and entity.start >= end and is_trimmed:
            shown.add(entity)
            end = entity.end
    return shown


def _revised(block: Block, sentence: Sentence) -> Block | None:
    """None if the lines cannot be brought into line with the sentence."""
    if block.text.strip() != sentence.text.strip():
        return None
    read = without_blanks(mended(document_of([block]).sentences[0]))
    shift = _indent(block.text) - _indent(sentence.text)
    if _is_analysed_again(sentence, read, shift):
        return None
    old, new = _arcs(read, 0), _arcs(sentence, shift)
    had = entities_of(block)
    has = {
        Entity(start + shift, end + shift, label) for start, end, label in sentence.entities or ()
    }
    if (old != new or has - set(had)) and not _base_phrases(read, 0):
        return None
    if sentence.entities is not None:
        editing.remove_entities(block, _shown(had, block.text) - has)
        editing.add_entities(block, sorted(has - set(had)))
    if old == new:
        return block
    # Many of a parser's own tags follow from its tree.
    return None if is_analysed(block) else _with_tree(block, old, new)


def _fitting(sentence: Sentence) -> Sentence:
    """The writer needs base phrases that agree with the tree, and a file's may not."""
    chunks = [replace(chunk) for chunk in sentence.chunks]
    follow_tree(chunks, lambda _: True)
    return replace(sentence, chunks=chunks)


def _new_numbers(old: Block, new: Block) -> list[int]:
    shift = _indent(new.text) - _indent(old.text)
    ends = (visible_span(old.text, phrase.start, phrase.end)[1] for phrase in old.phrases)
    return [editing.phrase_at(new, end + shift - 1) for end in ends]


def _write_together(writers: list[KnpWriter]) -> str:
    """They are one document of a corpus."""
    texts: list[tuple[str, bool]] = []  # with whether its tags number base phrases as they were
    numbers: dict[str, list[int]] = {}
    for writer in writers:
        for sentence in writer.document.sentences:
            old = block_of(sentence.knp) if sentence.knp else None
            if old and (block := _revised(old, sentence)):
                texts.append((block.written(), True))
                continue
            for one in sentence.with_asides():
                describe(one)
            header = old.lines[0] if old and old.aside else None
            texts.append((writer.write(_fitting(sentence), header), False))
            if old:
                numbers[old.id] = _new_numbers(old, block_of(texts[-1][0]))
    return "".join(
        editing.repointed(text, numbers) if is_old and numbers else text for text, is_old in texts
    )


def _corpus_document(writer: KnpWriter) -> str | int:
    document = writer.document
    ids = (document_id(sentence.id) for sentence in document.sentences if sentence.knp)
    return next(ids, "") or document.number


def write_kept(documents: Iterable[Document]) -> Iterator[str]:
    """The sentences must have morphemes, and be trees. Any that has no lines is written as a parse."""
    for _, run in groupby(writers_of(documents), _corpus_document):
        yield from map(_write_together, batched(run, LONGEST_DOCUMENT))
