"""The bounds of an argument's phrase; compiled through `phrases.pxd`."""

from ..sentence import Chunk, Morpheme


def phrase_start(chunks: list[Chunk], bunsetsu: int, predicate: int) -> int:
    """The first of the bunsetsu that modify it, but for its conjuncts and `predicate`."""
    first = bunsetsu
    while first > 0 and first - 1 != predicate:
        before = chunks[first - 1]
        head = before.head
        if not first <= head <= bunsetsu or (head == bunsetsu and before.type in "PI"):
            break
        first -= 1
    return first


def phrase_end(tokens: list[Morpheme], end: int) -> int:
    """`end` is that of the content. A predicate keeps its endings: 合併しない, 開かなかったの."""
    number = len(tokens) - 1
    while number >= 0 and tokens[number][1] >= end:
        number -= 1
    if number < 0 or number + 1 == len(tokens):
        return end
    if not (tokens[number][0][3] or tokens[number + 1][0][3]):  # neither inflects
        return end
    for last in range(len(tokens) - 1, number, -1):
        surface, tag = tokens[last][0][0], tokens[last][0][1]
        is_marker = tag.startswith(("助詞-格", "助詞-係", "補助記号")) or surface in (
            "って",
            "など",
        )
        if not (is_marker or (last == number + 1 and surface in ("に", "で", "な"))):
            return tokens[last][1] + len(surface)
    return end
