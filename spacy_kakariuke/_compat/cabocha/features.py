"""The features by which CaboCha 0.69 describes a bunsetsu to its model. Programs read words off them."""

import unicodedata
from collections.abc import Iterator, Sequence
from itertools import takewhile

from ..._formats.cabocha.lattice import GivenSentence, positions_of
from ..._formats.mecab import MecabSentence, MecabToken

_PUNCTUATION = frozenset("。、")
_BRACKETS = {"OB": frozenset("(‘“《「『[〈{"), "CB": frozenset(")’”》」』]〉}")}
_PARTICLE = "助詞"
_NAMED_BY_SURFACE = (_PARTICLE, "副詞", "連体詞", "接続詞")


def normalized(surface: str) -> str:
    return unicodedata.normalize("NFKC", surface)


def _tags(token: MecabToken, depth: int) -> list[str]:
    return list(takewhile("*".__ne__, token.feature_list[:depth]))


def _form(token: MecabToken, depth: int) -> str:
    return "".join(token.feature_list[depth + 1 : depth + 2]).strip("*")


def _of_marks(tokens: Sequence[MecabToken]) -> Iterator[str]:
    for token in tokens:
        surface = normalized(token.surface)
        if surface in _PUNCTUATION:
            yield from (f"GPUNC:{surface}", f"FPUNC:{surface}")
        for name, brackets in _BRACKETS.items():
            if surface in brackets:
                yield from (f"{side}{name}:{value}" for value in (surface, 1) for side in "GF")
        if token.features.startswith(_PARTICLE):
            yield f"FCASE:{surface}"


def features_of(sentence: MecabSentence, number: int) -> list[str]:
    """H, F, L and R in a name stand for the head word, the function word, the first and the last."""
    if isinstance(sentence, GivenSentence):
        return sentence.features[number]
    tokens, depth = sentence.tokens[number], 4 if sentence.posset == "IPA" else 2
    head, function = (tokens[index] for index in positions_of(sentence, number))
    found = list(_of_marks(tokens))
    for name, token in zip("HFLR", (head, function, tokens[0], tokens[-1]), strict=True):
        found.append(f"F{name}S:{normalized(token.surface)}")
        found += [f"F{name}P{level}:{tag}" for level, tag in enumerate(_tags(token, depth))]
        found += [f"F{name}F:{form}" for form in [_form(token, depth)] if form]
    for name, token in (("LF", function), ("RL", tokens[0]), ("RH", head), ("RF", function)):
        found.append(f"{name}:{normalized(token.surface)}")
    found += ["FBOS:1"] * (number == 0) + ["FEOS:1"] * (number == len(sentence.tokens) - 1)
    surface = normalized(function.surface)
    found += [f"GCASE:{surface}"] * function.features.startswith(_PARTICLE)
    if function.features.startswith(_NAMED_BY_SURFACE):
        return [*found, f"A:{surface}"]
    return [*found, f"A:{_form(function, depth) or '-'.join(_tags(function, depth))}"]
