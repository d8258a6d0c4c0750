"""Rebuild api.md from the docstrings of the public names: `python docs/build_api.py`."""

import ast
import inspect
import re
import textwrap
from collections.abc import Iterator
from functools import cached_property
from importlib import import_module
from operator import attrgetter
from pathlib import Path
from types import ModuleType
from typing import Any

PAGE = Path(__file__).with_name("api.md")
_STAND_INS = (".compat.CaboCha", ".compat.ginza")
MODULES = [
    import_module(f"spacy_kakariuke{name}")
    for name in ("", ".errors", ".formats", ".search", ".rules", ".grammar", *_STAND_INS)
]
# Users get these from a parse, and never call their constructors.
VIEWS = {
    "BasePhrase",
    "NamedEntity",
    "Bunsetsu",
    "ParsedBunsetsu",
    "ParsedSentence",
    "Predicate",
    "PredicateArgument",
}
_TITLES = {"Args": "Arguments"}
_OPENING = """# API reference

This page lists every public name. `python docs/build_api.py` builds it from the docstrings, so edit those.
[Usage](usage.md) is the place to start."""


def _getters(module: ModuleType) -> list[str]:
    """Functions that only give an attribute. They have no docstrings, and share one line."""
    names = getattr(module, "__all__", ())
    return [name for name in names if isinstance(getattr(module, name), attrgetter)]


def public_names(module: ModuleType) -> dict[str, Any]:
    """Those in `__all__` but for getters, or else the classes and constants that the module defines."""
    names = getattr(module, "__all__", None) or [
        name
        for name, value in vars(module).items()
        if not name.startswith("_")
        and (name.isupper() or (inspect.isclass(value) and value.__module__ == module.__name__))
    ]
    return {name: getattr(module, name) for name in names if name not in _getters(module)}


def members(cls: type) -> Iterator[tuple[str, Any, bool]]:
    """Each public method or property of its own: the name, the function, and if it is a property."""
    for name, member in vars(cls).items():
        if name.startswith("_"):
            continue
        if isinstance(member, property):
            yield name, member.fget, True
        elif isinstance(member, cached_property):
            yield name, member.func, True
        elif inspect.isfunction(function := getattr(member, "__func__", member)):
            yield name, function, False


def syntax_of(function: Any) -> Any:
    """Annotations are taken from the source, because each Python prints them in its own way."""
    node: Any = ast.parse(textwrap.dedent(inspect.getsource(function))).body[0]
    node.args.args = [arg for arg in node.args.args if arg.arg not in ("self", "cls")]
    return node


def constructor_of(cls: type) -> Any:
    """Its `__init__`, or None if it has none that was written out, as a dataclass has not."""
    function = vars(cls).get("__init__")
    return function if function and function.__code__.co_filename.endswith(".py") else None


def fields_of(cls: type) -> list[str]:
    """The public fields of a dataclass or a named tuple."""
    names = getattr(cls, "_fields", None) or getattr(cls, "__dataclass_fields__", ())
    return [name for name in names if not name.startswith("_")]


def sections(docstring: str) -> tuple[str, dict[str, list[str]]]:
    """The prose of a docstring, and the entries under each heading, each joined into one line."""
    prose, *rest = re.split(
        r"(?m)^(Args|Attributes|Returns|Yields|Raises):\n", inspect.cleandoc(docstring)
    )
    found = {}
    for title, body in zip(rest[::2], rest[1::2], strict=True):
        entries = [body] if title in ("Returns", "Yields") else re.split(r"\n(?= {4}\S)", body)
        found[title] = [" ".join(entry.split()) for entry in entries]
    return prose.strip(), found


def _described(docstring: str) -> Iterator[str]:
    prose, found = sections(docstring)
    yield prose
    for title, entries in found.items():
        if title in ("Returns", "Yields"):
            yield f"*{title}:* {entries[0]}"
        else:
            yield f"*{_TITLES.get(title, title)}:*"
            yield "\n".join("- `{}`: {}".format(*entry.split(": ", 1)) for entry in entries)


def _call(name: str, parameters: list[str], result: str = "") -> str:
    listed = ", ".join(parameters)
    if len(name + listed + result) > 96:
        listed = "\n" + "".join(f"    {parameter},\n" for parameter in parameters)
    return f"```text\n{name}({listed}){result}\n```"


def _signature(name: str, function: Any) -> str:
    node = syntax_of(function)
    result = "" if node.name == "__init__" else f" -> {ast.unparse(node.returns)}"
    parameters = re.sub(r"(?<=\S)=", " = ", ast.unparse(node.args))
    return _call(name, re.split(r", (?=\*|\w+:)", parameters), result)


def _class(name: str, cls: type) -> Iterator[str]:
    if name not in VIEWS and (constructor := constructor_of(cls)):
        yield _signature(name, constructor)
    elif name not in VIEWS and fields_of(cls):
        fields = [
            str(field.replace(annotation=field.empty))
            for field in inspect.signature(cls).parameters.values()
            if field.name in fields_of(cls)
        ]
        yield _call(name, fields)
    yield from _described(cls.__doc__ or "")
    base = cls.__mro__[1]
    if base.__name__ in VIEWS or issubclass(base, Exception):
        yield f"It derives from `{base.__name__}`."
    properties = [(member, getter) for member, getter, is_property in members(cls) if is_property]
    if properties:
        yield "*Properties:*"
        yield "\n".join(f"- `{member}`: {_one_line(getter)}" for member, getter in properties)
    for member, function, is_property in members(cls):
        if not is_property:
            yield f"#### {name}.{member}"
            yield _signature(member, function)
            yield from _described(function.__doc__)


def _one_line(getter: Any) -> str:
    prose, found = sections(getter.__doc__)
    errors = ["Raises `{}`: {}".format(*entry.split(": ", 1)) for entry in found.get("Raises", ())]
    return " ".join([*prose.split(), *errors])


def _module(module: ModuleType) -> Iterator[str]:
    yield f"## {module.__name__}"
    yield inspect.cleandoc(module.__doc__ or "")
    names = public_names(module)
    # A version would put the page out of date at each release.
    if constants := [
        f"`{name}`" if name == "VERSION" else f"`{name} = {value!r}`"
        for name, value in names.items()
        if not callable(value)
    ]:
        yield textwrap.fill(f"*Constants:* {', '.join(constants)}.", 120)
    if getters := ", ".join(f"`{name}`" for name in _getters(module)):
        yield textwrap.fill(f"*Functions that give a token's attribute:* {getters}.", 120)
    for name, value in names.items():
        if inspect.isclass(value):
            yield f"### {name}"
            yield from _class(name, value)
        elif callable(value):
            yield f"### {name}"
            yield _signature(name, value)
            yield from _described(value.__doc__)


def build() -> str:
    """The text of the page."""
    contents = "\n".join(
        f"- [`{module.__name__}`](#{module.__name__.replace('.', '').lower()})"
        for module in MODULES
    )
    blocks = [_OPENING, contents, *(block for module in MODULES for block in _module(module))]
    return "\n\n".join(blocks) + "\n"


if __name__ == "__main__":
    PAGE.write_text(build(), encoding="utf-8")
