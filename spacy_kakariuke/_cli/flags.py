"""Make a command's flags from the fields of `Settings`."""

import inspect
from collections.abc import Callable
from functools import wraps
from pathlib import Path
from typing import Annotated, Any

from typer import Option

from .._engine.settings import SETTINGS, help_of

_Command = Callable[..., None]
_TYPE_OF_KIND: dict[str, Any] = {
    "flag": bool,
    "number": int | None,
    "name": str | None,
    "file": str | None,
    "files": list[Path] | None,
}


def _parameter(name: str) -> inspect.Parameter:
    about = SETTINGS[name]
    # A flag that is repeated names one thing each time.
    flag = "--" + name.replace("_", "-").replace("dictionaries", "dictionary")
    metavar = "|".join([*about.choices, *["FILE"] * (about.kind == "file")]) or None
    option = Option(
        flag, help=help_of(name), metavar=metavar, min=1 if about.kind == "number" else None
    )
    return inspect.Parameter(
        name,
        inspect.Parameter.KEYWORD_ONLY,
        default=False if about.kind == "flag" else None,
        annotation=Annotated[_TYPE_OF_KIND[about.kind], option],
    )


def with_settings(*names: str, without: tuple[str, ...] = ()) -> Callable[[_Command], _Command]:
    """Give a command a flag for each of these settings, or for all that have one.

    The command's argument `settings` gets those that the user gave, so that a saved pipeline keeps its
    own for the rest.
    """
    names = names or tuple(name for name, about in SETTINGS.items() if about.has_flag)
    flags = [_parameter(name) for name in names if name not in without]

    def decorate(command: _Command) -> _Command:
        @wraps(command)
        def run(**arguments: Any) -> None:
            values = {flag.name: arguments.pop(flag.name) for flag in flags}
            settings = {
                name: list(map(str, value)) if isinstance(value, list | tuple) else value
                for name, value in values.items()
                if value
            }
            command(settings=settings, **arguments)

        own = inspect.signature(command).parameters
        parameters = [*(own[name] for name in own if name != "settings"), *flags]
        vars(run)["__signature__"] = inspect.Signature(parameters)
        run.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
        return run

    return decorate
