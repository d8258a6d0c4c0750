"""Clauses as GiNZA cuts them: at each comma that leaves at least two bunsetsu in a clause."""

from collections import defaultdict

from spacy.tokens import Doc, Span, Token

from .spans import bunsetu_head_tokens

_COMMA, _LEAST_BUNSETSU = "補助記号-読点", 2


def _owner(token: Token, heads: set[int]) -> int:
    while token.i not in heads and token.head.i != token.i:
        token = token.head
    return token.i


def _clause_heads(sentence: Span) -> set[int]:
    """From the left, a clause that is too short joins the one above. A short main clause takes all."""
    root, bunsetsu = sentence.root.i, bunsetu_head_tokens(sentence)
    own = {token.i for token in bunsetsu}
    before_commas = {token.head for token in sentence if token.tag_ == _COMMA}
    heads = {root} | {
        head.i
        for head in before_commas
        if sum(token.i in own for token in head.subtree) >= _LEAST_BUNSETSU
    }
    for head in sorted(heads):
        if sum(_owner(token, heads) == head for token in bunsetsu) < _LEAST_BUNSETSU:
            heads = {root} if head == root else heads - {head}
    return heads


def clauses(doc: Doc) -> list[list[Token]]:
    """Cut clauses at each comma that leaves at least two bunsetsu in a clause.

    Args:
        doc: A Doc.

    Returns:
        The tokens of each clause, in the order of the clauses' heads.
    """
    found = defaultdict(list)
    for sentence in doc.sents if len(doc) else ():
        heads = _clause_heads(sentence)
        for token in sentence:
            found[_owner(token, heads)].append(token)
    return [found[head] for head in sorted(found)]


def clause_head(token: Token) -> Token:
    """Find the head of a token's clause.

    Args:
        token: Any token.

    Returns:
        The head.
    """
    return token.doc[_owner(token, _clause_heads(token.sent))]


def clause_head_i(token: Token) -> int:
    """Number the head of a token's clause.

    Args:
        token: Any token.

    Returns:
        Its number, counted from the start of its sentence.
    """
    return clause_head(token).i - token.sent.start
