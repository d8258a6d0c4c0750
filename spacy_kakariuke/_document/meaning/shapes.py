"""What follows from the kinds of a bunsetsu's words alone, whatever their spelling.

A *kind* is all that the file of meanings can tell of a word. Most bunsetsu are one of a few thousand
runs of kinds, so each run is worked out once.
"""

from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from ..._core.word import Word
from .meanings import Meanings, Names

AS_WRITTEN, DICTIONARY_FORM, WITH_SURU = range(3)  # how the last word of a lemma is spelled


class Shape(NamedTuple):
    """The numbers are those of the bunsetsu's words."""

    first: int  # of the content
    last: int
    kept: tuple[int, ...]  # in the lemma
    spelling: int
    features: frozenset[str]
    used: int  # how many words of the next bunsetsu its endings take
    wanted: Names  # the next bunsetsu matters only if it begins with one of these


def kind_of(word: Word, meanings: Meanings) -> Names:
    inflects = word.tag.startswith(("動詞", "形容詞", "接尾辞-動詞的", "接尾辞-形容詞的"))
    is_adjective = word.tag.startswith(("形容", "接尾辞-形"))
    facts = {
        "< inflects>": inflects,
        "< stem>": inflects and word.form.startswith("連用形") and not is_adjective,
        "< auxiliary>": word.tag == "助動詞",
        "< has form>": word.inflection,
    }
    return meanings.names_of(word).union(name for name, holds in facts.items() if holds)


def _head(words: Sequence[Names], root: int) -> int:
    """The root, unless that is part of an ending: the 得 of 見送らざるを得ない."""
    if "< inflects>" in words[root] or "<formal>" in words[root]:
        for number in range(root):
            word, following = words[number : number + 2]
            is_ended = not following.isdisjoint(("<function>", "<formal>"))
            is_copular = "< auxiliary>" in following and "<mark>" not in word
            if is_copular or (is_ended and "< inflects>" in word):
                return number
    return root


def _last(words: Sequence[Names], last: int, meanings: Meanings) -> int:
    """The last word of the content that has this head."""
    for whole in meanings.wholes:
        if end := whole.end(words, last):
            return end - 1
    while last + 1 < len(words):
        word, following = words[last : last + 2]
        if "< inflects>" not in word:
            joins = "<light>" in following
        else:
            is_own = following.isdisjoint(("<light>", "<humble>"))
            joins = "< stem>" in word and is_own and "<second>" in following
        if not (joins or "<suffix>" in following):
            break
        endings = meanings.openers(following)[1]
        if any((ending.end(words, last + 1) or 0) > last + 2 for ending in endings):
            break  # it begins an idiom: 起こりかねない
        last += 1
    return last


def _features(
    words: Sequence[Names], start: int, end: int, meanings: Meanings
) -> tuple[frozenset[str], int]:
    """Of the endings that begin from `start` to before `end`; and where the last of them ends."""
    counts: Counter[str] = Counter()
    for place in range(start, end):
        for ending in meanings.openers(words[place])[0]:
            if ending.end(words, place) is not None:
                counts.update(ending.features)
    while start < end:
        for ending in meanings.openers(words[start])[1]:
            after = ending.end(words, start)
            if after is not None:
                counts.update(ending.features)
                start = after
                break
        else:
            start += 1
    kept = (name for name, count in counts.items() if count % 2 or name not in meanings.cancelling)
    return frozenset(kept), start


def shape_of(
    words: Sequence[Names], root: int, used: int, ahead: Sequence[Names], meanings: Meanings
) -> Shape:
    """The ending before it has taken `used` of its words. `ahead` are those of the next bunsetsu."""
    head = _head(words, root)
    first, last = 0, _last(words, head, meanings)
    while first < head and "<mark>" in words[first] and "<sign>" not in words[first]:
        first += 1
    spelling, start = AS_WRITTEN, first
    if "< has form>" in words[last]:
        spelling = DICTIONARY_FORM
    elif last + 1 < len(words) and "<humble>" in words[last + 1]:
        spelling = WITH_SURU
    if spelling != AS_WRITTEN and first < head and "<honorific>" in words[first]:
        first += 1
    kept = tuple(n for n in range(first, last + 1) if n == last or "<bracket>" not in words[n])
    # The できる of 利用できる is both part of the word and an ending.
    after = max(last + ("<light>" not in words[last] or last == first), used)
    features, end = _features([*words, *ahead], after, len(words), meanings)
    wanted = frozenset[str]().union(
        *(
            ending.wanted(words, place)
            for place in range(after, len(words))
            for endings in meanings.openers(words[place])
            for ending in endings
        )
    )
    return Shape(start, last, kept, spelling, features, max(end - len(words), 0), wanted)
