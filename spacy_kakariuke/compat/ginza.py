"""A stand-in for GiNZA's helpers, with the same names, arguments and results, on this package's Docs.

Make the Docs with `load(convention="ud")`, so that their labels are GiNZA's too. On a Doc that has no
bunsetsu, their helpers raise `PipelineError`. `traverse`, `bunsetu`, `phrase`, `phrases` and
`sub_phrases` can be given their first argument later: `phrase(lemma_)(token)` is `phrase(token, lemma_)`.
"""

from operator import attrgetter
from typing import Any

from spacy.language import Language
from spacy.tokens import Token
from spacy.util import registry

from .._compat.ginza.clauses import clause_head, clause_head_i, clauses
from .._compat.ginza.spans import (
    PHRASE_RELATIONS,
    POS_PHRASE_MAP,
    bunsetu_available,
    bunsetu_bi_label,
    bunsetu_bi_labels,
    bunsetu_head_list,
    bunsetu_head_tokens,
    bunsetu_phrase_span,
    bunsetu_phrase_spans,
    bunsetu_position_type,
    bunsetu_position_types,
    bunsetu_span,
    bunsetu_spans,
    is_bunsetu_head,
)
from .._compat.ginza.walks import (
    SEP,
    bunsetu,
    default_join_func,
    phrase,
    phrases,
    sub_phrases,
    traverse,
)

# Each of these is a function that gives a token's attribute of the same name.
_GETTERS = (
    "text", "text_with_ws", "orth", "orth_", "lemma", "lemma_", "norm", "norm_", "pos", "pos_",
    "tag", "tag_", "dep", "dep_", "ent_type", "ent_iob", "ent_iob_", "is_sent_start", "is_stop",
    "head", "ancestors", "conjuncts", "children", "lefts", "rights", "subtree",
)  # fmt: skip
globals().update({name: attrgetter(name) for name in _GETTERS})
token_i = attrgetter("i")

__all__ = [
    "PHRASE_RELATIONS", "POS_PHRASE_MAP", "SEP", "bunsetu", "bunsetu_available", "bunsetu_bi_label",
    "bunsetu_bi_labels", "bunsetu_head_list", "bunsetu_head_tokens", "bunsetu_phrase_span",
    "bunsetu_phrase_spans", "bunsetu_position_type", "bunsetu_position_types", "bunsetu_span",
    "bunsetu_spans", "clause_head", "clause_head_i", "clauses", "default_join_func", "inflection",
    "is_bunsetu_head", "is_not_stop", "phrase", "phrases", "reading_form", "set_split_mode",
    "sub_phrases", "token_i", "traverse",
]  # fmt: skip
__all__ += _GETTERS


def is_not_stop(token: Token) -> bool:
    """Tell the words that are no stop words.

    Args:
        token: Any token.

    Returns:
        The opposite of `token.is_stop`.
    """
    return not token.is_stop


def reading_form(token: Token, use_orth_if_none: bool = True) -> str | None:
    """Give a token's reading.

    Args:
        token: Any token.
        use_orth_if_none: Whether its text stands in for a reading that is missing.

    Returns:
        Its reading in katakana; or else its text, or None.
    """
    return next(iter(token.morph.get("Reading", [])), token.text if use_orth_if_none else None)


def inflection(token: Token) -> str:
    """Give a token's inflection.

    Args:
        token: Any token.

    Returns:
        Its conjugation class and form, with a comma between them; or an empty string.
    """
    return "".join(token.morph.get("Inflection", [])[:1]).replace(";", ",")


def set_split_mode(nlp: Language, mode: str | None) -> None:
    """Give a pipeline a tokenizer of another of Sudachi's modes.

    Args:
        nlp: A pipeline from `load`.
        mode: "A", "B" or "C". As in GiNZA, None stands for "C".
    """
    config: Any = {**nlp.config["nlp"]["tokenizer"], "split_mode": mode or "C"}
    nlp.tokenizer = registry.resolve({"made": config})["made"](nlp)
    nlp.config["nlp"]["tokenizer"] = config
