"""People's verdicts on doubtful duplicates: decisions/duplicates/<reviewer>.csv."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

import pandas as pd

from litreview.errors import suggest
from litreview.identity import NAMING_COLUMNS, Locator
from litreview.records import fold
from litreview.screening.journal import Entry, Journal, journal_path, journal_paths

SAME, DIFFERENT, UNDO = _VERDICTS = ("same", "different", "undo")

_FOLDER = "duplicates"
_SIDES = ("first", "second")
_COLUMNS = ("verdict", *(f"{side}_{name}" for side in _SIDES for name in NAMING_COLUMNS))


@dataclass(frozen=True)
class Verdict:
    """Whether two rows, each given by `NAMING_COLUMNS`, are one work."""

    first: Mapping[str, str]
    second: Mapping[str, str]
    verdict: str

    def cells(self) -> dict[str, str]:
        sides = zip(_SIDES, (self.first, self.second), strict=True)
        named = {f"{side}_{name}": cell for side, row in sides for name, cell in row.items()}
        return {"verdict": self.verdict, **named}


def verdict_journal(folder: Path, reviewer: str) -> Journal[Verdict]:
    return Journal(journal_path(folder / _FOLDER, reviewer), _COLUMNS, _parse)


def read_verdicts(folder: Path, rows: pd.DataFrame) -> pd.DataFrame:
    """first, second, same: the latest verdict, whoever gave it, on each pair that is in `rows`.

    `attrs["notes"]` tells of damaged lines and of verdicts whose rows cannot be found.
    """
    latest, notes = latest_verdicts(folder, rows)
    pairs = [
        (*pair, e.value.verdict == SAME) for pair, e in latest.items() if e.value.verdict != UNDO
    ]
    table = pd.DataFrame(pairs, columns=["first", "second", "same"])
    table = table.astype({"first": "str", "second": "str", "same": bool})
    table.attrs["notes"] = notes
    return table


def latest_verdicts(
    folder: Path, rows: pd.DataFrame
) -> tuple[dict[tuple[str, str], Entry[Verdict]], tuple[str, ...]]:
    """The last line about each pair of row ids (the lesser id first), and notes."""
    journals = [Journal(path, _COLUMNS, _parse) for path in journal_paths(folder / _FOLDER)]
    for journal in journals:
        journal.refresh()
    notes = [note for journal in journals for note in journal.notes]
    entries = sorted((e for journal in journals for e in journal.entries), key=lambda e: e.order)
    if not entries:
        return {}, tuple(notes)
    # Rows repeat, and a locator refuses to choose between copies: any copy will do here.
    distinct = ~rows.assign(title=rows["title"].map(fold)).duplicated(["doi", "title", "year"])
    exact, any_copy = Locator(rows), Locator(rows[distinct])
    latest, lost = {}, 0
    for entry in entries:
        sides = (entry.value.first, entry.value.second)
        first, second = sorted(exact.find(side) or any_copy.find(side) or "" for side in sides)
        if not first:
            lost += 1
        elif first != second:
            latest[first, second] = entry
    if lost:
        notes.append(
            f"Duplicate verdicts that name a record in no export: {lost:,}. "
            "They are kept, and apply again if the record returns."
        )
    return latest, tuple(notes)


def _parse(cells: Mapping[str, str]) -> Verdict:
    word = cells.get("verdict", "")
    if word.lower() not in _VERDICTS:
        raise ValueError(f'"{word}" is not a verdict. {suggest(word, _VERDICTS)}')
    first, second = ({n: cells.get(f"{side}_{n}", "") for n in NAMING_COLUMNS} for side in _SIDES)
    if not (any(first.values()) and any(second.values())):
        raise ValueError("it needs two records. Fill in first_id and second_id, or their DOIs.")
    return Verdict(first, second, word.lower())
