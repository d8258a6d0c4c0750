"""`kakariuke knp` and `kakariuke jumanpp`"""

from collections.abc import Iterator, Sequence
from io import BufferedReader

from typer import Context, Exit

from .._compat.knp.flags import jumanpp_flags, knp_flags
from .._compat.knp.sessions import Jumanpp, Knp
from .._files.streams import STDIN, BlockStream, open_source
from .._jobs.output import harmless, write_out
from ..errors import InputError
from . import options
from .cabocha import PASSES_FLAGS_ON

__all__ = ["PASSES_FLAGS_ON", "jumanpp", "knp"]


def _answers(session: Jumanpp | Knp, path: str, errors: list[InputError]) -> Iterator[bytes]:
    """Only a line feed ends a line, since a client counts on one answer for each that it sends."""
    source, waiting, number = open_source(path), [], 0
    for number, line in enumerate(BufferedReader(BlockStream(source.blocks)), 1):
        waiting.append(line)
        if session.ends_sentence(line):
            try:
                answer = session.answer(waiting)
            except InputError as error:
                errors[:] = [InputError(error.cause, source.name, number)]
                options.say(f"kakariuke: {errors[0]}")
                answer = session.failure.format(error.cause)
            waiting = []
            yield answer.encode()
    if isinstance(session, Knp) and any(map(bytes.strip, waiting)):
        cause = "EOS is missing: it reads the output of `jumanpp`"
        raise InputError(cause, source.name, number)
    if isinstance(session, Jumanpp) and waiting:
        options.warn(f"{source.name}:{number}: it ends in a comment (`# `), which is left out")


def _serve(session: Jumanpp | Knp, paths: Sequence[str]) -> None:
    errors: list[InputError] = []
    parts = (part for path in paths or [STDIN] for part in _answers(session, path, errors))
    write_out(harmless(parts, options.warn), None)
    if errors:
        raise Exit(1)


def knp(context: Context) -> None:
    """Stand in for KNP's command, as pyknp and rhoknp start it."""
    flags = knp_flags(context.args, options.warn)
    _serve(Knp(flags), flags.files)


def jumanpp(context: Context) -> None:
    """Stand in for the command of Juman++, with MeCab and Juman's dictionary."""
    flags = jumanpp_flags(context.args, options.warn)
    _serve(Jumanpp(), flags.files)
