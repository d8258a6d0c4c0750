"""`kakariuke markers`"""

from collections import Counter
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from .._core.files import write_whole
from .._files.decoding import read_text
from .._grammar.markers import BUNDLED_MARKERS
from .._model.model import BUNDLED, Model
from . import options


def markers(
    seeds: Annotated[
        str, Argument(metavar="ja|FILE", help="A grammar file whose `marker` lines are the seeds.")
    ],
    corpora: Annotated[
        list[Path], Argument(help="Corpora whose nouns get markers. Of splits, train is used.")
    ],
    output: Annotated[Path, Option("--output", "-o", help="The file to write.")],
    model: Annotated[
        str, Option(metavar="bundled|FILE", help="The weights whose word vectors are used.")
    ] = BUNDLED,
    encoding: options.Encoding = None,
) -> None:
    """Give semantic markers to the nouns of corpora, by their likeness to seed nouns."""
    from .._training.data.corpus import training_sentences
    from .._training.grammars.markers import derive_markers

    counts: Counter[str] = Counter()
    text, weights = read_text(BUNDLED_MARKERS if seeds == "ja" else seeds), Model(model).weights
    sentences = training_sentences(corpora, encoding, counts)
    derived = derive_markers(text, seeds, sentences, weights, counts)
    write_whole(output, derived.text.encode())
    options.report(counts)
    options.say(
        f"marked {derived.nouns} nouns; left out in turn, {derived.seeds_marked} of "
        f"{derived.seeds} seeds get a marker, and {derived.seeds_right} get their own"
    )
