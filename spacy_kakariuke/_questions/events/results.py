"""A list of results under one predicate: 売上高は52億円、営業利益は3億円となった.

The tree cannot say which amount goes with which item, but the order of the words does.
"""

import re
from typing import NamedTuple

from ..scenes.scene import Scene

# An item and its amount in one word: セグメント利益74百万円
_JOINED = re.compile(r"(\D{2,}?)((?:約|[△▲])?\d.*)")
_MARKERS = ("は", "が", "も", "では", "を")


class Result(NamedTuple):
    item: str
    amount: str
    first: int  # the bunsetsu of the item
    last: int  # that of the amount


def _joined(scene: Scene, number: int) -> tuple[str, str] | None:
    found = _JOINED.fullmatch(scene.lemma(number)[-60:])
    if found and "amount" in scene.words[found[2]] and "amount" not in scene.words[found[0]]:
        return found[1], found[2]
    return None


def _is_amount(scene: Scene, number: int) -> bool:
    return "amount" in scene.classes(number) or _joined(scene, number) is not None


def _result(scene: Scene, last: int, first: int) -> Result | None:
    """That whose amount is at `last`, and whose item is no earlier than `first`."""
    chunks = scene.chunks
    if joined := _joined(scene, last):
        return Result(*joined, last, last)
    for number in range(last - 1, first - 1, -1):
        ending = scene.ending(number)
        is_bare = not ending and number + 1 == last and not scene.classes(number)
        is_inner = number < chunks[number].head < last and not _is_amount(
            scene, chunks[number].head
        )
        if (
            scene.is_noun(number)
            and (is_bare or ending in _MARKERS)
            and (ending == "は" or not is_inner)
        ):
            start = number
            while start > first and start - 1 >= scene.phrase_start(number):
                if scene.text[chunks[start - 1].end - 1] in "、，" and _is_amount(scene, start - 1):
                    break
                start -= 1
            opening = max(number + 1, scene.firsts[last])
            return Result(
                scene.between(chunks[start].start, scene.word_end(number)),
                scene.between(chunks[opening].start, scene.word_end(last)),
                start,
                last,
            )
    return None


def results_of(scene: Scene, predicate: int) -> list[Result]:
    """In order. There are none unless it has a list, or an item that is joined to its amount."""
    last = predicate if _is_amount(scene, predicate) else predicate - 1
    if last < 0 or not _is_amount(scene, last):
        return []
    if last < predicate and scene.ending(last) not in ("と", "に"):
        return []
    results: list[Result] = []
    first = scene.firsts[predicate]
    while last >= first and _is_amount(scene, last) and (not results or not scene.ending(last)):
        result = _result(scene, last, first)
        if result is None:
            break
        results.append(result)
        last = result.first - 1
    # With no particle between them, the tree does not link an item to its predicate.
    is_joined = len(results) == 1 and not scene.ending(max(results[0].last - 1, results[0].first))
    is_joined = is_joined or (len(results) == 1 and results[0].first == results[0].last)
    return results[::-1] if len(results) > 1 or is_joined else []
