"""The registered names. Every `Language()` imports this module, so it imports little else."""

from collections.abc import Callable
from typing import Any

from spacy.language import Language
from spacy.tokens import Doc, Span, Token
from spacy.util import registry

from .._core.labels import EXCLUSIVE_SLOTS
from .doc import notes

TOKENIZER = "spacy_kakariuke.SudachiTokenizer.v1"
KOREAN_TOKENIZER = "spacy_kakariuke.KiwiTokenizer.v1"


def connected(nlp: Language, component: Any) -> Any:
    """The tokenizer of spaced text chooses its tokens by the components' rules and grammar."""
    from .._engine.spaced.parts import connect

    connect(getattr(nlp.tokenizer, "segmenter", None), component._stage)
    return component


@Language.factory(
    "bunsetsu",
    assigns=["doc._.bunsetsu", "token.is_sent_start", "doc.sents"],
    requires=[],
    default_config={
        "weights": "bundled",
        "rules": None,
        "split_sentences": True,
        "hard_wrapped": False,
        "keep_entities": False,
        "meanings": None,
        "spaced": False,
    },
    default_score_weights={"bunsetsu_f": 0.2},
)
def make_bunsetsu(
    nlp: Language,
    name: str,
    weights: str | None,
    rules: str | None,
    split_sentences: bool,
    hard_wrapped: bool,
    keep_entities: bool,
    meanings: str | None = None,
    spaced: bool = False,
) -> Any:
    from .bunsetsu import BunsetsuGrouper

    settings = (weights, rules, split_sentences, hard_wrapped, keep_entities, meanings, spaced)
    return connected(nlp, BunsetsuGrouper(nlp.vocab, name, *settings))


@Language.factory(
    "kakariuke",
    assigns=["token.head", "token.dep"],
    requires=["doc._.bunsetsu"],
    default_config={
        "weights": "bundled",
        "grammar": None,
        "overlay": None,
        "search": "chart",
        "budget": None,
        "nbest": 0,
        "probabilities": False,
        "exclusive_slots": list(EXCLUSIVE_SLOTS),
        "spaced": False,
    },
    default_score_weights={
        "arc_f": 0.6,
        "case_f": 0.2,
        "gap_f": 0.0,
        "coordination_f": 0.0,
        "dep_uas": None,
        "dep_las": None,
        "dep_las_per_type": None,
    },
)
def make_kakariuke(
    nlp: Language,
    name: str,
    weights: str | None,
    grammar: str | None,
    overlay: str | None,
    search: str,
    budget: int | None,
    nbest: int,
    probabilities: bool,
    exclusive_slots: list[str],
    spaced: bool = False,
) -> Any:
    from .._engine.spaced.parts import tree_finder_class
    from .component import shared_model
    from .parser import KakariukeParser

    model = shared_model(nlp.vocab, weights)
    finder = tree_finder_class(spaced)(
        model, grammar, overlay, search, budget, nbest, probabilities, exclusive_slots
    )
    return connected(nlp, KakariukeParser(nlp.vocab, name, finder))


@Language.factory(
    "kakariuke_arguments",
    assigns=["doc._.predicates"],
    requires=["token.head", "token.dep"],
    default_config={"weights": None},
    default_score_weights={"argument_f": 1.0, "linked_f": 0.0, "shared_f": 0.0, "outside_f": 0.0},
)
def make_arguments(nlp: Language, name: str, weights: str | None) -> Any:
    from .arguments import ArgumentComponent

    return ArgumentComponent(nlp.vocab, name, weights, [pipe for _, pipe in nlp.components])


@registry.tokenizers(TOKENIZER)
def make_tokenizer(
    split_mode: str | None = None,
    user_dictionaries: list[str] | None = None,
    hard_wrapped: bool = False,
    spaced: bool = False,
    dictionary: str = "core",
) -> Callable[[Language], Any]:
    from .tokenizer import SudachiTokenizer

    return lambda nlp: SudachiTokenizer(
        nlp.vocab, split_mode, user_dictionaries or (), hard_wrapped, spaced, dictionary
    )


@Language.factory(
    "kakariuke_ko",
    assigns=["token.head", "token.dep", "token.is_sent_start"],
    default_config={
        "grammar": "ko",
        "search": "chart",
        "budget": None,
        "nbest": 0,
        "probabilities": False,
    },
)
def make_korean(
    nlp: Language,
    name: str,
    grammar: str,
    search: str,
    budget: int | None,
    nbest: int,
    probabilities: bool,
) -> Any:
    from .._engine.korean import KoreanTreeFinder
    from .parser import KoreanParser

    finder = KoreanTreeFinder(None, grammar, None, search, budget, nbest, probabilities)
    return KoreanParser(nlp.vocab, name, finder)


@registry.tokenizers(KOREAN_TOKENIZER)
def make_korean_tokenizer(split_sentences: bool = True) -> Callable[[Language], Any]:
    from .tokenizer import KiwiTokenizer

    return lambda nlp: KiwiTokenizer(nlp.vocab, split_sentences)


def _get_bunsetsu(owner: Doc | Span | Token) -> Any:
    from . import views

    if isinstance(owner, Doc):
        return views.of_doc(owner)
    return views.of_span(owner) if isinstance(owner, Span) else views.of_token(owner)


def _get_predicates(owner: Doc | Span) -> Any:
    from .._document.views import predicates_among

    return predicates_among(_get_bunsetsu(owner))


Doc.set_extension("predicates", getter=_get_predicates, force=True)
Span.set_extension("predicates", getter=_get_predicates, force=True)
for _owner in (Doc, Span, Token):
    _owner.set_extension("bunsetsu", getter=_get_bunsetsu, force=True)
Doc.set_extension(notes.CONSTRAINTS, default=None, force=True)
