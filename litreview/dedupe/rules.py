"""Deciding whether two records are one work.

A false merge loses a study, so a pair is joined only when several fields agree. What suffices
depends on what the two share: a DOI, a place (volume and first page), or only a description.
Pairs that fall short are left to a person.
"""

import re
from enum import IntEnum
from typing import NamedTuple

from litreview.dedupe.evidence import Evidence, weigh
from litreview.dedupe.likeness import Likeness
from litreview.dedupe.profiles import Profile

_EARLY_ACCESS_YEARS = 3
_OWN_PAGES = 3  # one team does not have two works on the same three pages
_UNSHARED_PAGES = 5  # nor do two teams on five; letters under one heading can fill four
_BOOK_DOI = re.compile(r"/.*97[89](?:-?\d){10}$")  # it ends in an ISBN, with no chapter's number


class Tie(IntEnum):
    """What connects two records, the strongest last. From `PLAUSIBLE` up they are joined."""

    NONE = 0
    DOUBTFUL = 1
    PLAUSIBLE = 2  # a field differs, in a way that is usual between databases
    LIKELY = 3  # nothing speaks against it, but neither DOI nor pages settle it
    FIRM = 4
    CERTAIN = 5


class Match(NamedTuple):
    tie: Tie
    reason: str = ""


_APART = Match(Tie.NONE)


def match(a: Profile, b: Profile) -> Match:
    if a.database_ids & b.database_ids:
        return Match(Tie.CERTAIN, "same database id")
    same = weigh(a, b)
    if same is None or same.part is False:
        return _APART
    if same.notice is False:
        return _with_notice(a, b, same)
    if same.doi:
        return _by_doi(a, b, same)
    if same.place:
        return _by_place(same)
    if same.title <= Likeness.UNKNOWN or (same.authors is False and not same.abstract):
        return _APART
    if same.generic:
        return _by_issue(same)
    if False in (same.doi, same.year, same.volume, same.issue, same.pages, same.authors):
        return _despite_differences(a, b, same)
    return _by_description(a, b, same)


def _with_notice(a: Profile, b: Profile, same: Evidence) -> Match:
    """An erratum, comment or reply is not its paper, but a database may leave it unmarked."""
    if (a.notice and b.notice) or same.authors is False or same.title < Likeness.SIMILAR:
        return _APART
    if same.authors and same.place and (same.doi or (same.doi is None and same.brief)):
        return Match(Tie.PLAUSIBLE, "same notice, marked as one in only one record")
    return _doubt("same DOI, but one is a notice about a paper", same.doi)


def _by_doi(a: Profile, b: Profile, same: Evidence) -> Match:
    """A DOI needs a second witness: chapters share their book's, and letters their heading's."""
    against = (same.authors, same.pages).count(False)
    letters = same.authors is False and same.brief and not same.abstract
    if same.title is Likeness.SAME and not letters:
        excused = same.telling or (same.year and same.venue and not same.generic)
        if against == 0 or (against == 1 and excused):
            return Match(Tie.FIRM, "same DOI and title")
    if same.authors and same.span >= _OWN_PAGES:
        return Match(Tie.FIRM, "same DOI, authors and pages")
    if against:
        close = same.title >= Likeness.SHORTENED and not same.generic
        return _doubt("same DOI, but other authors or pages", close)
    if same.title is not Likeness.UNLIKE and _may_be_chapters(a, same):
        return _doubt("same DOI, but they may be two chapters of its book")
    if same.title is Likeness.UNKNOWN and (same.authors or same.pages or not same.translated):
        return Match(Tie.LIKELY, "same DOI, one title missing or translated")
    if same.title is Likeness.SHORTENED and (same.authors or same.pages or same.telling):
        return Match(Tie.LIKELY, "same DOI, one title shorter")
    if same.title >= Likeness.SIMILAR and same.authors:
        retitled = bool(a.volume) != bool(b.volume)  # between early access and print
        if same.title is Likeness.EXTENDED or same.pages or same.abstract or retitled:
            return Match(Tie.PLAUSIBLE, "same DOI and authors, similar titles")
    if same.title is Likeness.UNLIKE and not (same.authors or same.pages):
        return _APART
    return _doubt("same DOI, but the titles differ")


def _may_be_chapters(a: Profile, same: Evidence) -> bool:
    """Whether a DOI that two different titles share may be a book's, with no more to go on."""
    if same.pages or same.abstract:
        return False
    return bool(_BOOK_DOI.search(a.doi)) or (same.abstract is False and not same.translated)


def _by_place(same: Evidence) -> Match:
    """Both start on one page of one volume. So may several letters or meeting abstracts."""
    if same.year is False and False in (same.doi, same.issue):  # an update under the old number
        close = same.title is Likeness.SAME and same.telling
        return _doubt("same title and pages, but a year apart", close)
    if same.title is Likeness.SAME and same.telling:
        if same.authors and (same.doi is None or same.venue is not False):
            return Match(Tie.FIRM, "same title, authors and pages")
        garbled = same.abstract or (same.venue and same.span >= _UNSHARED_PAGES)
        if same.doi is None and (same.authors is None or garbled):
            return Match(Tie.LIKELY, "same title and pages")
        return _doubt("same title and pages, but other authors or another DOI")
    if False in (same.authors, same.doi, same.issue):
        return _APART
    if same.generic:
        named = same.title >= Likeness.EXTENDED and same.venue and same.year is not False
        return Match(Tie.LIKELY, "same title, venue and pages") if named else _APART
    if same.title >= Likeness.SHORTENED and (same.authors or same.venue):
        return Match(Tie.LIKELY, "same title and pages")
    if not same.authors:
        return _doubt("similar titles on the same page", same.title >= Likeness.SIMILAR)
    own = same.span >= _OWN_PAGES
    reworded = same.title is Likeness.SIMILAR and (own or same.abstract)
    if reworded or same.title is Likeness.EXTENDED:
        return Match(Tie.PLAUSIBLE, "same authors and pages, similar titles")
    if same.translated and same.venue is not False:
        return Match(Tie.PLAUSIBLE, "same authors and pages, one title translated")
    if same.title is Likeness.UNLIKE and not own:
        return _APART
    return _doubt("same authors and pages, but the titles differ or one is missing")


def _by_issue(same: Evidence) -> Match:
    """A title such as "Editorial" says nothing, so the rest must name one issue's one piece."""
    agreed = same.title is Likeness.SAME and same.authors and same.venue and same.year
    if not agreed or False in (same.doi, same.volume, same.issue, same.pages):
        return _APART
    if same.volume and same.issue:
        return Match(Tie.PLAUSIBLE, "same title, authors and issue")
    return _doubt("same authors, venue and year, but a generic title")


def _by_description(a: Profile, b: Profile, same: Evidence) -> Match:
    """No number speaks against the pair, and none settles it."""
    if same.venue is False and not same.volume:
        meeting = a.meeting and b.meeting and same.year  # no two databases name one alike
        if meeting and same.title is Likeness.SAME and same.authors and same.abstract:
            return Match(Tie.PLAUSIBLE, "same title, authors and abstract")
        close = same.title >= Likeness.SHORTENED and (same.authors or same.abstract)
        return _doubt("same title, but another venue", close)
    located = same.volume or same.venue
    if same.title is Likeness.SAME:
        if same.authors and (same.telling or same.abstract or (same.year and located)):
            return Match(Tie.LIKELY, "same title and authors")
        if same.abstract and not same.listed_apart:
            return Match(Tie.LIKELY, "same title and abstract")
        if same.telling and same.year and not (same.listed_apart or same.abstract is False):
            return Match(Tie.PLAUSIBLE, "same title and year")
        return _doubt("same title, and little else to compare", same.abstract is None)
    if not (same.authors or same.abstract):
        return _APART
    another = same.part is None or same.abstract is False or (same.sequel and not same.abstract)
    if same.year and not another:
        if same.title is Likeness.SHORTENED and same.authors and (same.telling or located):
            return Match(Tie.PLAUSIBLE, "same authors and year, one title shorter")
        if same.title is Likeness.SHORTENED and same.abstract and not same.listed_apart:
            return Match(Tie.PLAUSIBLE, "same abstract and year, one title shorter")
        placed = located and (same.abstract or same.issue)
        if same.title is Likeness.EXTENDED and same.authors and placed:
            return Match(Tie.PLAUSIBLE, "same authors and venue, one title with more words")
    return _doubt("same authors, similar titles" if same.authors else "similar title and abstract")


def _despite_differences(a: Profile, b: Profile, same: Evidence) -> Match:
    """A number differs: by mistake, because one is early access, or because they are two works."""
    if same.title < Likeness.SHORTENED or same.years_apart > _EARLY_ACCESS_YEARS:
        return _APART
    fields = ("doi", "year", "volume", "issue", "pages", "authors")
    differing = [name for name in fields if getattr(same, name) is False]
    vouched = same.authors or (same.authors is None and same.abstract)
    if same.telling and vouched and same.part and same.venue and not same.sequel:
        if differing == ["year"] and (reason := _other_year(a, b, same)):
            return Match(Tie.PLAUSIBLE, reason)
        if differing == ["volume"] and same.year and same.pages and a.pages.first > 1:
            return Match(Tie.PLAUSIBLE, "same title, authors, year and pages")
        if differing in (["pages"], ["issue", "pages"]) and (reason := _other_pages(a, b, same)):
            return Match(Tie.PLAUSIBLE, reason)
    numbered_apart = {"doi", "volume", "pages"}.intersection(differing)
    republished = len(numbered_apart) > 1 or (same.year is False and same.pages is False)
    annual = same.year is False and same.venue and (numbered_apart or same.years_apart > 1)
    if republished or annual or not (same.authors or same.abstract):
        return _APART
    return _doubt(f"same title, but not the same {' or '.join(differing).replace('doi', 'DOI')}")


def _other_year(a: Profile, b: Profile, same: Evidence) -> str:
    """Why one work may have two years, if it may. A yearly tutorial has no such excuse."""
    early, late = (a, b) if a.year < b.year else (b, a)
    if not (a.meeting or b.meeting):
        if not early.volume and early.pages.first <= 1 and late.volume:
            return "early access and final version"
        return "same title, authors and volume" if same.volume and same.years_apart == 1 else ""
    # Proceedings that are only online reach an index late, without pages and under another name.
    indexed_late = early.pages.first == 1 and not (late.pages.first or late.volume or late.held)
    if indexed_late and same.years_apart == 1 and a.venue != b.venue and len(a.authors) > 1:
        return "same conference paper, indexed a year later" if len(b.authors) > 1 else ""
    return ""


def _other_pages(a: Profile, b: Profile, same: Evidence) -> str:
    """Why one work may be in two places of one volume, if it may."""
    if not (same.title is Likeness.SAME and same.volume and same.year):
        return ""
    early, late = sorted((a, b), key=lambda profile: profile.pages)
    if same.abstract is False or (early.pages.last and late.pages.first == early.pages.last + 1):
        return ""  # parts under one title, or a paper and its discussion
    # A slip in the title as well is one too many: Ireland is a letter from Iceland.
    one_place = same.issue or (same.issue is None and a.pages.length == b.pages.length)
    if one_place and a.title.letters == b.title.letters:
        return "same title, authors and volume"  # a page is mistyped
    # An erratum is one page too, but comes after its paper.
    announced = early.pages.length == 1 and late.pages.length >= _OWN_PAGES
    if announced and len(a.authors) > 1 and len(b.authors) > 1 and not (a.doi or b.doi):
        return "an abstract, and its paper later in the same volume"
    return ""


def _doubt(reason: str, close: bool | None = True) -> Match:
    """Keep a pair apart, and ask a person about it if it is close."""
    return Match(Tie.DOUBTFUL, reason) if close else _APART
