"""Bunsetsu as GiNZA gives them: labelled Spans that leave out no token."""

from bisect import bisect_right
from collections.abc import Iterable, Iterator
from itertools import chain, pairwise
from typing import Any

from spacy.tokens import Doc, Span, Token

from ..._core.labels import FUNCTION_DEPS
from ..._pipeline.views import Bunsetsu, of_span
from ...errors import PipelineError

PHRASE_RELATIONS = ("compound", "nummod", "nmod")
POS_PHRASE_MAP = {
    **dict.fromkeys(("NOUN", "NUM", "PRON", "PROPN"), "NP"),
    "VERB": "VP",
    **{pos: f"{pos}P" for pos in ("ADJ", "ADV", "CCONJ")},
}
_FUNCTION_WORDS = ("AUX", "ADP", "SCONJ", "CCONJ", "PART")


def _continues(token: Token) -> bool:
    """Under UD's convention, the よって of によって and the こと of ことができる begin no bunsetsu."""
    return token.head.i < token.i and token.dep_ in (*FUNCTION_DEPS, "compound")


def _first_token(view: Bunsetsu) -> int:
    return view.span.start


def _from_token(token: Token) -> Iterator[Span]:
    """The one that has the token, and the rest of its sentence. Each is made when it is asked for."""
    doc, sentence = token.doc, token.sent
    views = of_span(sentence)
    if not views and sentence.text.strip():
        raise PipelineError(
            "the Doc has no bunsetsu: make it with spacy_kakariuke.load(), and store it with "
            "DocBin(store_user_data=True)"
        )
    number = max(bisect_right(views, token.i, key=_first_token) - 1, 0)
    while number and _continues(views[number].span[0]):
        number -= 1
    first = _first_token(views[number]) if number else sentence.start
    later = (
        start for start in map(_first_token, views[number + 1 :]) if not _continues(doc[start])
    )
    for start, end in pairwise(chain([first], later, [sentence.end])):
        yield Span(doc, start, end, label=POS_PHRASE_MAP.get(doc[start:end].root.pos_, ""))


def _bounds(span: Doc | Span) -> range:
    return range(len(span)) if isinstance(span, Doc) else range(span.start, span.end)


def _around(span: Doc | Span) -> Iterator[Span]:
    """Those that share a token with it."""
    doc, bounds = span.doc, _bounds(span)
    reached = bounds.start
    while reached < bounds.stop:
        for bunsetsu in _from_token(doc[reached]):
            yield bunsetsu
            reached = bunsetsu.end
            if reached >= bounds.stop:
                return


def bunsetu_available(span: Doc | Span) -> bool:
    """Tell whether the other helpers can be used.

    Args:
        span: A Doc or a Span.

    Returns:
        Whether its Doc has bunsetsu.
    """
    return bool(of_span(span.doc[:]))


def bunsetu_span(token: Token) -> Span:
    """Find a token's bunsetsu.

    Args:
        token: Any token.

    Returns:
        The bunsetsu. Its label is NP, VP, ADJP, ADVP, CCONJP or empty.
    """
    return next(_from_token(token))


def bunsetu_spans(span: Doc | Span) -> list[Span]:
    """List bunsetsu.

    Args:
        span: A Doc or a Span.

    Returns:
        The bunsetsu whose head tokens are in it.
    """
    bounds = _bounds(span)
    return [bunsetsu for bunsetsu in _around(span) if bunsetsu.root.i in bounds]


def bunsetu_head_tokens(span: Doc | Span) -> list[Token]:
    """List the heads of bunsetsu.

    Args:
        span: A Doc or a Span.

    Returns:
        Those of its tokens that head a bunsetsu.
    """
    return [bunsetsu.root for bunsetsu in bunsetu_spans(span)]


def bunsetu_head_list(span: Doc | Span) -> Any:
    """Number the heads of bunsetsu.

    Args:
        span: A Doc or a Span.

    Returns:
        Their numbers, counted from its start: a tuple for a Doc, and a list for a Span.
    """
    numbers = [token.i - _bounds(span).start for token in bunsetu_head_tokens(span)]
    return tuple(numbers) if isinstance(span, Doc) else numbers


def is_bunsetu_head(token: Token) -> bool:
    """Tell a head from the other tokens.

    Args:
        token: Any token.

    Returns:
        Whether it heads its bunsetsu.
    """
    return bunsetu_span(token).root.i == token.i


def _phrase(bunsetsu: Span, relations: Iterable[str] = PHRASE_RELATIONS) -> Span:
    members, relations = [bunsetsu.root], tuple(relations)
    for member in members:
        inside = (one for one in member.children if bunsetsu.start <= one.i < bunsetsu.end)
        members += [child for child in inside if child.dep_ in relations]
    numbers = [member.i for member in members]
    return Span(bunsetsu.doc, min(numbers), max(numbers) + 1, label=bunsetsu.label_)


def bunsetu_phrase_span(token: Token, phrase_relations: Iterable[str] = PHRASE_RELATIONS) -> Span:
    """Find the content words of a token's bunsetsu.

    Args:
        token: Any token.
        phrase_relations: The labels by which a word joins the phrase.

    Returns:
        The head of the bunsetsu, with the words there that hang on it by those labels.
    """
    return _phrase(bunsetu_span(token), phrase_relations)


def bunsetu_phrase_spans(
    span: Doc | Span, phrase_relations: Iterable[str] = PHRASE_RELATIONS
) -> list[Span]:
    """List the content words of bunsetsu.

    Args:
        span: A Doc or a Span.
        phrase_relations: The labels by which a word joins the phrase.

    Returns:
        The phrase of each of `bunsetu_spans`.
    """
    relations = tuple(phrase_relations)
    return [_phrase(bunsetsu, relations) for bunsetsu in bunsetu_spans(span)]


def bunsetu_bi_labels(span: Doc | Span) -> list[str]:
    """Tag the starts of bunsetsu.

    Args:
        span: A Doc or a Span.

    Returns:
        For each token, B if it begins a bunsetsu, or else I.
    """
    starts = {bunsetsu.start for bunsetsu in _around(span)}
    return ["B" if number in starts else "I" for number in _bounds(span)]


def bunsetu_bi_label(token: Token) -> str:
    """Tag one token as `bunsetu_bi_labels` does.

    Args:
        token: Any token.

    Returns:
        B or I.
    """
    return bunsetu_bi_labels(token.doc[token.i : token.i + 1])[0]


def _position_type(token: Token, root: Token, phrase: Span) -> str:
    if token.i == root.i:
        is_root = token.head.i == token.i
        return "ROOT" if is_root else "NO_HEAD" if token.dep_ == "punct" else "SEM_HEAD"
    is_function_word = token.pos_ in _FUNCTION_WORDS and not phrase.start <= token.i < phrase.end
    return "SYN_HEAD" if is_function_word else "CONT"


def bunsetu_position_types(span: Doc | Span) -> list[str]:
    """Tag the place of each token in its bunsetsu.

    Args:
        span: A Doc or a Span.

    Returns:
        For a head, ROOT, SEM_HEAD, or NO_HEAD if it is punctuation. For any function word, SYN_HEAD,
        as in GiNZA. For the rest, CONT.
    """
    bounds, types = _bounds(span), []
    for bunsetsu in _around(span):
        root, phrase = bunsetsu.root, _phrase(bunsetsu)
        types += [_position_type(token, root, phrase) for token in bunsetsu if token.i in bounds]
    return types


def bunsetu_position_type(token: Token) -> str:
    """Tag one token as `bunsetu_position_types` does.

    Args:
        token: Any token.

    Returns:
        Its tag.
    """
    return bunsetu_position_types(token.doc[token.i : token.i + 1])[0]
