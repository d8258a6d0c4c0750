"""`kakariuke info`"""

import json
import platform
from contextlib import suppress
from importlib import metadata
from typing import Annotated

from typer import Option

from .. import __version__
from .._engine.engine import make_engine
from .._engine.plan import make_plan
from .._engine.stage import TREE
from .._model.fast.network import describe_build
from . import options


def versions() -> dict[str, str]:
    found = {"spacy-kakariuke": __version__}
    for name in ("spacy", "sudachipy", "sudachidict-core"):
        try:
            found[name] = metadata.version(name)
        except metadata.PackageNotFoundError:
            found[name] = "not installed"
    for name in ("sudachidict-small", "sudachidict-full"):
        with suppress(metadata.PackageNotFoundError):
            found[name] = metadata.version(name)
    return found


def info(
    model: options.ModelName = None,
    as_json: Annotated[bool, Option("--json", help="Print one JSON object.")] = False,
) -> None:
    """Show the versions of the package, the model and the dictionary."""
    found = make_engine(make_plan({"model": model})).stage_of(TREE).model
    about = found.about if found else {}
    facts = {
        **versions(),
        "python": platform.python_version(),
        "loops": describe_build(),
        "model": model or "bundled",
    }
    facts |= {f"model {key}": value for key, value in about.items()}
    if found and found.has_weights:
        facts["argument scorer"] = "yes" if found.weights.arguments else "no"
    if as_json:
        print(json.dumps(facts, ensure_ascii=False))
    else:
        print("\n".join(f"{name:<24}{value}" for name, value in facts.items()))
