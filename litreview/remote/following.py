"""Citation searching: the works that included papers cite, and those that cite them."""

from collections.abc import Collection

import pandas as pd

from litreview.records import split
from litreview.remote.openalex import Work, short_id, works_by
from litreview.remote.service import Service
from litreview.remote.settings import Direction


def follow(
    papers: pd.DataFrame, directions: Collection[Direction], openalex: Service
) -> tuple[dict[str, Work], int]:
    """The works one step from `papers`, by id, and how many of the papers OpenAlex knows."""
    ids = [
        name.removeprefix("openalex:")
        for names in papers["database_ids"]
        for name in split(names)
        if name.startswith("openalex:")
    ]
    unnamed = papers.loc[~papers["database_ids"].str.contains("openalex:"), "doi"]
    known = [*works_by(openalex, "openalex", ids), *works_by(openalex, "doi", unnamed)]
    seeds = {short_id(work["id"]) for work in known}
    found: list[Work] = []
    if "references" in directions:
        cited = {short_id(name) for work in known for name in work.get("referenced_works") or ()}
        found += works_by(openalex, "openalex", cited - seeds)
    if "citations" in directions:
        found += works_by(openalex, "cites", seeds)
    return {name: work for work in found if (name := short_id(work["id"])) not in seeds}, len(seeds)
