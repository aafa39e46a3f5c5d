"""Papers as the report shows them."""

from typing import Any
from urllib.parse import quote

import pandas as pd

from litreview.bibliometrics.references import short_label
from litreview.records import join, split
from litreview.report.results import Results

_AUTHORS_SHOWN = 4


def brief_citations(records: pd.DataFrame) -> dict[str, str]:
    return dict(
        zip(records["id"], map(short_label, records["authors"], records["year"]), strict=True)
    )


def describe_papers(results: Results) -> dict[str, dict[str, Any]]:
    """Each included paper by id, the newest first. Topic 0 is not modelled."""
    table = results.included.merge(results.outcomes.table, on="id")
    table = table.sort_values("year", ascending=False, kind="stable")
    topics = dict(results.assignments[["id", "topic"]].itertuples(index=False))
    brief = brief_citations(table)
    return {
        paper.id: {
            "title": paper.title or "(no title)",
            "brief": brief[paper.id],
            "source": _source(paper),
            "text": paper.abstract or (paper.summary and f"Summary, not abstract: {paper.summary}"),
            "keywords": join([*split(paper.author_keywords), *split(paper.index_keywords)]),
            "why": _why(paper),
            "link": f"https://doi.org/{quote(paper.doi)}" if paper.doi else "",
            "topic": topics.get(paper.id, 0),
            "retracted": bool(paper.retracted),
        }
        for paper in table.itertuples()
    }


def _source(paper: Any) -> str:
    authors = split(paper.authors)
    shown = join(authors[:_AUTHORS_SHOWN]) + (" et al." if authors[_AUTHORS_SHOWN:] else "")
    return " · ".join(
        str(part) for part in (shown, paper.year, paper.venue) if pd.notna(part) and part
    )


def _why(paper: Any) -> str:
    if paper.decided_by == "person":
        return f"Included by {paper.reviewers or 'hand'}."
    return f"Meets: {paper.criteria}. Matched: {paper.matched}." if paper.criteria else ""
