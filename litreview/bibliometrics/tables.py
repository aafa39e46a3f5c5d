"""Counts of papers by year, venue, author, country, subject and keyword."""

from collections import defaultdict
from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd

from litreview.bibliometrics import laws
from litreview.bibliometrics.references import short_label
from litreview.records import join

Lists = Sequence[Sequence[str]]
"""For each record, in order, its items of one kind, each once."""

PROMINENT = 20
"""The authors whose output is followed year by year."""


def count_years(records: pd.DataFrame) -> pd.DataFrame:
    """year, papers, cumulative, citations; years without a paper included."""
    dated = records.dropna(subset="year")
    years = pd.RangeIndex(dated["year"].min(), dated["year"].max() + 1, name="year")
    table = dated.groupby("year").agg(papers=("id", "size"), citations=("cited_by", "sum"))
    table = table.reindex(years, fill_value=0).astype("int64").reset_index()
    table.insert(2, "cumulative", table["papers"].cumsum())
    return _without_unknown_citations(table, records)


def count_items(
    records: pd.DataFrame, lists: Lists, name: str, names: Mapping[str, str] | None = None
) -> pd.DataFrame:
    """name, papers, share, fractional, citations, h_index, first_year, last_year; most first.

    `share` is of the records that have any such item. `fractional` divides each paper among its
    items. With `names`, from spelling to item, `variants` lists the spellings that were joined.
    """
    long = _long(records, lists, name)
    long["rank"] = long.groupby(name)["cited_by"].rank(method="first", ascending=False)
    long["in_core"] = (long["cited_by"] >= long["rank"]).fillna(False)
    table = long.groupby(name, as_index=False).agg(
        papers=("id", "size"),
        fractional=("fraction", "sum"),
        citations=("cited_by", "sum"),
        h_index=("in_core", "sum"),
        first_year=("year", "min"),
        last_year=("year", "max"),
    )
    counted = long.groupby(name)["cited_by"].count().to_numpy() > 0
    table[["citations", "h_index"]] = table[["citations", "h_index"]].astype("Int64")
    table.loc[~counted, ["citations", "h_index"]] = pd.NA
    table.insert(2, "share", (table["papers"] / sum(map(bool, lists))).round(4))
    table["fractional"] = table["fractional"].round(2)
    if names is not None:
        spellings: dict[str, list[str]] = defaultdict(list)
        for spelling, item in sorted(names.items()):
            spellings[item] += [spelling] * (spelling.casefold() != item.casefold())
        table["variants"] = [join(spellings[item]) for item in table[name]]
    table = table.sort_values(["papers", "citations", name], ascending=[False, False, True])
    return _without_unknown_citations(table.reset_index(drop=True), records)


def count_author_years(records: pd.DataFrame, lists: Lists, authors: pd.DataFrame) -> pd.DataFrame:
    """author, year, papers, citations, for the most productive authors, in their order."""
    rank = {author: rank for rank, author in enumerate(authors["author"].head(PROMINENT))}
    long = _long(records, [[name for name in names if name in rank] for names in lists], "author")
    table = long.groupby(["author", "year"], as_index=False).agg(
        papers=("id", "size"), citations=("cited_by", "sum")
    )
    table = table.sort_values("author", key=lambda names: names.map(rank), kind="stable")
    return _without_unknown_citations(table.reset_index(drop=True), records)


def count_countries(records: pd.DataFrame, lists: Lists) -> pd.DataFrame:
    """As `count_items`, with the papers that are `international`: shared with another country."""
    table = count_items(records, lists, "country")
    shared = pd.Series([name for names in lists if len(names) > 1 for name in names]).value_counts()
    table.insert(3, "international", table["country"].map(shared).fillna(0).astype("int64"))
    return table


def most_cited(records: pd.DataFrame, local: Mapping[str, int] | None) -> pd.DataFrame:
    """The records that have a count, most cited first.

    `per_year` counts years up to that of the newest record, so it does not change with the date.
    `local` maps an id to the citations from the other records.
    """
    known = records.dropna(subset="cited_by").sort_values(
        ["cited_by", "id"], ascending=[False, True]
    )
    table = known[["id", "title", "year", "venue", "doi"]].reset_index(drop=True)
    table.insert(1, "label", list(map(short_label, known["authors"], known["year"])))
    table["citations"] = known["cited_by"].to_numpy(dtype="int64")
    table["per_year"] = (table["citations"] / (records["year"].max() - table["year"] + 1)).round(2)
    if local is not None:
        table["local_citations"] = [local.get(name, 0) for name in table["id"]]
    return table


def bradford_table(venues: pd.DataFrame) -> pd.DataFrame:
    """zone, venues, papers, and the multiplier by which the venues grow from the zone before."""
    table = venues.groupby("zone", as_index=False).agg(
        venues=("venue", "size"), papers=("papers", "sum")
    )
    return table.assign(multiplier=(table["venues"] / table["venues"].shift()).round(2))


def lotka_table(papers: pd.Series, exponent: float) -> pd.DataFrame:
    """papers, authors, and the authors expected at the fitted exponent and at Lotka's own, 2."""
    counts, authors = np.unique(papers, return_counts=True)
    expected = {
        name: len(papers) * laws.lotka_shares(counts, power)
        for name, power in (("fitted", exponent), ("inverse_square", 2))
    }
    return pd.DataFrame({"papers": counts, "authors": authors, **expected})


def _long(records: pd.DataFrame, lists: Lists, name: str) -> pd.DataFrame:
    """One row for each item of each record."""
    sizes = np.array([len(items) for items in lists], dtype="int64")
    rows = np.repeat(np.arange(len(sizes)), sizes)
    long = records[["id", "year", "cited_by"]].iloc[rows].reset_index(drop=True)
    long[name] = pd.array([item for items in lists for item in items], dtype="str")
    return long.assign(fraction=1 / sizes[rows])


def _without_unknown_citations(table: pd.DataFrame, records: pd.DataFrame) -> pd.DataFrame:
    """Exports without citation counts must not read as papers that nobody cites."""
    unknown = records["cited_by"].isna().all()
    return table.drop(columns=["citations", "h_index"], errors="ignore") if unknown else table
