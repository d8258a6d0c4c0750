"""The arguments and referents of each bunsetsu, with all that corefers with them in the document."""

import re
from collections.abc import Iterable, Sequence
from itertools import dropwhile, takewhile

from ..._core.labels import OUTSIDE
from ..._document.sentence import DROPPED, Argument, EarlierArgument, Mention
from ..tidying import visible_span
from .arguments import Read, Target, governing_phrases, is_case, last_phrases
from .blocks import Block, JumanMorpheme, Unit

# Juman calls これ and そこ demonstratives, but these common nouns.
_PRONOUN = re.compile("彼女?[ら等]?|彼女?たち|同.")


def _is_function_word(word: JumanMorpheme) -> bool:
    return word.part in ("助詞", "助動詞", "判定詞", "特殊")


def _lemma(block: Block, phrase: Unit, with_compound: bool = True) -> str:
    """Its content word, after the nouns that it is compounded with."""
    words = list(dropwhile(_is_function_word, phrase.morphemes)) or phrase.morphemes
    content = [words[0], *takewhile(lambda word: not _is_function_word(word), words[1:])]
    last = next((word for word in content if word.part in ("動詞", "形容詞")), content[-1])
    start = content[0].start
    for word in reversed(block.bunsetsu[phrase.bunsetsu].morphemes) if with_compound else ():
        if word.end == start and not _is_function_word(word):
            start = word.start
    return block.text[start : last.start] + last.lemma


def _is_pronoun(block: Block, phrase: Unit) -> bool:
    return any(word.part == "指示詞" for word in phrase.morphemes) or bool(
        _PRONOUN.fullmatch(_lemma(block, phrase, with_compound=False))
    )


class References:
    """Of one document, whose sentences have their offsets."""

    def __init__(self, document: Sequence[Read], clusters: dict[Target, set[Target]]) -> None:
        self._clusters = clusters
        self._reads = {read.block.id: read for read in document}

    def _located(self, target: Target) -> tuple[Read, Unit] | None:
        if isinstance(target, str) or not (read := self._reads.get(target[0])):
            return None
        phrases = read.block.phrases
        is_there = target[1] < len(phrases) and phrases[target[1]].morphemes
        return (read, phrases[target[1]]) if is_there else None

    def _mentions(
        self, named: Iterable[Target], others: Iterable[Target], before: int, pronouns: bool = True
    ) -> list[Mention]:
        """Those that end by the character `before`: the named ones, and then the nearest first."""
        by_start: dict[int, Mention] = {}
        for targets in (named, others):
            found = []
            for (sentence, block, _), phrase in filter(None, map(self._located, targets)):
                unit = block.bunsetsu[phrase.bunsetsu]
                start, end = (
                    sentence.offset + at for at in visible_span(block.text, unit.start, unit.end)
                )
                if start < end <= before and (pronouns or not _is_pronoun(block, phrase)):
                    found.append(Mention(start, end, _lemma(block, phrase)))
            for mention in sorted(found, reverse=True):
                by_start.setdefault(mention.start, mention)
        return list(by_start.values())

    def add_to(self, read: Read) -> None:
        self._add_arguments(read)
        self._add_referents(read)

    def _add_arguments(self, read: Read) -> None:
        """One that is both of its own sentence and of an earlier one is required only as the first."""
        sentence, block, links = read
        answer_of: dict[Target, int | str] = {name: name for name in (*OUTSIDE, DROPPED)}
        answer_of |= {(block.id, n): phrase.bunsetsu for n, phrase in enumerate(block.phrases)}
        for number, governing in governing_phrases(block).items():
            chunk = sentence.chunks[number]
            for case, target, is_required in filter(
                lambda one: is_case(one.type), links[governing]
            ):
                cluster = sorted(self._clusters.get(target, ()), key=str)
                own = [
                    answer_of[m] for m in (target, *cluster) if answer_of.get(m, number) != number
                ]
                earlier = self._mentions([target], cluster, sentence.offset)
                if own and earlier:
                    chunk.twins += ((len(chunk.arguments), len(chunk.earlier)),)
                if own:
                    chunk.arguments += (Argument.of(case, own, None, is_required),)
                if earlier:
                    first, *others = earlier
                    is_needed = is_required and not own
                    chunk.earlier += (EarlierArgument(case, first, None, is_needed, tuple(others)),)

    def _add_referents(self, read: Read) -> None:
        """A bunsetsu refers as its pronoun does, or else as its last base phrase does."""
        sentence, block, links = read
        lasts = last_phrases(block)
        with_pronouns = {
            one.bunsetsu for one in block.phrases if one.morphemes and _is_pronoun(block, one)
        }
        for number, phrase in enumerate(block.phrases):
            chunk = sentence.chunks[phrase.bunsetsu]
            cluster = self._clusters.get((block.id, number))
            if not (cluster and phrase.morphemes) or chunk.refers_to:
                continue
            stands_for_it = (
                number == lasts[phrase.bunsetsu] and phrase.bunsetsu not in with_pronouns
            )
            if stands_for_it or _is_pronoun(block, phrase):
                named = [link.target for link in links[number] if link.type == "="]
                before = sentence.offset + chunk.start
                chunk.antecedents = tuple(self._mentions(named, cluster, before, pronouns=False))
                chunk.refers_to = next(iter(chunk.antecedents), None)
