"""Put a whole pipeline together."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import spacy
from spacy.language import Language

from ..errors import ModelError
from .factories import TOKENIZER
from .language import with_read_ahead

_OF_BUNSETSU = ("rules", "split_sentences", "hard_wrapped", "keep_entities")


def _stored_pipeline(model: str, components: dict[str, dict[str, Any]]) -> Language:
    overrides = {
        f"components.{name}.{key}": value
        for name, each in components.items()
        for key, value in each.items()
    }
    try:
        nlp = spacy.load(model, config=overrides)
    except ModelError:
        raise
    except (OSError, ValueError) as error:
        cause = " ".join(str(error).split())[:300]
        raise ModelError(
            f"{model}: not a pipeline with `bunsetsu` and `kakariuke` ({cause})"
        ) from None
    if not {"bunsetsu", "kakariuke"} <= set(nlp.pipe_names):
        raise ModelError(f"{model}: the pipeline lacks the component `bunsetsu` or `kakariuke`")
    return nlp


def load(
    model: str | Path | None = None,
    *,
    split_mode: str | None = None,
    user_dictionaries: Sequence[str | Path] = (),
    rules_only: bool = False,
    **settings: Any,
) -> Language:
    """Our tokenizer and both components.

    `model` is a weights file, a teacher's folder, or a saved or installed pipeline; by default, the
    bundled weights. `rules_only` groups bunsetsu with no weights. `settings` are those of either
    component, such as `probabilities=True`.
    """
    settings = {
        key: str(value) if isinstance(value, Path) else value for key, value in settings.items()
    }
    components = {
        "bunsetsu": {key: value for key, value in settings.items() if key in _OF_BUNSETSU},
        "kakariuke": {key: value for key, value in settings.items() if key not in _OF_BUNSETSU},
    }
    if rules_only:
        components["bunsetsu"]["weights"] = None
    if settings.get("grammar"):
        from ..grammar import Grammar

        if Grammar.load(settings["grammar"]).language == "ko":
            from .korean import korean_pipeline

            return korean_pipeline(settings)
    tokenizer = {
        "@tokenizers": TOKENIZER,
        "split_mode": split_mode,
        "user_dictionaries": [str(path) for path in user_dictionaries],
        "hard_wrapped": settings.get("hard_wrapped", False),
    }
    if model is not None:
        path = Path(model)
        if (path / "config.cfg").is_file() or (
            not path.exists() and spacy.util.is_package(str(model))
        ):
            nlp = _stored_pipeline(str(model), components)
            if split_mode or user_dictionaries or tokenizer["hard_wrapped"]:
                nlp.config["nlp"]["tokenizer"] = tokenizer
                nlp.tokenizer = spacy.registry.resolve({"made": tokenizer})["made"](nlp)
            return with_read_ahead(nlp)
        if not path.exists():
            raise ModelError(
                f"{model}: there is no such weights file, folder or installed pipeline"
            )
        for each in components.values():
            each.setdefault("weights", str(path.resolve()))
    nlp = spacy.blank("ja", config={"nlp": {"tokenizer": tokenizer}})
    for name, config in components.items():
        nlp.add_pipe(name, config=config)
    return with_read_ahead(nlp)
