"""A technique's signature as its command-line options and their help."""

import csv
import inspect
import json
import os
import re
import textwrap
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence, Set
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from types import NoneType, UnionType
from typing import Annotated, Any, Literal, Union, get_args, get_origin, get_type_hints

from pydantic import ConfigDict, TypeAdapter, ValidationError

from litreview.errors import InputError, suggest
from litreview.validation.finding import Finding
from litreview.validation.numbers import Decimal
from litreview.validation.reading import read_sample
from litreview.validation.registry import Loader

_SHARED_HELP = {
    "real": "The real system's observations: a CSV or Excel file with a row for each.",
    "simulated": "The model's observations, with the same column names.",
    "column": "The outputs to use, all by default. REAL=SIMULATED pairs two names.",
    "alpha": "The chance of a false alarm, over all outputs together.",
    "seed": "The seed of the random numbers.",
}
_STRICT = ConfigDict(allow_inf_nan=False, arbitrary_types_allowed=True)


@dataclass(frozen=True)
class Option:
    name: str
    hint: Any
    default: Any

    @property
    def flag(self) -> str:
        return "--" + self.name.rstrip("_").replace("_", "-")

    @property
    def required(self) -> bool:
        return self.default is inspect.Parameter.empty

    @property
    def loader(self) -> Loader | None:
        return next((part for part in _parts(self.hint) if isinstance(part, Loader)), None)

    @property
    def kinds(self) -> list[Any]:
        return [p for p in _parts(self.hint) if p is not NoneType and not isinstance(p, Loader)]

    def takes(self, *containers: type) -> bool:
        origins = [get_origin(kind) or kind for kind in self.kinds]
        return any(
            isinstance(o, type) and o is not str and issubclass(o, containers) for o in origins
        )


def _parts(hint: Any) -> Iterator[Any]:
    """The alternatives of a type, and its loaders."""
    if get_origin(hint) is Annotated:
        yield from _parts(hint.__origin__)
        yield from (mark for mark in hint.__metadata__ if isinstance(mark, Loader))
    elif get_origin(hint) in (Union, UnionType):
        for alternative in get_args(hint):
            yield from _parts(alternative)
    else:
        yield hint


def options_of(function: Callable[..., Finding]) -> list[Option]:
    """Every parameter but `progress` and those that only take a Python function."""
    hints = get_type_hints(function, include_extras=True)
    options = [
        Option(name, hints[name], parameter.default)
        for name, parameter in inspect.signature(function).parameters.items()
        if name != "progress"
    ]
    return [o for o in options if o.loader or any(get_origin(k) is not Callable for k in o.kinds)]


def parse_options(
    name: str, function: Callable[..., Finding], words: Sequence[str], decimal: Decimal | None
) -> dict[str, Any]:
    """The keyword arguments that the words after `validate NAME` stand for, with files read."""
    options = {option.flag: option for option in options_of(function)}
    see = f"See: litreview validate {name} --help"
    given: dict[str, list[str]] = {}
    values: list[str] | None = None
    for word in words:
        if not word.startswith("--"):
            if values is None:
                raise InputError(f'"{word}" belongs to no option. {see}')
            values.append(word)
            continue
        flag, equals, value = word.partition("=")
        negated = options.get("--" + flag.removeprefix("--no-"))
        if flag not in options and negated and negated.kinds == [bool]:
            flag, equals, value = negated.flag, "=", "false"
        if flag not in options:
            raise InputError(f"{name} has no option {flag}. {suggest(flag, options)}\n{see}")
        values = given.setdefault(flag, [])
        values += [value] if equals else []
    _check_given(name, {flag: option for flag, option in options.items() if flag not in given}, see)
    return {options[f].name: _convert(options[f], texts, decimal) for f, texts in given.items()}


def load_arguments(
    name: str, function: Callable[..., Finding], arguments: Mapping[str, Any]
) -> dict[str, Any]:
    """Keyword arguments from Python, checked as options are. A path is loaded like the option's."""
    known = inspect.signature(function).parameters
    for key in arguments:
        if key not in known:
            raise InputError(f'{name} has no argument "{key}". {suggest(key, known)}')
    options = {option.name: option for option in options_of(function)}
    absent = {key: option for key, option in options.items() if key not in arguments}
    _check_given(name, absent, f"See: litreview validate {name} --help")
    loaded = dict(arguments)
    for key, value in arguments.items():
        if (option := options.get(key)) is None or callable(value):
            continue
        if option.loader is None:
            loaded[key] = _checked(option, key, [value, [value]], repr(value))
        elif isinstance(value, str | os.PathLike):
            loaded[key] = option.loader.load(os.fspath(value))
    return loaded


def _check_given(name: str, absent: Mapping[str, Option], see: str) -> None:
    if missing := [label for label, option in absent.items() if option.required]:
        raise InputError(f"{name} needs {' and '.join(missing)}. {see}")


def _convert(option: Option, texts: list[str], decimal: Decimal | None) -> Any:
    if not texts and option.kinds == [bool]:
        return True
    if not texts:
        raise InputError(f"{option.flag} needs a value: {option.flag} {_placeholder(option)}")
    several = not option.loader and option.takes(Sequence, Set, Mapping)
    if len(texts) > 1 and not several:
        raise InputError(
            f"{option.flag} takes one value, but got {len(texts)}: {', '.join(texts)}.\n"
            "Put a value that has spaces in quotes."
        )
    if loader := option.loader:
        return (
            read_sample(texts[0], decimal) if loader.load is read_sample else loader.load(texts[0])
        )
    readings = _readings(option, texts) if several else texts
    return _checked(option, option.flag, readings, f'"{" ".join(texts)}"')


def _checked(option: Option, label: str, readings: Iterable[Any], shown: str) -> Any:
    """The first reading of a value that fits the option's type."""
    adapter = TypeAdapter(list[option.hint], config=_STRICT)  # type: ignore[name-defined]
    problems = []
    for reading in readings:
        try:
            return adapter.validate_python([reading])[0]
        except ValidationError as error:
            problems.append(error.errors()[0]["msg"])
    problem = problems[-1] if option.takes(Sequence, Set, Mapping) else problems[0]
    raise InputError(f"{label} cannot be {shown}. {problem}.")


def _readings(option: Option, texts: list[str]) -> Iterator[Any]:
    """What the values of a list or a mapping may mean: JSON, one value, or several."""
    if len(texts) == 1:
        if texts[0].startswith(("[", "{")):
            with suppress(ValueError):
                yield json.loads(texts[0])
        yield texts[0]
    lines = [line for text in texts for line in text.splitlines()]
    items = [item.strip() for row in csv.reader(lines, skipinitialspace=True) for item in row]
    if option.takes(Mapping) and all("=" in item for item in items):
        yield dict(item.split("=", 1) for item in items)
    else:
        yield items


def describe_options(name: str, function: Callable[..., Finding]) -> str:
    """The help of one technique: its usage, its docstring and its options."""
    about, _, rest = (inspect.getdoc(function) or "").partition("\nArgs:\n")
    block, *after = re.split(r"\n(?=\S)", rest, maxsplit=1)
    entries = re.findall(r"^ {4}(\w+): (.*(?:\n {5,}.*)*)", block, flags=re.MULTILINE)
    helps = _SHARED_HELP | {key: " ".join(text.split()) for key, text in entries}
    options = options_of(function)
    needed = "".join(f" {o.flag} {_placeholder(o)}" for o in options if o.required)
    lines = [f"Usage: litreview validate {name}{needed} [OPTIONS]", ""]
    lines += [textwrap.indent("\n\n".join([about.strip(), *after]), "  "), "", "Options:"]
    for option in options:
        switch = f"{option.flag} / --no-{option.flag[2:]}"
        head = switch if option.kinds == [bool] else f"{option.flag} {_placeholder(option)}"
        lines.append(help_entry(head, f"{helps.get(option.name, '')} {_default(option)}"))
    return "\n".join(lines)


def help_entry(head: str, text: str) -> str:
    """An option and what it does, in two columns."""
    body = textwrap.fill(text.strip(), 100, initial_indent=" " * 28, subsequent_indent=" " * 28)
    return f"  {head:<26}{body.lstrip()}" if len(head) < 25 else f"  {head}\n{body}"


def _default(option: Option) -> str:
    if option.required:
        return "[required]"
    if option.default is None or option.default == ():
        return ""
    listed = isinstance(option.default, tuple | list)
    return f"[default: {','.join(map(str, option.default)) if listed else option.default}]"


def _placeholder(option: Option) -> str:
    if option.loader:
        return "FILE" if option.loader.load is read_sample else option.name.upper()
    kind = option.kinds[0]
    if get_origin(kind) is Literal:
        return "|".join(map(str, get_args(kind)))
    if kind is float:
        return "NUMBER"
    if option.takes(Mapping):
        return "NAME=VALUE,..."
    if option.takes(Sequence, Set):
        return "A,B,..."
    return {int: "N", Path: "PATH"}.get(kind, "TEXT")
