"""GiNZA's curried helpers: `phrase(token, lemma_)` is the same as `phrase(lemma_)(token)`."""

from collections.abc import Callable, Iterable
from functools import wraps
from typing import Any

from spacy.tokens import Doc, Span, Token

from .spans import bunsetu_head_tokens, bunsetu_phrase_span, bunsetu_span

SEP = "+"
_OfToken = Callable[[Token], Any]
_Join = Callable[[list[Any]], Any]


def _curried(function: Callable[..., Any]) -> Callable[..., Any]:
    @wraps(function)
    def call(*arguments: Any, **options: Any) -> Any:
        if arguments and isinstance(arguments[0], Token | Span | Doc):
            return function(*arguments, **options)
        return lambda first: function(first, *arguments, **options)

    return call


def _itself(value: Any) -> Any:
    return value


def _always(token: Token) -> bool:
    return True


def default_join_func(elements: Iterable[Any]) -> str:
    """Their strings, with `+` between them."""
    return SEP.join(map(str, elements))


@_curried
def traverse(
    token: Token,
    traverse_func: Callable[[Token], Iterable[Token]],
    element_func: _OfToken = _itself,
    condition_func: _OfToken = _always,
    join_func: _Join = _itself,
) -> Any:
    """Take the tokens that `traverse_func` gives; filter them, map them and join them."""
    return join_func(list(map(element_func, filter(condition_func, traverse_func(token)))))


@_curried
def bunsetu(
    token: Token,
    element_func: _OfToken = _itself,
    condition_func: _OfToken = _always,
    join_func: _Join = default_join_func,
) -> Any:
    """`traverse` over the token's bunsetsu."""
    return traverse(token, bunsetu_span, element_func, condition_func, join_func)


@_curried
def phrase(
    token: Token,
    element_func: _OfToken = _itself,
    condition_func: _OfToken = _always,
    join_func: _Join = default_join_func,
) -> Any:
    """`traverse` over the content words of the token's bunsetsu."""
    return traverse(token, bunsetu_phrase_span, element_func, condition_func, join_func)


@_curried
def sub_phrases(
    token: Token, phrase_func: _OfToken = phrase, condition_func: _OfToken = _always
) -> list[tuple[str, Any]]:
    """The label and the phrase of each bunsetsu that depends on the token's."""
    heads = {head.i for head in bunsetu_head_tokens(token.sent)}
    children = (child for child in bunsetu_span(token).root.children if child.i in heads)
    return [(child.dep_, phrase_func(child)) for child in filter(condition_func, children)]


@_curried
def phrases(
    span: Doc | Span, phrase_func: _OfToken = phrase, condition_func: _OfToken = _always
) -> list[Any]:
    """The phrase of each bunsetsu."""
    return list(map(phrase_func, filter(condition_func, bunsetu_head_tokens(span))))
