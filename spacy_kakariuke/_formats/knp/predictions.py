"""Our analysis over a corpus's own morphemes and base phrases, as KWJA's scorers take it."""

import re
from bisect import bisect_right
from collections.abc import Iterator, Sequence

from ..._document.sentence import Chunk, Entity, Sentence
from . import editing
from .arguments import last_phrases
from .blocks import Block, block_of

_FEATURES = re.compile(r'( NIL|"| \d+) <.*')  # which follow a morpheme's fields

_Filler = str | tuple[Block, int]


def _bare(block: Block) -> Block:
    """A copy with no tag of the corpus's."""
    lines = list(block.lines)
    for word in (word for unit in block.bunsetsu for word in unit.morphemes):
        lines[word.line] = _FEATURES.sub(r"\1", lines[word.line])
    for unit in block.bunsetsu + block.phrases:
        lines[unit.line] = lines[unit.line].partition("<")[0].rstrip(" ")
    return block_of("\n".join(lines))


def _with_tree(block: Block, sentence: Sentence) -> Block:
    """A base phrase of white space alone depends on the next.

    The bunsetsu stay the corpus's, since the scorer knows a base phrase by its place in one.
    """
    parts = [part for chunk in sentence.chunks for part in chunk.base_phrases]
    numbers = [editing.phrase_at(block, part.start) for part in parts]
    arcs = {
        number: (numbers[part.head] if part.head >= 0 else -1, part.type)
        for number, part in zip(numbers, parts, strict=True)
    }
    for number, phrase in enumerate(block.phrases):
        following = number + 1 if number + 1 < len(block.phrases) else -1
        phrase.head, phrase.type = arcs.get(number, (following, "D"))
        block.rewrite(phrase)
    for number, last in last_phrases(block).items():
        unit, phrase = block.bunsetsu[number], block.phrases[last]
        unit.head = block.phrases[phrase.head].bunsetsu if phrase.head >= 0 else -1
        unit.type = phrase.type
        block.lines[unit.line] = unit.written("*")
    return block


def _over_morphemes(block: Block, entities: Sequence[Entity]) -> Iterator[Entity]:
    """Each takes in the whole of the morphemes that it touches. A base phrase can end only one."""
    words = [word for unit in block.bunsetsu for word in unit.morphemes]
    taken = -1
    for start, end, label in entities:
        touched = [word for word in words if word.start < end and start < word.end]
        if (phrase := editing.phrase_at(block, end - 1)) > taken:
            taken = phrase
            yield Entity(touched[0].start, touched[-1].end, label)


class _Arguments:
    """Of one document. A bunsetsu is stood for by its last base phrase."""

    def __init__(self, blocks: Sequence[Block], sentences: Sequence[Sentence]) -> None:
        self._blocks, self._sentences = blocks, sentences
        self._offsets = [sentence.offset for sentence in sentences]

    def _at(self, end: int) -> tuple[Block, int]:
        number = bisect_right(self._offsets, end - 1) - 1
        block = self._blocks[number]
        return block, editing.phrase_at(block, end - 1 - self._offsets[number])

    def _fillers(self, sentence: Sentence, chunk: Chunk) -> dict[str, _Filler]:
        """The likeliest of each case, since the scorer takes one."""
        found: list[tuple[float, str, _Filler]] = [
            (one.prob or 0, one.case, self._at(one.mention.end)) for one in chunk.earlier
        ]
        for case, number, outside, prob, *_ in chunk.arguments:
            end = None if number is None else sentence.offset + sentence.chunks[number].end
            found.append((prob or 0, case, (outside or "") if end is None else self._at(end)))
        return {case: filler for _, case, filler in sorted(found, key=lambda row: row[0])}

    def write(self) -> None:
        for block, sentence in zip(self._blocks, self._sentences, strict=True):
            for chunk in sentence.chunks:
                tags = [editing.rel_tag(*pair) for pair in self._fillers(sentence, chunk).items()]
                if chunk.refers_to:
                    tags.append(editing.rel_tag("=", self._at(chunk.refers_to.end)))
                phrase = block.phrases[editing.phrase_at(block, chunk.end - 1)]
                editing.add_tags(block, phrase, "".join(tags))


def predicted_blocks(golds: Sequence[Block], sentences: Sequence[Sentence]) -> list[Block]:
    """Each sentence has the text of its gold block, and base phrases that start where those do."""
    blocks = list(map(_with_tree, map(_bare, golds), sentences))
    _Arguments(blocks, sentences).write()
    for block, sentence in zip(blocks, sentences, strict=True):
        editing.add_entities(block, _over_morphemes(block, sentence.entities or ()))
    return blocks
