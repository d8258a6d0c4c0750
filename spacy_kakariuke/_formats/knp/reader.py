"""Read KNP into documents. Each sentence also keeps its lines, which hold all that is not read."""

import re
from collections.abc import Iterable, Iterator, Sequence

from ..._document.sentence import Chunk, Document, Entity, Part, Sentence
from ...errors import InputError
from .arguments import Read, coreference, is_analysed, label_arcs, last_phrases, mark_predicates
from .blocks import JUMANS_HALF_WIDTH, Block, Unit, read_blocks
from .layout import ending_of
from .references import References

_ENTITY = re.compile(r"<NE:([^:<>]+):((?:\\>|[^>])+)>")
# A name may be wider than its text: Juman++ widens some characters, and so do our own tags.
_NARROW = str.maketrans(JUMANS_HALF_WIDTH)
# The ids of KWDLC, WAC, KNBC and the Kyoto Corpus can end in several numbers. Others end in one.
_CORPUS_DOCUMENT = re.compile(r"(w\d{6}-\d{10}|wiki\d{8}|KN\d+_[A-Za-z]+_\d+|95\d{7})(?:-\d+)+")
_NUMBERED = re.compile(r"(.+)-\d+")
LONGEST_DOCUMENT = 2000  # sentences


def document_id(sentence_id: str) -> str:
    found = _CORPUS_DOCUMENT.fullmatch(sentence_id) or _NUMBERED.fullmatch(sentence_id)
    return found[1] if found else sentence_id


def tagged_entities(block: Block) -> Iterator[tuple[Entity, Unit, str]]:
    """Each with the base phrase in which it ends, and with the tag that stands there."""
    for phrase in block.phrases:
        for tag in _ENTITY.finditer(phrase.tags):
            name = tag[2].replace("\\>", ">").translate(_NARROW)
            if (start := block.text[: phrase.end].translate(_NARROW).rfind(name)) >= 0:
                yield Entity(start, start + len(name), tag[1]), phrase, tag[0]


def entities_of(block: Block) -> tuple[Entity, ...]:
    return tuple(sorted({entity for entity, _, _ in tagged_entities(block)}))


def _is_from_kyoto(block: Block) -> bool:
    """Those corpora mark every entity, so a document with no tag has none. Their editor leaves `MOD:`."""
    is_theirs = _CORPUS_DOCUMENT.fullmatch(block.id) or " MOD:" in block.lines[0]
    return bool(is_theirs) and not is_analysed(block)


def _sentence(block: Block, offset: int) -> Sentence:
    chunks = [Chunk(unit.start, unit.end, unit.head, unit.type) for unit in block.bunsetsu]
    phrases = block.phrases
    if len(last_phrases(block)) == len(chunks) and all(one.morphemes for one in phrases):
        for phrase in phrases:
            head = phrase.head if 0 <= phrase.head < len(phrases) else -1
            chunks[phrase.bunsetsu].base_phrases += (
                Part(phrase.start, phrase.end, head, phrase.type),
            )
    return Sentence(
        block.text,
        chunks,
        id=block.id,
        offset=offset,
        aside=block.aside,
        place=block.place,
        knp=block.written(),
    )


def document_of(blocks: Sequence[Block]) -> Document:
    """An aside is a sentence of its own, after the one that it was cut from."""
    reads, ids, offset = [], [], 0
    for block in blocks:
        ids.append(block.id)
        reads.append(Read.of(_sentence(block, offset), block, ids))
        offset += len(block.text) + len(ending_of(block.text))
    entities = list(map(entities_of, blocks))
    is_annotated = any(any(read.links) for read in reads)
    has_entities = any(entities) or (is_annotated and _is_from_kyoto(blocks[0]))
    references = References(reads, coreference(reads))
    for read, own_entities in zip(reads, entities, strict=True):
        read.sentence.has_arguments = read.sentence.has_context = is_annotated
        read.sentence.entities = own_entities if has_entities else None
        label_arcs(read)
        mark_predicates(read)
        references.add_to(read)
    return Document([read.sentence for read in reads], id=document_id(blocks[0].id))


def documents_of_blocks(blocks: Iterable[Block]) -> Iterator[list[Block]]:
    """A document ends where the ids name another, or start again."""
    own: dict[str, Block] = {}
    name = ""
    try:
        for block in blocks:
            previous, name = name, document_id(block.id)
            if own and (name != previous or block.id in own or len(own) >= LONGEST_DOCUMENT):
                yield list(own.values())
                own = {}
            own[block.id] = block
    except InputError:
        if own:
            yield list(own.values())  # what came before the damage
        raise
    if own:
        yield list(own.values())


def read_knp_documents(lines: Iterable[str], source: str) -> Iterator[Document]:
    """A document is read whole, since any of its sentences can say that two mentions corefer."""
    return map(document_of, documents_of_blocks(read_blocks(lines, source)))


def read_knp(lines: Iterable[str], source: str) -> Iterator[Sentence]:
    for document in read_knp_documents(lines, source):
        yield from document.sentences
