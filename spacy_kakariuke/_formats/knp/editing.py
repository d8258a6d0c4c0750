"""Change some of a sentence's lines, and leave its morphemes, its base phrases and all else alone."""

import re
from bisect import bisect_right
from collections.abc import Callable, Collection, Iterable, Sequence

from ..._document.sentence import Entity
from .arguments import REL, RelTag, rels_of
from .blocks import Block, Unit, block_of
from .morphemes import entity_tag, tag_safe
from .reader import tagged_entities

_ENTITY_OF_MORPHEME = re.compile(r" ?<NE:[^>]*>")
_POINTER = re.compile(r'(<rel [^>]*? sid=")([^"]*)(" id=")(\d+)')


def phrase_at(block: Block, character: int) -> int:
    return max(bisect_right(block.phrases, character, key=lambda phrase: phrase.start) - 1, 0)


def regrouped(block: Block, firsts: Sequence[int], arcs: Sequence[tuple[int, str]]) -> Block:
    """With bunsetsu that start at these base phrases, and have these heads and types."""
    tags = {unit.start: unit.tags for unit in block.bunsetsu}
    added = {}
    for first, (head, type) in zip(firsts, arcs, strict=True):
        phrase = block.phrases[first]
        added[phrase.line] = f"* {head}{type} {tags.get(phrase.start, '')}".rstrip(" ") + "\n"
    removed = {unit.line for unit in block.bunsetsu}
    kept = (pair for pair in enumerate(block.lines) if pair[0] not in removed)
    return block_of("\n".join(added.get(number, "") + line for number, line in kept))


def remove_rels(block: Block, phrase: Unit, is_stale: Callable[[RelTag], bool]) -> None:
    phrase.tags = REL.sub(lambda tag: "" if is_stale(*rels_of(tag[0])) else tag[0], phrase.tags)
    block.rewrite(phrase)


def rel_tag(type: str, target: str | tuple[Block, int]) -> str:
    """The target is a base phrase, or something outside the text."""
    if isinstance(target, str):
        return f'<rel type="{type}" target="{target}"/>'
    block, number = target
    phrase = block.phrases[number]
    words = [word for word in phrase.morphemes if word.part not in ("助詞", "特殊")]
    start, end = (words[0].start, words[-1].end) if words else (phrase.start, phrase.end)
    name = tag_safe(block.text[start:end])
    return f'<rel type="{type}" target="{name}" sid="{block.id}" id="{number}"/>'


def add_tags(block: Block, phrase: Unit, tags: str) -> None:
    phrase.tags += tags
    block.rewrite(phrase)


def add_entities(block: Block, entities: Iterable[Entity]) -> None:
    for start, end, label in entities:
        phrase = block.phrases[phrase_at(block, end - 1)]
        add_tags(block, phrase, entity_tag(label, block.text[start:end]))


def remove_entities(block: Block, entities: Collection[Entity]) -> None:
    """WAC also marks an entity on each of its morphemes."""
    for entity, phrase, tag in list(tagged_entities(block)):
        if entity not in entities:
            continue
        phrase.tags = phrase.tags.replace(tag, "")
        block.rewrite(phrase)
        for word in (word for unit in block.bunsetsu for word in unit.morphemes):
            if entity.start <= word.start < entity.end:
                line = _ENTITY_OF_MORPHEME.sub(_space_before_tags, block.lines[word.line])
                block.lines[word.line] = line.rstrip(" ")


def _space_before_tags(removed: re.Match[str]) -> str:
    return " " * removed[0].startswith(" ")


def repointed(text: str, numbers: dict[str, list[int]]) -> str:
    """`numbers` has, by a sentence's id, the new number of each of its old base phrases."""

    def pointer(found: re.Match[str]) -> str:
        new, old = numbers.get(found[2], []), int(found[4])
        return f"{found[1]}{found[2]}{found[3]}{new[old] if old < len(new) else old}"

    return _POINTER.sub(pointer, text)
