"""Which function runs which entry of the catalogue.

A technique lives in `validation/<group>/<id>.py`, with underscores for the id's hyphens, so
that running one imports no other. Its parameters are its command-line options.
"""

from collections.abc import Callable
from dataclasses import dataclass
from importlib import import_module
from pathlib import Path
from typing import Any, TypeVar

from litreview.errors import InputError, suggest
from litreview.validation.finding import Finding

Technique = TypeVar("Technique", bound=Callable[..., Finding])

GROUPS = ("paired", "outputs", "no_data")
_registered: dict[str, Callable[..., Finding]] = {}


@dataclass(frozen=True)
class Loader:
    """In `Annotated[T, Loader(load)]`: how the text of an option, often a path, becomes a T."""

    load: Callable[[str], Any]


def technique(technique_id: str) -> Callable[[Technique], Technique]:
    """Register a function under an id of the catalogue."""

    def register(function: Technique) -> Technique:
        _registered[technique_id] = function
        return function

    return register


def runnable() -> dict[str, str]:
    """The module of each runnable technique, by id."""
    return {
        path.stem.replace("_", "-"): f"{__package__}.{group}.{path.stem}"
        for group in GROUPS
        for path in sorted((Path(__file__).parent / group).glob("[!_]*.py"))
    }


def find_technique(technique_id: str) -> Callable[..., Finding]:
    """The function that runs a technique."""
    modules = runnable()
    if technique_id not in modules:
        raise InputError(
            f'"{technique_id}" is not a runnable technique. {suggest(technique_id, modules)}'
        )
    import_module(modules[technique_id])
    return _registered[technique_id]
