"""Telling which cited references are the same work, across the databases' ways of citing."""

from bisect import bisect_left
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable
from dataclasses import dataclass

import pandas as pd

from litreview.bibliometrics.references import Work, describe_record, parse_reference
from litreview.records import split

_SHORTEST_TITLE = 12  # letters


@dataclass(frozen=True)
class Citations:
    cited: list[list[str]]
    """For each record, the keys of the works that it cites."""
    works: pd.DataFrame
    """By key, most cited first: reference, label, year, citations, doi, record (if it is ours)."""


def match_references(records: pd.DataFrame) -> Citations:
    """Find which references are one work, and which works are among the records."""
    lists = [split(cell) for cell in records["references"]]
    counts = Counter(text for texts in lists for text in texts)
    parsed = {text: parse_reference(text) for text in counts}
    ours = {record.id: record for record in records.itertuples(index=False)}
    own = {name: describe_record(record) for name, record in ours.items()}
    key = _keying([*parsed.values(), *own.values()])
    known_as = {i: key(own[name]) for name, r in ours.items() for i in split(r.database_ids)}
    keys = {text: known_as.get(text) or key(work) for text, work in parsed.items()}
    cited = [sorted({keys[text] for text in texts} - {""}) for texts in lists]

    citations = Counter(work for works in cited for work in works)
    record_of = _unambiguous((key(work), name) for name, work in own.items())
    usual: dict[str, str] = {}
    for text in sorted(counts, key=lambda text: (-counts[text], text)):
        usual.setdefault(keys[text], text)
    rows = []
    for name in sorted(citations, key=lambda name: (-citations[name], name)):
        record = record_of.get(name, "")
        work = own[record] if record else parsed[usual[name]]
        text = f"{work.label}, {ours[record].title}" if record else usual[name]
        doi = name if name.startswith("10.") else ""
        rows.append((name, text, work.label, work.year, citations[name], doi, record))
    columns = ["key", "reference", "label", "year", "citations", "doi", "record"]
    works = pd.DataFrame(rows, columns=columns).astype({"year": "Int64"})
    return Citations(cited, works.set_index("key"))


def _keying(works: list[Work]) -> Callable[[Work], str]:
    """Key a work by its identifier, else by that of the works whose place or wording it shares.

    A place or wording that goes with two identifiers joins neither.
    """
    # The title links a record with a DOI and no pages to citations with pages and no DOI.
    titled = _unambiguous((work.wording, work.identifier) for work in works if not work.place)
    by_place = _unambiguous((work.place, titled.get(work.wording, "")) for work in works)
    by_place |= _unambiguous((work.place, work.identifier) for work in works)

    def firm_key(work: Work) -> str:
        return work.identifier or by_place.get(work.place, work.place)

    by_wording = _unambiguous((work.wording, firm_key(work)) for work in works)
    completed = _completions({work.wording for work in works})

    def key(work: Work) -> str:
        if firm := firm_key(work) or by_wording.get(work.wording):
            return firm
        wording = completed.get(work.wording, work.wording)
        return by_wording.get(wording, wording)

    return key


def _unambiguous(pairs: Iterable[tuple[str, str]]) -> dict[str, str]:
    meanings = defaultdict(set)
    for name, meaning in pairs:
        if name and meaning:
            meanings[name].add(meaning)
    return {name: found.pop() for name, found in meanings.items() if len(found) == 1}


def _completions(wordings: set[str]) -> dict[str, str]:
    """Titles that are cut short or lack their subtitle, each with its only longer form."""
    ordered = sorted(wordings)
    completed = {}
    for place, short in enumerate(ordered):
        if len(short.rpartition(" ")[2]) >= _SHORTEST_TITLE and not short[-1].isdigit():
            longer = ordered[place + 1 : bisect_left(ordered, short + "\U0010ffff", place)]
            if longer and all(map(longer[-1].startswith, longer)):
                completed[short] = longer[-1]
    return completed
