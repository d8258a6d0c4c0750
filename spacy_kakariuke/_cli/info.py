"""`kakariuke info`"""

import json
import platform
from importlib import metadata
from typing import Annotated, Any

from typer import Option

from .. import __version__
from .._model.vector import tuned_kernels
from .._pipeline.loading import load
from . import options


def versions() -> dict[str, str]:
    found = {"spacy-kakariuke": __version__}
    for name in ("spacy", "sudachipy", "sudachidict-core"):
        try:
            found[name] = metadata.version(name)
        except metadata.PackageNotFoundError:
            found[name] = "not installed"
    return found


def info(
    model: options.Model = None,
    as_json: Annotated[bool, Option("--json", help="Print one JSON object.")] = False,
) -> None:
    """Show the versions of the package, the model and the dictionary."""
    component: Any = load(model).get_pipe("kakariuke")
    about = component._weights.about if component._weights else {}
    build = (
        "plain Python (slow)"
        if str(tuned_kernels.__file__).endswith(".py")
        else "compiled, AVX2"
        if tuned_kernels.__name__.endswith("avx2")
        else "compiled"
    )
    facts = {
        **versions(),
        "python": platform.python_version(),
        "loops": build,
        "model": model or "bundled",
    }
    facts |= {f"model {key}": value for key, value in about.items()}
    if as_json:
        print(json.dumps(facts, ensure_ascii=False))
    else:
        print("\n".join(f"{name:<24}{value}" for name, value in facts.items()))
