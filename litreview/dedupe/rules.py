"""Deciding whether two records are one work."""

from dataclasses import dataclass
from enum import IntEnum

from litreview.dedupe.fields import authors_agree, pages_agree, venues_agree
from litreview.dedupe.profiles import Profile
from litreview.dedupe.titles import Likeness, compare_titles


class Tie(IntEnum):
    """What connects two records, the strongest last."""

    CONFLICT = 0  # different works, whatever a third record suggests
    NONE = 1
    DOUBTFUL = 2
    LIKELY = 3  # nothing speaks against it, but neither DOI nor pages confirm it
    FIRM = 4
    CERTAIN = 5


@dataclass(frozen=True, slots=True)
class Match:
    tie: Tie
    reason: str = ""


def _equal(first: object, second: object) -> bool | None:
    return first == second if first and second else None


def match(a: Profile, b: Profile) -> Match:
    if a.database_ids & b.database_ids:
        return Match(Tie.CERTAIN, "same database id")
    title = compare_titles(a.title, b.title)
    doi = _equal(a.doi, b.doi)
    if title is Likeness.UNLIKE and not doi:
        return Match(Tie.NONE)
    if _equal(a.title.part, b.title.part) is False:
        return Match(Tie.CONFLICT)
    if title is not Likeness.UNKNOWN and a.title.notice != b.title.notice:
        return Match(Tie.CONFLICT)
    authors = authors_agree(a.authors, b.authors)
    pages = pages_agree(a.pages, b.pages)
    volume, year = _equal(a.volume, b.volume), _equal(a.year, b.year)
    venue = venues_agree(a.venue, b.venue)
    generic = a.title.generic or b.title.generic
    if doi:
        if (title >= Likeness.SHORTENED and not generic) or (authors and pages):
            return Match(Tie.FIRM, "same DOI and title")
        return Match(Tie.NONE)
    if doi is False or authors is False or False in (pages, volume) or generic:
        return Match(Tie.CONFLICT)
    if pages and (volume or year) and (authors or title is Likeness.SAME):
        return Match(Tie.FIRM, "same title, authors and pages")
    if year is False:
        return Match(Tie.CONFLICT)
    if title is Likeness.SAME and authors and venue is not False:
        return Match(Tie.LIKELY, "same title, authors and year")
    return Match(Tie.DOUBTFUL, "similar") if authors else Match(Tie.NONE)
