"""Reading a cited reference, as Web of Science or Scopus writes it."""

import re
from typing import Any, NamedTuple

import pandas as pd

from litreview.ingest.names import name_key
from litreview.records import clean_doi, fold

_DATABASE_ID = re.compile(r"(?:openalex|lens):\S+")
_WOS = re.compile(
    r"(?P<author>[^,]*(?:, [A-Z.]{1,5})?), (?P<year>\d{4})(?:, (?P<source>[^,]*))?"
    r"(?:, V(?P<volume>[^,]+))?(?:, [Pp](?P<page>[^,]+))?"
)
_WOS_AUTHOR = re.compile(r"(.+?),? ([A-Z])(?:[A-Z. -]{0,7}|\S*)")
_YEAR = re.compile(r"\((1[5-9]\d\d|20\d\d)\)")
_PLACE = re.compile(r"(?:, (?P<volume>\d+)(?: \([^()]*\)|, [\d-]+)?)?, pp?\. (?P<page>\w+)")
# Scopus's authors, as "Lee, A.B., " or "Lee A.B., ".
_AUTHOR = re.compile(r"([^,\d(]{1,40}?),? ((?:-?[^\W\d_a-z][a-z]?\.)+)(?:,|$) ?|Et al\., ")
_SURNAMES = re.compile(r"(?:[^\W\d_a-z][\w'-]+, )+")  # its oldest references have no initials
_SUFFIX = re.compile(r",? [JS]r\.?(?=,)")
_GAP_IN_DOI = re.compile(r"(?<=\d\)) (?=\d)")
_TITLE_LETTERS = 40


class Work(NamedTuple):
    """Three ways to know a work, from the surest down. Each is "" where parts of it are missing."""

    label: str
    year: int | None
    identifier: str
    """A DOI or a database's id."""
    place: str
    """First author, year, volume and first page."""
    wording: str
    """First author, year and the start of the title, or the source where there is no title."""


def short_label(authors: str, year: Any) -> str:
    """Such as "Sargent 2013"."""
    surname = authors.partition(";")[0].partition(",")[0] or "Anonymous"
    return surname if pd.isna(year) else f"{surname} {year}"


def parse_reference(text: str) -> Work:
    if _DATABASE_ID.fullmatch(text):
        return Work(text, None, text, "", "")
    doi = _doi(text) if "10." in text else ""
    if wos := _WOS.match(text):
        author, year, source, volume, page = wos.groups("")
        if name := _WOS_AUTHOR.fullmatch(author):
            author = f"{name[1]}, {name[2]}"
        author = "" if author.startswith("[Anon") else author
        return _work(author, year, doi, volume, page, f"{source} {volume} {page}")
    text = _SUFFIX.sub("", text)
    if first := _AUTHOR.match(text):
        author, end = f"{first[1]}, {first[2]}" if first[1] else "", first.end()
        while following := _AUTHOR.match(text, end):
            end = following.end()
    elif surnames := _SURNAMES.match(text):
        author, end = surnames[0].partition(",")[0], surnames.end()
    else:
        author, end = "", 0
    title = _YEAR.sub(",", text[end:]).strip(" ,").partition(",")[0]
    place = _PLACE.search(text, end)
    volume, page = place.groups("") if place else ("", "")
    return _work(author, ["", *_YEAR.findall(text)][-1], doi, volume, page, title)


def describe_record(record: Any) -> Work:
    """One of the review's own records, as others would cite it."""
    year = "" if pd.isna(record.year) else str(record.year)
    title, page = record.title.partition(",")[0], record.pages.partition("-")[0]
    work = _work(record.authors.partition(";")[0], year, record.doi, record.volume, page, title)
    known = work.identifier or work.place or work.wording
    return work._replace(
        label=short_label(record.authors, record.year),
        identifier=work.identifier if known else f"record:{record.id}",
    )


def _doi(text: str) -> str:
    """A list cell holds no semicolon, so the one in an old DOI has become a comma."""
    return clean_doi(_GAP_IN_DOI.sub("", text)).rstrip("].").replace(".co,2", ".co;2")


def _work(author: str, year: str, doi: str, volume: str, page: str, wording: str) -> Work:
    surname, _, initials = author.partition(", ")
    name = name_key(surname)
    shown = surname.title() if surname.isupper() else surname
    words = fold(wording).replace(" ", "")[:_TITLE_LETTERS]
    # "[Anonymous], 2005, THESIS" is many works, and so is a reference without a year.
    telling = year and words and (name or len(words) > 25)
    return Work(
        label=f"{shown or wording[:30].strip()} {year}".strip(),
        year=int(year) if year else None,
        identifier=doi,
        place=f"{name} {year} v{volume} p{page}".lower() if name and volume and page else "",
        wording=f"{name} {initials[:1].lower()} {year} {words}" if telling else "",
    )
