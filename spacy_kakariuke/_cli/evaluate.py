"""`kakariuke evaluate`"""

import json
from collections import Counter
from pathlib import Path
from typing import Annotated, Any

from typer import Argument, Option

from .._jobs.engines import open_engine
from .._training.data.corpus import corpus_documents, corpus_files, has_split, read_corpus
from .._training.data.spacing import with_spaces
from .._training.entities.examples import read_annotated
from .._training.entities.scoring import entity_figures
from .._training.evaluation import measures
from .._training.evaluation.breakdown import breakdown
from .._training.evaluation.context import context_figures
from .._training.evaluation.universal import universal_figures
from ..errors import InputError
from . import options
from .flags import with_settings
from .kwja import check_folder, kwja_figures

_ORACLE_RANKS = (1, 5, 20)


def _print_table(figures: dict[str, Any]) -> None:
    for name, value in figures.items():
        if not isinstance(value, list | dict):
            print(f"{name:<18}{value:>8}")
    for row in figures.get("thresholds", ()):
        print(
            f"prob >= {row['threshold']:<5} keeps {row['kept']:6.2f}% of arcs, "
            f"of which {row['accuracy']:.2f}% are right"
        )
    for distance, row in figures.get("by_distance", {}).items():
        print(f"distance {distance:<4} {row['errors']:>6} errors in {row['arcs']} arcs")
    for kind, row in figures.get("by_kind", {}).items():
        print(f"\n{kind}: {row['errors']} errors")
        for example in row["examples"]:
            found = f", not {example['predicted']}" if example["predicted"] else ""
            print(
                f"  {example['sentence']}\n    {example['dependent']} -> {example['gold']}{found}"
            )


def _print(figures: dict[str, Any], as_json: bool) -> None:
    if as_json:
        print(json.dumps(figures, ensure_ascii=False))
    else:
        _print_table(figures)


@with_settings("grammar", "overlay", "rules", "rules_only", "search", "budget", "convention")
def evaluate(
    settings: dict[str, Any],
    path: Annotated[Path, Argument(help="A corpus: a file or a folder.")],
    split: options.Split = None,
    as_json: Annotated[bool, Option("--json", help="Print one JSON object.")] = False,
    model: options.ModelName = None,
    spaced: Annotated[
        bool, Option("--spaced", help="Put a space between the gold bunsetsu, and parse that.")
    ] = False,
    gold_bunsetsu: Annotated[
        bool, Option("--gold-bunsetsu", help="Give the parser the gold bunsetsu.")
    ] = False,
    nbest: Annotated[
        int | None, Option(min=1, metavar="K", help="Add the oracle's arc F1 up to K trees.")
    ] = None,
    calibration: Annotated[
        bool, Option("--calibration", help="Add how well probabilities match accuracy.")
    ] = False,
    errors: Annotated[
        bool, Option("--errors", help="Add the errors by kind and distance, with examples.")
    ] = False,
    arguments: Annotated[
        bool, Option("--arguments", help="Add the F1 of predicates' arguments.")
    ] = False,
    context: Annotated[
        bool,
        Option("--context", help="Add the F1 of arguments and referents over whole documents."),
    ] = False,
    entities: Annotated[
        bool, Option("--entities", help="Add the F1 of entities. The corpus then needs no trees.")
    ] = False,
    kwja: Annotated[
        bool, Option("--kwja", help="Score as KWJA does, over a KNP corpus's own base phrases.")
    ] = False,
    predictions: Annotated[
        Path | None,
        Option(metavar="FOLDER", help="With --kwja, write a KNP file there for each document."),
    ] = None,
    input_format: options.InputFormat = None,
    encoding: options.Encoding = None,
) -> None:
    """Parse a corpus's raw sentences, and score the result. A corpus with splits is scored on test."""
    if split is None and has_split(path, "test"):
        split = "test"
        options.say("scoring the test split")
    counts: Counter[str] = Counter()
    if predictions and not kwja:
        raise InputError("--predictions needs --kwja")
    if kwja:
        if spaced or nbest or calibration or errors:
            raise InputError("--kwja cannot go with --spaced, --nbest, --calibration or --errors")
        if predictions:
            check_folder(predictions, corpus_files(path, split))
        documents = corpus_documents(path, split, encoding, input_format, counts)
        figures = kwja_figures({"model": model, **settings}, documents, gold_bunsetsu, predictions)
        options.report(counts)
        return _print(figures, as_json)
    of_entities = {}
    if entities:
        annotated = read_annotated(path, split, encoding, input_format, counts)
        finder = open_engine({"model": model, "entities": True})
        of_entities = entity_figures(finder, annotated)
    try:
        golds = list(read_corpus(path, split, encoding, input_format, counts))
    except InputError as error:
        if not entities:
            raise
        options.say(f"scoring only entities, since no trees could be read ({error.cause})")
        options.report(counts)
        return _print(of_entities, as_json)
    counts["gold sentences are not trees, and are scored as they are"] = sum(
        bool(g.defect()) for g in golds
    )
    options.report(counts)
    if spaced:
        golds = list(map(with_spaces, golds))
    if arguments and not any(gold.has_arguments for gold in golds):
        raise InputError(
            "the corpus has no arguments to score against: KNP files need <rel> tags", path
        )
    is_universal = any(gold.universal for gold in golds)
    if is_universal:
        settings.setdefault("convention", "ud")
    settings |= options.given(
        spaced=spaced, nbest=nbest, probabilities=calibration, arguments=arguments
    )
    engine = open_engine({"model": model, "split_sentences": False, **settings})
    compared = measures.compare(engine, golds, gold_bunsetsu)
    figures = measures.figures(compared)
    if is_universal and any(predicted.universal for _, predicted in compared):
        figures |= universal_figures(compared)
    statuses = Counter(predicted.status for _, predicted in compared)
    figures |= {
        status: statuses[status] for status in ("approximate", "fallback") if statuses[status]
    }
    if nbest:
        figures |= {
            f"oracle_{k}": measures.oracle(compared, k)
            for k in sorted({*_ORACLE_RANKS, nbest})
            if k <= nbest
        }
    if arguments:
        figures |= measures.argument_figures(compared)
    if context:
        reader = open_engine({"model": model, **settings, "spaced": None, "context": True})
        figures |= context_figures(reader, corpus_documents(path, split, encoding, input_format))
    figures |= of_entities
    if calibration:
        figures |= measures.calibration(compared)
    if errors:
        figures |= breakdown(compared)
    _print(figures, as_json)
