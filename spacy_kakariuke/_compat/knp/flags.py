"""The flags of KNP and of Juman++."""

import sys
from argparse import SUPPRESS, ArgumentParser, Namespace
from collections.abc import Callable, Sequence
from typing import Any, NoReturn

from ... import __version__
from ...errors import InputError


class _Parser(ArgumentParser):
    def __init__(self, command: str, description: str, of_others: Sequence[str]) -> None:
        """`of_others` are the flags that name a file of the real program's."""
        self._flags = {"-"}
        super().__init__(
            f"kakariuke {command}", "%(prog)s [OPTIONS] [FILE]...", description, allow_abbrev=False
        )
        self.add_argument("files", nargs="*", metavar="FILE", help="default: standard input")
        self.add_argument("-v", "--version", action="store_true", help="show the version")
        self.add_argument(*of_others, dest="unread", metavar="FILE", help="accepted, and not read")

    def add_argument(self, *names: Any, **about: Any) -> Any:
        self._flags.update(names)
        return super().add_argument(*names, **about)

    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message} (`{self.prog} -h` lists the flags)")

    def read(self, arguments: Sequence[str], warn: Callable[[str], object], out: Any) -> Namespace:
        """`out` is where the real program shows its version."""
        for flag in arguments:  # argparse would read -read-feature as -r ead-feature
            if flag.startswith("-") and flag.partition("=")[0] not in self._flags:
                self.error(f"{flag} cannot be honoured")
        given = self.parse_intermixed_args(arguments)
        if given.version:
            print(f"{self.prog} {__version__}", file=out)
            self.exit()
        if given.unread:
            warn(f"{given.unread} is not read: {self.prog} has a model and a dictionary of its own")
        return given


def knp_flags(arguments: Sequence[str], warn: Callable[[str], object]) -> Namespace:
    parser = _Parser("knp", "Parse the output of Juman++ as KNP does, with its flags.", ["-r"])
    add = parser.add_argument
    add("-tab", "-simple", action="store_true", help="write KNP's format")
    add("-tree", dest="tab", action="store_false", help="draw the tree (the default)")
    add("-dpnd", "-dpnd-fast", action="store_true", help="give only the cases along arcs")
    add("-case", "-case2", dest="dpnd", action="store_false", help="find arguments (the default)")
    add("-anaphora", "-ellipsis", action="store_true", help="also look in earlier sentences")
    # These ask for what is always done.
    always = ("-normal", "-ne", "-ne-crf", "-disable-segmentation-modification", "-no-postprocess")
    add(*always, action="store_true", help=SUPPRESS)
    add("-timeout", type=int, help=SUPPRESS)
    return parser.read(arguments, warn, sys.stderr)


def jumanpp_flags(arguments: Sequence[str], warn: Callable[[str], object]) -> Namespace:
    parser = _Parser(
        "jumanpp",
        "Write each line's morphemes as Juman++ does, by MeCab with Juman's dictionary.",
        ["-r", "-c", "--config", "--model"],
    )
    # The first ask for the one format that is written, and the last tune a search that is not used.
    parser.add_argument("-j", "--juman", "-e2", "-B", "-b", action="store_true", help=SUPPRESS)
    parser.add_argument("--beam", "--global-beam", "--auto-nbest", help=SUPPRESS)
    return parser.read(arguments, warn, sys.stdout)
