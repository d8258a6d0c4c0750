"""The registered names. Every `Language()` imports this module, so it imports little else."""

import inspect
from collections.abc import Callable
from functools import partial
from importlib import import_module
from typing import Any

from spacy.language import Language
from spacy.tokens import Doc, Span, Token
from spacy.util import registry

from .._engine import settings as stages
from .._engine.settings import Settings, default_config
from .doc import notes
from .glossary import add_explanations

TOKENIZER = "spacy_kakariuke.SudachiTokenizer.v1"
KOREAN_TOKENIZER = "spacy_kakariuke.KiwiTokenizer.v1"


def _take_settings(function: Any, stage: str, *leading: inspect.Parameter) -> None:
    """spaCy checks a config against a signature. `Settings` checks the values, with clearer messages."""
    kind = inspect.Parameter.POSITIONAL_OR_KEYWORD
    parameters = [*leading] + [
        inspect.Parameter(name, kind, default=default, annotation=Any)
        for name, default in default_config(stage).items()
    ]
    function.__signature__ = inspect.Signature(parameters)
    function.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}


def _component(stage: str, class_path: str = "", **meta: Any) -> Callable[..., Any]:
    """Register the component of a stage. `class_path` names its subclass under `components`, if it has one."""

    def make(nlp: Language, name: str, **config: Any) -> Any:
        from .._engine.languages import stage_class
        from .component import Component, link, shared_model, stages_of

        component = Component
        if class_path:
            module, class_name = class_path.split(".")
            component = getattr(import_module(f"{__package__}.components.{module}"), class_name)
        settings, open_model = Settings(**config), partial(shared_model, nlp.vocab)
        earlier = [pipe for _, pipe in nlp.components]
        made = stage_class(stage, settings).make(settings, open_model, stages_of(nlp, earlier))
        added = component(nlp.vocab, name, made)
        link(nlp, [*earlier, added])
        return added

    _take_settings(make, stage, *list(inspect.signature(make).parameters.values())[:2])
    Language.factory(stage, default_config=default_config(stage), func=make, **meta)
    return make


make_bunsetsu = _component(
    stages.GROUPER,
    "bunsetsu.BunsetsuGrouper",
    assigns=["doc._.bunsetsu", "token.is_sent_start", "doc.sents"],
    default_score_weights={"bunsetsu_f": 0.2},
)
make_kakariuke = _component(
    stages.FINDER,
    "trees.KakariukeParser",
    assigns=["token.head", "token.dep"],
    requires=["doc._.bunsetsu"],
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
make_entities = _component(
    "kakariuke_entities",
    "entities.EntityComponent",
    assigns=["doc.ents", "token.ent_iob", "token.ent_type"],
    requires=["doc._.bunsetsu"],
    default_score_weights={"ents_f": 1.0, "ents_p": 0.0, "ents_r": 0.0, "ents_per_type": None},
)
make_arguments = _component(
    "kakariuke_arguments",
    "arguments.ArgumentComponent",
    assigns=["doc._.predicates"],
    requires=["token.head", "token.dep"],
    default_score_weights={"argument_f": 1.0, "linked_f": 0.0, "shared_f": 0.0, "outside_f": 0.0},
)
make_base_phrases = _component("kakariuke_base_phrases", requires=["token.head", "token.dep"])
make_context = _component(
    "kakariuke_context",
    "context.ContextComponent",
    requires=["doc._.predicates"],
    default_score_weights={"context_f": 1.0, "earlier_f": 0.0, "noun_f": 0.0, "pronoun_f": 0.0},
)
make_asides = _component("kakariuke_asides", requires=["token.head", "token.dep"])
make_ud = _component(
    "kakariuke_ud",
    "universal.UniversalComponent",
    assigns=["token.head", "token.dep", "token.pos"],
    requires=["token.head", "token.dep"],
)
make_korean = _component(
    stages.KOREAN_FINDER,
    "trees.KoreanParser",
    assigns=["token.head", "token.dep", "token.is_sent_start"],
)


def _tokenizer(registered: str, stage: str, class_name: str) -> Callable[..., Any]:
    def make(**config: Any) -> Callable[[Language], Any]:
        from .._engine.languages import stage_class
        from . import tokenizer

        settings = Settings(**config)
        segmenter: Any = stage_class(stage, settings)
        return lambda nlp: getattr(tokenizer, class_name)(nlp.vocab, segmenter(settings))

    _take_settings(make, stage)
    return registry.tokenizers.register(registered, func=make)


make_tokenizer = _tokenizer(TOKENIZER, stages.TOKENIZER, "SudachiTokenizer")
make_korean_tokenizer = _tokenizer(KOREAN_TOKENIZER, stages.KOREAN_TOKENIZER, "KiwiTokenizer")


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
add_explanations()
