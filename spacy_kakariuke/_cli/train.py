"""`kakariuke train`, `teach`, `distil` and `tune`. Each imports its work only when it is run."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from .._core.files import write_whole
from ..errors import InputError
from . import options

Corpora = Annotated[
    list[Path],
    Argument(help="Gold corpora. Of one that has splits, train is used, and dev to report."),
]
WeightsFile = Annotated[Path, Option("--output", "-o", help="The weights file to write.")]
StartFrom = Annotated[
    str | None,
    Option(metavar="bundled|FILE", help="Fine-tune these weights. Default: start at random."),
]
Dev = Annotated[
    list[Path] | None, Option(help="A corpus to report and calibrate on. Default: the dev splits.")
]
Epochs = Annotated[int, Option(min=1)]
Seed = Annotated[int, Option(min=0)]
JoinDates = Annotated[
    bool,
    Option("--join-dates", help="Teach each date as one bunsetsu, as the bundled model has it."),
]


def train(
    corpora: Corpora,
    output: WeightsFile,
    start_from: StartFrom = None,
    text: Annotated[
        list[Path] | None, Option(help="Raw text to pretrain the word vectors on.")
    ] = None,
    dev: Dev = None,
    join_dates: JoinDates = False,
    arguments: Annotated[
        bool, Option("--arguments", help="Then train the argument scorer on the new weights.")
    ] = False,
    arguments_only: Annotated[
        bool,
        Option(
            "--arguments-only",
            help="Train only the argument scorer, on the weights of --start-from.",
        ),
    ] = False,
    entities: Annotated[
        bool, Option("--entities", help="Then train the entity head on the new weights.")
    ] = False,
    entities_only: Annotated[
        bool,
        Option("--entities-only", help="Train only the entity head. The corpora need no trees."),
    ] = False,
    keep_types: Annotated[
        bool, Option("--keep-types", help="Add the corpora's types of entity to the head's own.")
    ] = False,
    context: Annotated[
        bool, Option("--context", help="Then train the head of context on the new weights.")
    ] = False,
    context_only: Annotated[
        bool, Option("--context-only", help="Train only the head of context, on whole documents.")
    ] = False,
    epochs: Epochs = 12,
    seed: Seed = 0,
    encoding: options.Encoding = None,
) -> None:
    """Train the small model. Run it again to resume."""
    from .._training.entities.own import train_entities, training_examples
    from .._training.fitting.context import train_own_context, training_lessons
    from .._training.fitting.recipes import Recipe, train_model, train_scorer

    recipe = Recipe(
        corpora,
        dev or [],
        text or [],
        start_from,
        epochs,
        seed,
        encoding,
        join_dates,
        arguments=arguments or (context and not start_from),
    )
    # Entities are read first, so that a corpus without any is refused at once.
    examples = training_examples(recipe, options.say) if entities or entities_only else []
    lessons = training_lessons(recipe) if context or context_only else []
    if arguments_only or not (entities_only or context_only):
        (train_scorer if arguments_only else train_model)(recipe, output, options.say)
        recipe = replace(recipe, start_from=str(output))
    if lessons:
        train_own_context(lessons, recipe, output, options.say)
        recipe = replace(recipe, start_from=str(output))
    if examples:
        train_entities(examples, recipe, output, options.say, keep_types)


def distil(
    teacher: Annotated[str, Option(metavar="PATH", help="A teacher's folder, or a weights file.")],
    text: Annotated[
        list[Path], Option(help="Raw text for the teacher to label; give it once for each file.")
    ],
    output: WeightsFile,
    corpora: Annotated[
        list[Path] | None, Argument(help="Gold corpora to train on as well.")
    ] = None,
    labels: Annotated[
        Path | None,
        Option(help="The folder for the model-labelled text. Default: beside the output."),
    ] = None,
    limit: Annotated[
        int | None, Option(min=1, help="The most sentences to take from each file.")
    ] = None,
    targets: Annotated[
        str, Option(metavar="marginals|trees", help="What to learn from the teacher.")
    ] = "marginals",
    start_from: StartFrom = None,
    dev: Dev = None,
    join_dates: JoinDates = False,
    epochs: Epochs = 15,
    seed: Seed = 0,
    encoding: options.Encoding = None,
) -> None:
    """Label raw text with a teacher, and train the small model on that. Run it again to resume."""
    from .._training.fitting.recipes import Distillation, Recipe, train_model

    distillation = Distillation(teacher, labels or output.with_suffix(".labels"), limit, targets)
    train_model(
        Recipe(
            corpora or [],
            dev or [],
            text,
            start_from,
            epochs,
            seed,
            encoding,
            join_dates,
            distillation,
        ),
        output,
        options.say,
    )


def teach(
    corpora: Corpora,
    output: Annotated[Path, Option("--output", "-o", help="The teacher's folder.")],
    encoder: Annotated[
        str, Option(help="A Hugging Face model's name or folder.")
    ] = "FacebookAI/xlm-roberta-base",
    layers: Annotated[int, Option(min=1, help="How many of its layers to keep.")] = 8,
    frozen_layers: Annotated[int, Option(min=0, help="How many of those stay as they are.")] = 2,
    epochs: Epochs = 2,
    seed: Seed = 0,
    encoding: options.Encoding = None,
) -> None:
    """Fine-tune a Hugging Face encoder as a teacher. Run it again to resume."""
    from .._model.teacher import require_torch
    from .._training.data.corpus import training_sentences
    from .._training.data.gold import gold_versions

    require_torch()
    from .._training.fitting.teacher import train_teacher

    counts: Counter[str] = Counter()
    versions = gold_versions(training_sentences(corpora, encoding, counts), seed, counts)
    options.report(counts)
    about = {"corpora": [path.name for path in corpora], "epochs": epochs, "seed": seed}
    train_teacher(versions, output, encoder, layers, frozen_layers, about)


def _build_heads(
    source: str, names: Sequence[str], corpora: Path, work: Path, output: Path
) -> None:
    from .._model.model import Model
    from .._training.building.heads import with_heads

    for folder in (work, output):
        folder.mkdir(parents=True, exist_ok=True)
    weights = replace(Model(source).weights, heads={})
    for name, data in with_heads(weights, names, corpora, work, options.say).heads.items():
        write_whole(output / f"{name}.npz", data)
    options.say(f"wrote {output}")


def build(
    config: Annotated[Path, Argument(help="A recipe, such as configs/bundled.cfg.")],
    corpora: Annotated[Path, Option(help="The folder that holds the corpora and the raw text.")],
    work: Annotated[Path, Option(help="The folder for the teacher, labels and checkpoints.")],
    output: WeightsFile,
    only: Annotated[
        str | None,
        Option(
            metavar="STAGE", help="Make only this stage and those that it needs; write no weights."
        ),
    ] = None,
    heads_for: Annotated[
        str | None,
        Option(
            metavar="bundled|FILE",
            help="Build only the recipe's heads, on these weights. The output is then a folder.",
        ),
    ] = None,
) -> None:
    """Build weights from nothing, as the bundled ones were. Run it again to resume."""
    from .._training.building.recipe import read_recipe
    from .._training.building.stages import STAGES, Build

    if only not in (None, *STAGES):
        raise InputError(f"{only!r} is not a stage; they are {', '.join(STAGES)}")
    if heads_for:
        return _build_heads(heads_for, read_recipe(config).heads.names, corpora, work, output)
    if output.is_dir() or not output.parent.is_dir():
        raise InputError("the output must be a file in a folder that exists", output)
    stages = Build(read_recipe(config), corpora, work, options.say)
    work.mkdir(parents=True, exist_ok=True)
    made = getattr(stages, only or STAGES[-1])
    if only is None:
        write_whole(output, made.versioned().to_bytes())
        options.say(f"wrote {output}")


def tune(
    grammar: Annotated[str, Argument(metavar="ja|ko|FILE", help="The grammar.")],
    corpora: Corpora,
    output: Annotated[Path, Option("--output", "-o", help="The grammar file to write.")],
    frames: Annotated[
        bool,
        Option(
            "--frames", help="Also derive case frames, and the markers that their slots prefer."
        ),
    ] = False,
    every: Annotated[
        int, Option(min=1, metavar="N", help="Use only every Nth sentence, from the first.")
    ] = 1,
    encoding: options.Encoding = None,
) -> None:
    """Fit the weights of a grammar's rules and preferences to gold corpora."""
    from .._grammar.grammar import Grammar
    from .._training.data.corpus import training_sentences
    from .._training.grammars.tune import tune as tuned

    counts: Counter[str] = Counter()
    write_whole(
        output,
        tuned(
            Grammar.load(grammar),
            training_sentences(corpora, encoding, counts)[::every],
            frames,
            counts,
        ).encode(),
    )
    options.report(counts)
