"""How `--help` looks: options in groups, plain names for their values, and examples."""

from collections import defaultdict
from typing import Any

from typer.core import TyperCommand

from .._engine.settings import SETTINGS, TOKENIZER, Setting

# By the parameter's name. A command with few options lists them all under one heading.
_GROUPS = {
    "The question": "mood min_prob every case modifiers by top words",
    "Input": "lines each_line hard_wrapped spaced encoding text_field constraints_field plain "
    "input_format split",
    "Output": "format output tokens nbest explain",
    "Words": "",
    "Models, rules and search": "model",
    "Large jobs": "set_aside workers scheduler shards shard_size",
}


def _group_of_setting(about: Setting) -> str:
    if TOKENIZER in about.stages:
        return "Words"
    return "Output" if about.adds else "Models, rules and search"


_GROUP_OF = {name: _group_of_setting(about) for name, about in SETTINGS.items()}
_GROUP_OF |= {name: group for group, names in _GROUPS.items() for name in names.split()}
_GROUPED_COMMANDS = ("parse", "events", "find", "count", "convert", "evaluate")
_METAVAR_OF_TYPE = {"path": "PATH", "int": "N", "float": "NUMBER"}
_EXAMPLES = {
    "parse": (
        ("Draw a tree.", "echo 彼は本を読んだ。 | kakariuke parse"),
        ("Make a table of who did what.", "kakariuke parse news.txt -o facts.csv"),
        (
            "Parse a column, and keep the others.",
            "kakariuke parse reviews.csv --text-field 本文 --arguments -o reviews.jsonl",
        ),
        ("Write CaboCha's lattice.", "kakariuke parse --lines -f1 --tokens ipadic sentences.txt"),
        (
            "Run a job that can be resumed.",
            "kakariuke parse crawl/ -f jsonl --workers 4 --shards out/",
        ),
    ),
    "events": (
        ("Make a table of what happened.", "kakariuke events news.txt --mood fact -o events.csv"),
        ("List a law's duties.", "kakariuke events law.txt --mood rule -o duties.xlsx"),
    ),
    "find": (
        ("Find who bought whom.", 'kakariuke find "XがYを買収する" news.txt -o deals.csv'),
        ("Ask for an ending and a type.", 'kakariuke find "X:組織が*価格を上げる" news.txt'),
        ("List all that modifies a noun.", 'kakariuke find "Xな部屋" reviews.txt'),
    ),
    "count": (
        ("Rank what is said of what.", "kakariuke count reviews.txt --each-line -o page.html"),
        ("Rank requests.", "kakariuke count reviews.csv --text-field 本文 --mood wish"),
        ("Compare groups.", "kakariuke count reviews.csv --text-field 本文 --by 評価"),
    ),
    "convert": (
        ("Turn KNP into CoNLL-U.", "kakariuke convert corrected.knp -o corrected.conllu"),
        ("Make a DocBin of each split, for `spacy train`.", "kakariuke convert KWDLC -o corpus/"),
    ),
    "evaluate": (("Score the bundled model.", "kakariuke evaluate KWDLC --split dev"),),
    "train": (
        (
            "Fine-tune on your trees.",
            "kakariuke train corrected.knp --start-from bundled -o own.npz",
        ),
    ),
}


def _metavar(parameter: Any, context: Any) -> str:
    """Typer would show Python's type."""
    kind = parameter.get_help_record(context)[0].rpartition("--")[2].partition(" ")[2].lower()
    found = (metavar for name, metavar in _METAVAR_OF_TYPE.items() if name in kind)
    return parameter.metavar or next(found, "NAME")


def _usage_of(argument: Any) -> str:
    name = argument.name.upper() + "..." * (argument.nargs != 1)
    return name if argument.required else f"[{name}]"


def _row(parameter: Any, context: Any) -> tuple[str, str]:
    meaning = parameter.help or ""
    if parameter.param_type_name == "argument":
        return _usage_of(parameter), meaning
    names = ", ".join(sorted([*parameter.opts, *parameter.secondary_opts], key=len))
    if parameter.is_flag:
        return names, meaning
    if parameter.required:
        meaning += " Required."
    elif parameter.default not in (None, (), []):
        meaning += f" Default: {parameter.default}."
    meaning += " Repeat it for several." * parameter.multiple
    return f"{names} {_metavar(parameter, context)}", meaning.strip()


class Command(TyperCommand):
    def collect_usage_pieces(self, ctx: Any) -> list[str]:
        arguments = (given for given in self.params if given.param_type_name == "argument")
        return ["[OPTIONS]", *map(_usage_of, arguments)]

    def format_options(self, ctx: Any, formatter: Any) -> None:
        rows = defaultdict(list)
        for parameter in self.get_params(ctx):
            group = _GROUP_OF.get(parameter.name or "") if self.name in _GROUPED_COMMANDS else None
            if not getattr(parameter, "hidden", False):
                is_argument = parameter.param_type_name == "argument"
                rows["Arguments" if is_argument else group or "Options"].append(
                    _row(parameter, ctx)
                )
        for group in filter(rows.__contains__, ("Arguments", *_GROUPS, "Options")):
            with formatter.section(group):
                formatter.write_dl(rows[group])

    def format_epilog(self, ctx: Any, formatter: Any) -> None:
        if self.name in _EXAMPLES:
            with formatter.section("Examples"):
                for purpose, command in _EXAMPLES[self.name]:
                    formatter.write(f"  {purpose}\n    {command}\n")
