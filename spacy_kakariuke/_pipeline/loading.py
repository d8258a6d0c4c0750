"""Put a whole pipeline together."""

import textwrap
from collections.abc import Sequence
from itertools import pairwise
from pathlib import Path
from typing import Any

import spacy
from spacy.language import Language

from .. import __version__
from .._engine.plan import Plan, plan_of_call
from .._engine.settings import SETTINGS, SWITCHES, default_config, help_of
from .._engine.stored import SavedPipeline
from ..errors import KakariukeError, ModelError
from .component import link, shared_model, stages_of
from .factories import KOREAN_TOKENIZER, TOKENIZER
from .language import with_short_cut


def load(
    model: str | Path | None = None,
    *,
    weights: str | Path | None = None,
    dictionary: str | None = None,
    split_mode: str | None = None,
    user_dictionaries: Sequence[str | Path] = (),
    hard_wrapped: bool | None = None,
    split_sentences: bool | None = None,
    spaced: bool | None = None,
    rules: str | Path | None = None,
    rules_only: bool = False,
    keep_entities: bool | None = None,
    grammar: str | Path | None = None,
    overlay: str | Path | None = None,
    search: str | None = None,
    budget: int | None = None,
    nbest: int | None = None,
    probabilities: bool | None = None,
    exclusive_slots: Sequence[str] | None = None,
    entities: bool | None = None,
    arguments: bool | None = None,
    base_phrases: bool | None = None,
    context: bool | None = None,
    asides: bool | None = None,
    meanings: str | Path | None = None,
    convention: str | None = None,
    **unknown: Any,
) -> Language:
    """Make a spaCy pipeline of this package's tokenizer and components.

    A setting that is left as None has its default, or the value that a saved pipeline has for it.

    Args:
        model: A weights file, a teacher's folder, a saved or installed pipeline, or "bundled", which
            is the default.
        {settings}
        **unknown: Any other name is an error.

    Returns:
        The pipeline. Weights are read when it first parses, or at once with `arguments`.

    Raises:
        KakariukeError: A setting is unknown or cannot be used, or a file cannot be read.
    """
    return make_pipeline(plan_of_call(locals()))


def _described(name: str) -> str:
    choices = ", ".join(f'"{choice}"' for choice in SETTINGS[name].choices)
    kind = "It can also be" if SETTINGS[name].kind == "file" else "It is one of"
    text = f"{name}: {help_of(name)}" + f" {kind} {choices}." * bool(choices)
    return textwrap.fill(text, 100, initial_indent=" " * 8, subsequent_indent=" " * 12)


if load.__doc__:
    _indent = " " * (8 if "        {settings}" in load.__doc__ else 4)  # Python 3.13 dedents it
    _lines = textwrap.indent(textwrap.dedent("\n".join(map(_described, SETTINGS))), _indent)
    load.__doc__ = load.__doc__.replace("{settings}", _lines.lstrip())


def make_pipeline(plan: Plan) -> Language:
    nlp = _saved_pipeline(plan, plan.saved) if plan.saved else _new_pipeline(plan)
    for name, flag in SWITCHES.items():
        if name in nlp.component_names and (plan.refuses(flag) or not plan.is_saved(name)):
            nlp.remove_pipe(name)
    for before, name in pairwise(plan.stages):
        if name in SWITCHES:
            if name not in nlp.component_names:
                nlp.add_pipe(name, after=before, config=plan.overrides(name))
            nlp.enable_pipe(name)
            nlp.get_pipe(name)._stage.check()  # type: ignore[attr-defined]
    link(nlp, [pipe for _, pipe in nlp.pipeline])
    return with_short_cut(nlp)


def _tokenizer_config(plan: Plan) -> dict[str, Any]:
    registered = KOREAN_TOKENIZER if plan.is_korean else TOKENIZER
    return {"@tokenizers": registered, **plan.config(plan.stages[0])}


def _new_pipeline(plan: Plan) -> Language:
    language, description = (
        ("ko", "Korean dependency trees, by a grammar")
        if plan.is_korean
        else ("ja", "Japanese kakari-uke analysis: bunsetsu, dependency trees and cases")
    )
    nlp = spacy.blank(language, config={"nlp": {"tokenizer": _tokenizer_config(plan)}})
    for name in plan.stages[1:]:
        if name not in SWITCHES:
            nlp.add_pipe(name, config=plan.overrides(name))
    nlp.meta.update(name="kakariuke", version=__version__, description=description)
    return nlp


def _saved_pipeline(plan: Plan, saved: SavedPipeline) -> Language:
    folder, (tokenizer, *components) = saved.folder, plan.stages
    overrides = {
        f"components.{name}.{key}": value
        for name in filter(plan.is_saved, components)
        for key, value in plan.overrides(name).items()
    }
    # An installed pipeline is loaded by its name, because its package may register code of its own.
    is_installed = (folder.parent / "__init__.py").is_file() and spacy.util.is_package(
        folder.parent.name
    )
    try:
        nlp = spacy.load(folder.parent.name if is_installed else folder, config=overrides)
    except KakariukeError:
        raise
    except (OSError, ValueError) as error:
        cause = " ".join(str(error).split())[:300]
        raise ModelError(f"{folder}: the pipeline cannot be loaded ({cause})") from None
    before = default_config(tokenizer) | saved.configs[tokenizer]
    if any(value != before[name] for name, value in plan.overrides(tokenizer).items()):
        config = nlp.config["nlp"]["tokenizer"] = _tokenizer_config(plan)
        nlp.tokenizer = spacy.registry.resolve({"made": config})["made"](nlp)
    for stage in stages_of(nlp, [pipe for _, pipe in nlp.components]):
        weights = plan.overrides(stage.name).get("weights")
        if weights and stage.model:  # the saved ones have just taken their place
            stage.model = shared_model(nlp.vocab, weights)
    return nlp
