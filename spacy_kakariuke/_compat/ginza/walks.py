"""GiNZA's curried helpers: `phrase(token, lemma_)` is the same as `phrase(lemma_)(token)`."""

from collections.abc import Callable, Iterable
from functools import wraps
from typing import Any

from spacy.tokens import Doc, Span, Token

from .spans import bunsetu_head_tokens, bunsetu_phrase_span, bunsetu_span, is_bunsetu_head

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
    """Join values as GiNZA does by default.

    Args:
        elements: Any values.

    Returns:
        Their strings, with `+` between them.
    """
    return SEP.join(map(str, elements))


@_curried
def traverse(
    token: Token,
    traverse_func: Callable[[Token], Iterable[Token]],
    element_func: _OfToken = _itself,
    condition_func: _OfToken = _always,
    join_func: _Join = _itself,
) -> Any:
    """Filter, map and join the tokens that a token leads to.

    Args:
        token: Any token.
        traverse_func: Gives the tokens, as `children` does.
        element_func: Gives the value of a token.
        condition_func: Tells whether to take a token.
        join_func: Makes the result from the list of values.

    Returns:
        What `join_func` gives.
    """
    return join_func(list(map(element_func, filter(condition_func, traverse_func(token)))))


@_curried
def bunsetu(
    token: Token,
    element_func: _OfToken = _itself,
    condition_func: _OfToken = _always,
    join_func: _Join = default_join_func,
) -> Any:
    """Traverse a token's bunsetsu.

    Args:
        token: Any token.
        element_func: Gives the value of a token.
        condition_func: Tells whether to take a token.
        join_func: Makes the result from the list of values.

    Returns:
        What `join_func` gives.
    """
    return traverse(token, bunsetu_span, element_func, condition_func, join_func)


@_curried
def phrase(
    token: Token,
    element_func: _OfToken = _itself,
    condition_func: _OfToken = _always,
    join_func: _Join = default_join_func,
) -> Any:
    """Traverse the content words of a token's bunsetsu.

    Args:
        token: Any token.
        element_func: Gives the value of a token.
        condition_func: Tells whether to take a token.
        join_func: Makes the result from the list of values.

    Returns:
        What `join_func` gives.
    """
    return traverse(token, bunsetu_phrase_span, element_func, condition_func, join_func)


@_curried
def sub_phrases(
    token: Token, phrase_func: _OfToken = phrase, condition_func: _OfToken = _always
) -> list[tuple[str, Any]]:
    """List the bunsetsu that depend on a token's.

    Args:
        token: Any token.
        phrase_func: Gives the value of a bunsetsu, from its head token.
        condition_func: Tells whether to take a bunsetsu, by its head token.

    Returns:
        The label and the value of each.
    """
    # Our bunsetsu are not cut by UD's tree, so an arc can end at any of their tokens.
    own = bunsetu_span(token)
    outside = (child for word in own for child in word.children if child not in own)
    children = sorted(filter(is_bunsetu_head, outside))
    return [(child.dep_, phrase_func(child)) for child in filter(condition_func, children)]


@_curried
def phrases(
    span: Doc | Span, phrase_func: _OfToken = phrase, condition_func: _OfToken = _always
) -> list[Any]:
    """List the phrases of a text.

    Args:
        span: A Doc or a Span.
        phrase_func: Gives the value of a bunsetsu, from its head token.
        condition_func: Tells whether to take a bunsetsu, by its head token.

    Returns:
        The value of each of its bunsetsu.
    """
    return list(map(phrase_func, filter(condition_func, bunsetu_head_tokens(span))))
