"""Making one record of a group's rows."""

from collections.abc import Sequence
from typing import Any

from litreview.dedupe.fields import read_pages
from litreview.records import COLUMNS, join, split

_UNITED = ("author_keywords", "index_keywords", "subjects", "language", "database", "database_ids")
_LONGEST = ("abstract", "affiliations", "summary")
_MOST_ITEMS = ("authors", "references")
_CITATION = ("volume", "pages", "issue", "doi", "year", "abstract", "authors", "venue")


def merge_rows(rows: Sequence[dict[str, Any]]) -> dict[str, Any]:
    """The fullest row, completed from the others. Earlier rows win ties.

    The least id names the record, as it is the same whatever the order of the rows.
    """
    ids = sorted(row["id"] for row in rows)
    if len(rows) == 1:
        return rows[0] | {"members": ids[0]}
    rows = sorted(rows, key=_fullness, reverse=True)
    merged = {name: next((r[name] for r in rows if r[name]), rows[0][name]) for name in COLUMNS}
    for name in _LONGEST:
        merged[name] = max((row[name] for row in rows), key=len)
    for name in _MOST_ITEMS:
        merged[name] = max((row[name] for row in rows), key=lambda cell: len(split(cell)))
    for name in _UNITED:
        merged[name] = _unite([row[name] for row in rows])
    merged["cited_by"] = max(
        (r["cited_by"] for r in rows if r["cited_by"] is not None), default=None
    )
    return merged | {"id": ids[0], "row": rows[0]["row"], "members": join(ids)}


def _fullness(row: dict[str, Any]) -> tuple[bool, ...]:
    """Puts a final version before early access, a paper before its abstract, capitals last."""
    final = bool(row["volume"]), bool(row["pages"]), read_pages(row["pages"]).length > 1
    return *final, not row["title"].isupper(), *(bool(row[name]) for name in _CITATION)


def _unite(cells: list[str]) -> str:
    items: dict[str, str] = {}
    for cell in cells:
        for item in split(cell):
            items.setdefault(item.casefold(), item)
    return join(items.values())
