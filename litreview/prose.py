"""Lists and counts as they are written in a sentence."""

from collections.abc import Iterable


def listed(items: Iterable[object], last: str = "and") -> str:
    """a, b and c"""
    *first, final = map(str, items)
    return f"{', '.join(first)} {last} {final}" if first else final


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'s' * (number != 1)}"
