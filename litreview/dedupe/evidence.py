"""What two records have in common, field by field."""

from typing import NamedTuple

from litreview.dedupe.fields import abstracts_agree, authors_agree, pages_agree, venues_agree
from litreview.dedupe.likeness import Likeness, compare_titles
from litreview.dedupe.profiles import Profile

_TELLING_TITLE = 25  # letters; shorter titles recur by chance


class Evidence(NamedTuple):
    """Whether each field agrees; None where the records cannot tell."""

    title: Likeness
    part: bool | None  # True also if neither is a numbered part
    notice: bool | None  # both are errata, both are replies, ..., or neither is any
    authors: bool | None
    year: bool | None
    venue: bool | None
    volume: bool | None
    issue: bool | None
    pages: bool | None
    doi: bool | None
    abstract: bool | None
    years_apart: int
    place: bool  # the same first page of the same volume
    span: bool  # the same three or more pages, which two works cannot both fill
    generic: bool  # one of the titles names no work
    telling: bool  # both titles are long enough to name one
    translated: bool  # both have titles, in different languages or differently translated
    listed_apart: bool  # one database holds both, under two ids


def weigh(a: Profile, b: Profile) -> Evidence | None:
    """The evidence on a pair, or None if neither title, DOI nor pages connect them."""
    title = compare_titles(a.title, b.title)
    doi, pages = _dois_agree(a.doi, b.doi), pages_agree(a.pages, b.pages)
    if title <= Likeness.UNKNOWN and not (doi or pages):
        return None
    year, volume, issue = _years_agree(a, b), _equal(a.volume, b.volume), _equal(a.issue, b.issue)
    years_apart = abs(a.year - b.year) if year is False else 0
    shortest = min(len(a.title.letters), len(b.title.letters))
    generic = a.title.generic or b.title.generic
    place = bool(pages) and volume is not False and _same_volume(a, b, year, years_apart)
    return Evidence(
        title=title,
        part=a.title.part == b.title.part or _equal(a.title.part, b.title.part),
        notice=a.notice == b.notice if shortest else None,
        authors=authors_agree(a.authors, b.authors),
        year=year,
        venue=venues_agree(a.venue, b.venue),
        volume=volume,
        issue=issue,
        pages=pages,
        doi=doi,
        abstract=abstracts_agree(a.abstract, b.abstract),
        years_apart=years_apart,
        place=place,
        span=place and a.pages == b.pages and a.pages.last >= a.pages.first + 2,
        generic=generic,
        telling=shortest >= _TELLING_TITLE and not generic,
        translated=title is Likeness.UNKNOWN and shortest > 0,
        listed_apart=bool(_databases(a) & _databases(b)),
    )


def _equal(first: object, second: object) -> bool | None:
    return first == second if first and second else None


def _dois_agree(first: str, second: str) -> bool | None:
    """A DOI that runs on from the other after a mark may be a chapter's, or carry a stray ending."""
    short, long = sorted((first, second), key=len)
    if short != long and long.startswith(short) and not long[len(short)].isalnum():
        return None
    return _equal(first, second)


def _years_agree(a: Profile, b: Profile) -> bool | None:
    """Proceedings are dated by the meeting in one database and by the printing in another."""
    if a.held and b.held:
        return a.held == b.held
    return _equal(a.held, b.year) or _equal(a.year, b.held) or _equal(a.year, b.year)


def _same_volume(a: Profile, b: Profile, year: bool | None, years_apart: int) -> bool:
    """Whether a shared first page is a page of one book, given that no volume number differs."""
    numbered = bool(a.volume and b.volume)
    meeting = a.meeting or b.meeting
    if a.pages.first == 1:  # where every paper starts on page 1, only the volume can tell
        return numbered and (year is not False or (years_apart == 1 and not meeting))
    if year is not False:
        return numbered or bool(year)
    if meeting:  # each year's proceedings have a volume 1
        return (
            years_apart == 1 and a.pages == b.pages and not (a.held and b.held or a.doi and b.doi)
        )
    return years_apart <= (2 if numbered else 1)


def _databases(profile: Profile) -> set[str]:
    return {name.partition(":")[0] for name in profile.database_ids}
