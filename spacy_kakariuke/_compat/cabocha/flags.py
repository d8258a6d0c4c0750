"""CaboCha's flags and defaults, which its command and its `Parser` share."""

from argparse import SUPPRESS, ArgumentParser, RawDescriptionHelpFormatter
from collections.abc import Sequence
from typing import NamedTuple, NoReturn

from ... import __version__
from ...errors import InputError
from .layers import DEP, POS, RAW, Style

WHOLE_ENTITIES = 1  # the value of -n under which no bunsetsu starts inside an entity

_CHARSETS = {
    **dict.fromkeys(("utf8", "ascii"), "utf-8"),
    **dict.fromkeys(("euc", "eucjp"), "euc_jp"),
    **dict.fromkeys(("sjis", "shiftjis", "cp932"), "cp932"),
}
_NO_MODELS = "CaboCha's models cannot be read. Leave the flag out to use the bundled weights"
_REFUSED = {
    ("-m", "--parser-model"): _NO_MODELS,
    ("-M", "--chunker-model"): _NO_MODELS,
    ("-N", "--ne-model"): _NO_MODELS,
    ("-T", "--charset-file"): "name the encoding with -t instead",
    ("-r", "--rcfile"): "no cabocharc is read. Give its settings as flags",
}


class Flags(NamedTuple):
    style: int
    input_layer: int
    output_layer: int
    entities: int
    posset: str
    encoding: str | None  # None detects the input's, and writes UTF-8
    mecab_options: tuple[str, ...]
    output: str | None
    files: list[str]


class _Parser(ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message} (`kakariuke cabocha -h` lists the flags)")


def _make_parser() -> ArgumentParser:
    parser = _Parser(
        "kakariuke cabocha",
        "%(prog)s [OPTIONS] [FILE]...",
        "Parse as CaboCha does, with its flags and MeCab's tokens. Each line is one sentence.",
        "examples:\n"
        "  alias cabocha='kakariuke cabocha'\n"
        "  echo 太郎は花子が読んでいる本を次郎に渡した | kakariuke cabocha -f1\n"
        "  mecab novel.txt | kakariuke cabocha -I1 -O2\n\n"
        f"CaboCha's {', '.join(short for short, _ in _REFUSED)} are refused.",
        formatter_class=RawDescriptionHelpFormatter,
    )
    add = parser.add_argument
    add("files", nargs="*", metavar="FILE", help="default: standard input")
    for short, long, values, default, meaning in (
        ("-f", "--output-format", range(6), 0, "0 tree, 1 lattice, 2 both, 3 XML, 4 CoNLL"),
        ("-I", "--input-layer", range(5), RAW, "0 text, 1 MeCab's output, 2 to 4 a lattice"),
        ("-O", "--output-layer", range(1, 5), DEP, "1 tokens, 2 bunsetsu, 3 features, 4 tree"),
        ("-n", "--ne", range(3), 0, "0 no entities, 1 each in one bunsetsu, 2 anywhere"),
    ):
        shown = f"{meaning} (default: {default})"
        add(short, long, type=int, choices=values, default=default, metavar="N", help=shown)
    possets = ("IPA", "JUMAN", "UNIDIC")
    add("-P", "--posset", type=str.upper, choices=possets, default="IPA", help="default: IPA")
    add("-t", "--charset", metavar="ENC", help="of input and output: UTF8, EUC-JP or SHIFT_JIS")
    add("-b", "--mecabrc", metavar="FILE", help="MeCab's resource file")
    add("-d", "--mecab-dicdir", metavar="DIR", help="MeCab's dictionary, in UTF-8")
    add("-u", "--mecab-userdic", metavar="FILE", help="MeCab's user dictionary")
    add("-o", "--output", metavar="FILE", help="default: standard output")
    add("-v", "--version", action="version", version=f"cabocha of spacy-kakariuke {__version__}")
    for short, long in _REFUSED:
        add(short, long, dest=short, help=SUPPRESS)
    return parser


def read_flags(arguments: Sequence[str]) -> Flags:
    given = _make_parser().parse_intermixed_args(arguments)
    for (short, long), reason in _REFUSED.items():
        if getattr(given, short) is not None:
            raise InputError(f"{short} ({long}) cannot be honoured: {reason}")
    charset = (given.charset or "").lower().replace("-", "").replace("_", "")
    if charset and charset not in _CHARSETS:
        raise InputError(f"-t takes UTF8, EUC-JP or SHIFT_JIS, not {given.charset!r}")
    of_mecab = {"-r": given.mecabrc, "-d": given.mecab_dicdir, "-u": given.mecab_userdic}
    has_dictionary = given.mecabrc or given.mecab_dicdir or given.input_layer >= POS
    if given.posset == "UNIDIC" and not has_dictionary:
        raise InputError("-P UNIDIC needs the dictionary's folder: give -d DIR")
    return Flags(
        given.output_format if given.output_layer == DEP else Style.LATTICE,
        given.input_layer,
        given.output_layer,
        given.ne,
        given.posset,
        _CHARSETS.get(charset),
        tuple(part for flag, value in of_mecab.items() if value for part in (flag, value)),
        given.output,
        given.files,
    )
