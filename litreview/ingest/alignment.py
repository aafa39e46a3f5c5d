"""Noticing cells that sit under the wrong header, and moving them back."""

import re
from collections.abc import Callable

from litreview.ingest import vocabulary
from litreview.ingest.headers import Header
from litreview.ingest.tidy import parse_count, parse_year

_LONGEST_SHIFT = 40
_EMPTY = ("", "NA", "UNKNOWN")

# The fields whose values can be told by their look. They anchor the columns between them.
_LOOKS: dict[str, Callable[[str], object]] = {
    "year": lambda cell: len(cell) < 25 and parse_year(cell),
    "cited_by": lambda cell: parse_count(cell) is not None,
    "doi": re.compile(r"\S{0,30} ?10\.\d{4}").match,
    "url": re.compile(r"https?://|www\.").match,
    "abstract": lambda cell: cell.count(" ") > 25 or cell.startswith("[No abstract"),
    "references": re.compile(r"\d{4}|\d{3}-\d{3}").search,
    "doc_type": lambda cell: len(cell) < 80 and vocabulary.is_document_type(cell),
    "language": lambda cell: len(cell) < 40 and vocabulary.is_language(cell),
    "scopus_id": re.compile(r"2-s2\.0-").match,
    "wos_id": re.compile(r"[A-Z]+:\w+$").match,
}


def align(cells: list[str], header: Header, separator: str) -> tuple[list[str], str] | None:
    """The cells under their headers, and the column after which they were moved, or "".

    Tries closing up or opening a gap at each column, and keeps the arrangement in which most
    values look as their fields should. None means that no arrangement is believable.
    """
    width = len(header.names)
    looks = {header.places[f][0][0]: look for f, look in _LOOKS.items() if f in header.places}

    def verdicts(row: list[str]) -> list[bool]:
        values = ((row[place].strip(), look) for place, look in looks.items())
        return [bool(look(value)) for value, look in values if value not in _EMPTY]

    def merit(row: list[str]) -> int:
        return sum(1 if right else -1 for right in verdicts(row))

    surplus = max((i + 1 for i in range(width, len(cells)) if cells[i].strip()), default=width)
    surplus -= width
    as_it_is = _fitted(cells, width)
    if not surplus and verdicts(as_it_is).count(False) < (1 if len(cells) < width else 2):
        return as_it_is, ""
    if surplus > _LONGEST_SHIFT:
        return None
    shifts = {surplus, max(len(cells) - width, surplus)} if surplus else {1, -1, 2, -2}
    shifts |= {len(cells) - width} - {0}
    places = {place for options in header.places.values() for place in options[0]} | {width - 1}
    arrangements = [
        (_shifted(cells, place, shift, separator, width), place)
        for shift in sorted(shifts, key=abs)
        for place in sorted(places | {max(p - 1, 0) for p in places}, reverse=True)
    ]
    best, place = max(arrangements, key=lambda arrangement: merit(arrangement[0]))
    if not surplus and merit(best) < max(merit(as_it_is) + 2, 1):
        return as_it_is, ""
    return (
        (best, header.names[place] or "?") if merit(best) >= min(len(verdicts(best)), 1) else None
    )


def _fitted(cells: list[str], width: int) -> list[str]:
    return cells[:width] + [""] * (width - len(cells))


def _shifted(cells: list[str], place: int, shift: int, separator: str, width: int) -> list[str]:
    """Join `shift` more cells to the one at `place`, or insert as many blanks if negative."""
    if shift < 0:
        return _fitted(cells[:place] + [""] * -shift + cells[place:], width)
    end = place + shift + 1
    glue = ", " if separator == "," else "; " if separator == ";" else " "
    joined = glue.join(cell.strip() for cell in cells[place:end] if cell.strip())
    return _fitted([*cells[:place], joined, *cells[end:]], width)
