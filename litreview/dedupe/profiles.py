"""What is compared of each record."""

import re
from dataclasses import dataclass
from typing import Any

from litreview.dedupe.fields import Author, Pages, read_authors, read_number, read_pages
from litreview.dedupe.titles import Title, read_title
from litreview.records import fold, split

_MEETING = re.compile(r"conf\b|conference|congress|symposium|workshop|meeting|proceedings")
_ABSTRACT_COMPARED = 300


@dataclass(frozen=True, slots=True)
class Profile:
    """A record's identifying fields in comparable form; "" or 0 where one is missing."""

    title: Title
    authors: tuple[Author, ...]
    year: int
    venue: str
    volume: int
    issue: int
    pages: Pages
    doi: str
    database_ids: frozenset[str]
    abstract: str  # its opening, folded
    meeting: bool  # given at a conference, where a title may return every year
    erratum: bool  # by its document type: an erratum can bear its paper's very title


def build_profile(row: dict[str, Any]) -> Profile:
    kind = f"{row['doc_type']} {row['source_type']} {row['venue']}".lower()
    abstract = fold(row["abstract"][:_ABSTRACT_COMPARED])
    return Profile(
        title=read_title(row["title"]),
        authors=read_authors(row["authors"]),
        year=row["year"] or 0,
        venue=row["venue"],
        volume=read_number(row["volume"]),
        issue=read_number(row["issue"]),
        pages=read_pages(row["pages"]),
        doi=row["doi"],
        database_ids=frozenset(split(row["database_ids"])),
        abstract=abstract if len(abstract) >= _ABSTRACT_COMPARED // 2 else "",
        meeting=bool(_MEETING.search(kind)),
        erratum=row["doc_type"] in ("erratum", "correction"),
    )
