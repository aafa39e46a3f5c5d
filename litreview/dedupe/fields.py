"""Reading and comparing authors, venues and pages. A comparison gives None if it cannot tell."""

import re
from functools import lru_cache
from typing import NamedTuple

from rapidfuzz import fuzz
from rapidfuzz.distance import LCSseq

from litreview.records import fold, split


class Author(NamedTuple):
    surname: str
    initials: str


class Pages(NamedTuple):
    """Page numbers without their letters; 0 where there is none."""

    first: int
    last: int


_NOBODY = re.compile(r"(?:anon(?:ymous)?|unknown|etal|others|na|noauthor.*|)")
_AUTHORS_COMPARED = 12
_NUMBER = re.compile(r"\d{1,12}")
_VENUE_FILLER = frozenset(
    fold(
        "a and annual d de der des di du for fur in l la of official on proc proceedings s the und"
    ).split()
)
_VENUE_SUBTITLE = re.compile(r" ?[:=(\[/]| - |\. conference")


def read_authors(cell: str) -> tuple[Author, ...]:
    authors = map(_read_author, split(cell)[:_AUTHORS_COMPARED])
    return tuple(author for author in authors if not _NOBODY.fullmatch(author.surname))


def _read_author(name: str) -> Author:
    surname, _, given = name.partition(",")
    return Author(fold(surname).replace(" ", ""), "".join(w[0] for w in fold(given).split()))


def authors_agree(first: tuple[Author, ...], second: tuple[Author, ...]) -> bool | None:
    """Whether most of the shorter list is in the longer: databases cut lists and garble names."""
    if not (first and second) or first[0].surname.isascii() != second[0].surname.isascii():
        return None
    if first == second:
        return True
    short, long = sorted((first, second), key=lambda authors: (len(authors), authors))
    shared = sum(any(_same_person(one, other) for other in long) for one in short)
    if _same_person(first[0], second[0]):
        return 2 * shared >= len(short)
    return shared >= 2 and 3 * shared >= 2 * len(short)


def _same_person(one: Author, other: Author) -> bool:
    if one.initials and other.initials and not set(one.initials) & set(other.initials):
        return False
    short, long = sorted((one.surname, other.surname), key=len)
    return (
        short == long
        or (len(short) >= 4 and (long.startswith(short) or long.endswith(short)))
        or fuzz.ratio(short, long) >= 80
    )


@lru_cache(maxsize=4096)
def venues_agree(first: str, second: str) -> bool | None:
    """Whether two names can be of one journal or conference, in full or abbreviated."""
    ones, others = _venue_names(first), _venue_names(second)
    if not (ones and others):
        return None
    return any(
        _abbreviates(one, other) or _abbreviates(other, one) for one in ones for other in others
    )


@lru_cache(maxsize=4096)
def _venue_names(venue: str) -> tuple[tuple[str, ...], ...]:
    """The telling words of a venue's name, with and without its subtitle."""
    venue = venue.lower()
    names = (
        tuple(w for w in fold(name).split() if w not in _VENUE_FILLER and not w[0].isdigit())
        for name in {venue, _VENUE_SUBTITLE.split(venue)[0]}
    )
    return tuple(filter(None, names))


def _abbreviates(short: tuple[str, ...], long: tuple[str, ...]) -> bool:
    if "".join(short) in ("".join(long), "".join(word[0] for word in long)):
        return True
    if len(short) < min(3, len(long)):
        return False  # "Simulation" is not "Journal of Simulation"
    remaining = iter(long)
    return all(any(_shortens(word, full) for full in remaining) for word in short)


def _shortens(word: str, full: str) -> bool:
    return word[0] == full[0] and LCSseq.similarity(word, full) == len(word)


def read_number(cell: str) -> int:
    """The number of a volume or an issue: 12 for "12 Suppl 3", 0 if there is none."""
    found = _NUMBER.search(cell)
    return int(found.group()) if found else 0


def read_pages(cell: str) -> Pages:
    numbers = _NUMBER.findall(cell)
    if not numbers:
        return Pages(0, 0)
    first, last = numbers[0], numbers[1] if len(numbers) > 1 else "0"
    if last != "0" and len(last) < len(first):
        last = first[: -len(last)] + last  # 1234-41
    return Pages(int(first), int(last))


def pages_agree(first: Pages, second: Pages) -> bool | None:
    if not (first.first and second.first):
        return None
    if first.first == second.first:
        return True
    # A paper with an article number, or with no issue yet, has its pages counted from 1.
    return None if 1 in (first.first, second.first) else False
