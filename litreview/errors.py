"""The one error that users are meant to see."""

from collections.abc import Iterable
from difflib import get_close_matches


class InputError(ValueError):
    """A mistake in the user's input. The message gives the file, the cause and the fix."""


def suggest(word: str, known: Iterable[str]) -> str:
    """A sentence to end an error with: the nearest known name, or else the choices."""
    names = sorted(known)
    if nearest := get_close_matches(word.lower(), names, n=1):
        return f'Did you mean "{nearest[0]}"?'
    more = ", ..." if len(names) > 20 else "."
    return f"Choose from: {', '.join(names[:20])}{more}"
