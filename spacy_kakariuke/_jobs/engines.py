"""Open what a job parses with: the engine itself, or a spaCy pipeline if nothing else will do."""

import gc
import threading
from collections.abc import Mapping
from functools import lru_cache
from pathlib import Path
from typing import Any

from .._core.files import digest_of
from .._engine.engine import Analyser, make_engine
from .._engine.plan import Plan, make_plan, named_files
from .._engine.settings import SWITCHES

# spaCy's vocabulary never forgets a word, so a pipeline that has this many strings is replaced.
MAX_STRINGS = 300_000
_KNOWN_TOKENIZERS = (
    "spacy_kakariuke.SudachiTokenizer.v1",
    "spacy_kakariuke.KiwiTokenizer.v1",
    "spacy.ja.JapaneseTokenizer",
)

_lock = threading.Lock()
_engines: dict[str, Analyser] = {}


def _has_parts_of_its_own(plan: Plan) -> bool:
    if plan.saved is None:
        return False
    tokenizer, *components = plan.stages
    is_known = plan.saved.configs[tokenizer].get("@tokenizers") in _KNOWN_TOKENIZERS
    return not is_known or {*plan.saved.active, *SWITCHES} != {*components, *SWITCHES}


def open_engine(settings: Mapping[str, Any], needs_docs: bool = False) -> Analyser:
    """`settings` are the arguments of `load`."""
    plan = make_plan(settings)
    if not (needs_docs or _has_parts_of_its_own(plan)):
        return make_engine(plan)
    from .._pipeline.as_engine import PipelineEngine
    from .._pipeline.loading import make_pipeline

    return PipelineEngine(make_pipeline(plan))


def files_of(settings: Mapping[str, Any]) -> list[Path]:
    """The weights, grammars, rules and dictionaries that the settings name, if they are here."""
    model = [Path(settings["model"])] if settings.get("model") else []
    return [path for path in model + [path for _, path in named_files(settings)] if path.exists()]


@lru_cache(maxsize=16)
def _contents(job: str, files: tuple[Path, ...]) -> list[str]:
    """Read once for each job."""
    return list(map(digest_of, files))


def shared_engine(settings: Mapping[str, Any], needs_docs: bool, job: str) -> Analyser:
    """Opened once for each process, and again when a later job finds that a file has changed."""
    key = repr([settings, needs_docs, _contents(job, tuple(files_of(settings)))])
    with _lock:
        nlp = getattr(_engines.get(key), "nlp", None)
        if key not in _engines or (nlp and len(nlp.vocab.strings) > MAX_STRINGS):
            if _engines:
                del nlp
                _engines.clear()
                gc.collect()  # a pipeline has cycles, and would linger
            _engines[key] = open_engine(settings, needs_docs)
        return _engines[key]
