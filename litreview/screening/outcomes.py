"""The outcome of each record: people's decisions first, then completeness, then the rules."""

from collections.abc import Collection, Iterator
from dataclasses import dataclass
from typing import NamedTuple

import pandas as pd

from litreview.identity import Locator
from litreview.records import join
from litreview.screening.agreement import measure_agreement
from litreview.screening.decisions import ABSTRACT, FULL_TEXT, INCLUDE, UNAVAILABLE, Decisions
from litreview.screening.settings import Screening
from litreview.screening.times import NEVER, format_time
from litreview.screening.votes import Consensus, Tally, consensus, list_conflicts, tally

BY_HAND = "By hand"
"""The `database` of a record that somebody added to the review."""
SEARCH, CITATIONS = "Search", "Citation searching"
NOT_RETRIEVED, NOT_SCREENED = "Full text not retrieved", "Not yet screened"


@dataclass(frozen=True)
class Outcomes:
    table: pd.DataFrame
    """id, status, decided_by, reviewers, stage, reason, criteria, matched, source.

    status is incomplete, excluded, awaiting, included or added; decided_by is rules, person or
    empty; source is `SEARCH`, `BY_HAND` or `CITATIONS`.
    """
    conflicts: pd.DataFrame
    agreement: pd.DataFrame
    unmatched: pd.DataFrame
    """The lines of decision files whose record is not in the review."""
    full_text: bool
    notes: tuple[str, ...]


class _Outcome(NamedTuple):
    status: str
    decided_by: str
    reviewers: str
    stage: str
    reason: str


def screen(
    records: pd.DataFrame,
    rules: pd.DataFrame,
    decisions: Decisions,
    screening: Screening,
    *,
    added: Collection[str] = (),
) -> Outcomes:
    """Give every unique record one status. `added` are the ids that came by other methods."""
    anything = decisions.votes or decisions.resolutions
    counted = tally(decisions, Locator(records if anything else records.iloc[:0]))
    table = decide(records, rules, counted, screening, added)
    titles = dict(zip(records["id"].tolist(), records["title"].tolist(), strict=True))
    conflicts = list_conflicts(counted, titles, screening.reviewers)
    unmatched = pd.DataFrame(
        [
            {"reviewer": vote.reviewer, "line": vote.line}
            | {"time": "" if vote.time == NEVER else format_time(vote.time)}
            | vote.value.cells()
            for vote in counted.unmatched
        ],
        columns=["reviewer", "line", "time", "decision", "stage", "id", "doi", "title", "year"],
    )
    notes = (*decisions.notes, *_notes(counted, conflicts, screening))
    return Outcomes(
        table, conflicts, measure_agreement(counted), unmatched, screening.full_text, notes
    )


def decide(
    records: pd.DataFrame,
    rules: pd.DataFrame,
    counted: Tally,
    screening: Screening,
    added: Collection[str] = (),
) -> pd.DataFrame:
    """`Outcomes.table` alone."""
    ids, added = records["id"].tolist(), set(added)
    rules = rules.set_index("id").loc[ids]
    by_hand = added_by_hand(records)
    facts = (by_hand, missing_fields(records, screening), rules["reason"].tolist())
    outcomes, sources = [], []
    for record, vouched, missing, objection in zip(ids, *facts, strict=True):
        unaided = _unaided(vouched, missing, objection, screening)
        outcome = _outcome(record, vouched, unaided, counted, screening)
        if record in added and outcome.status == "included":
            outcome = outcome._replace(status="added")
        outcomes.append(outcome)
        sources.append(SEARCH if record not in added else BY_HAND if vouched else CITATIONS)
    table = pd.DataFrame(outcomes, columns=_Outcome._fields, dtype="str")
    table.insert(0, "id", pd.array(ids, "str"))
    return table.assign(
        criteria=rules["criteria"].array,
        matched=rules["matched"].array,
        source=pd.array(sources, "str"),
    )


def added_by_hand(records: pd.DataFrame) -> list[bool]:
    """Whether somebody added each record, even if a search found it too."""
    return [BY_HAND in databases for databases in records["database"].tolist()]


def missing_fields(records: pd.DataFrame, screening: Screening) -> list[str]:
    """The first required field that each record lacks, or ""."""
    missing = pd.Series("", index=records.index)
    for name in reversed(screening.required):
        missing = missing.mask(records[name].astype("string").fillna("").str.strip() == "", name)
    return missing.tolist()


def _unaided(by_hand: bool, missing: str, objection: str, screening: Screening) -> _Outcome:
    """The outcome at the abstract stage of a record that no reviewer has looked at."""
    if by_hand:
        return _Outcome("included", "person", "", ABSTRACT, "")
    if missing:
        return _Outcome("incomplete", "rules", "", ABSTRACT, f"No {missing.replace('_', ' ')}")
    if screening.decided_by == "people":
        return _Outcome("awaiting", "", "", ABSTRACT, NOT_SCREENED)
    return _Outcome("excluded" if objection else "included", "rules", "", ABSTRACT, objection)


def _outcome(
    record: str, by_hand: bool, outcome: _Outcome, counted: Tally, screening: Screening
) -> _Outcome:
    first = consensus(counted, ABSTRACT, record, screening.reviewers)
    if first and (first.decision or not by_hand):
        outcome = _by_people(first, ABSTRACT)
    if screening.full_text and not (first and outcome.status == "excluded"):
        # A full text that somebody has read stays read when the rules change.
        if second := consensus(counted, FULL_TEXT, record, screening.reviewers):
            outcome = _by_people(second, FULL_TEXT)
        elif outcome.status == "included" and not by_hand:
            outcome = _Outcome("awaiting", "", "", FULL_TEXT, "Full text not yet assessed")
    return outcome


def _by_people(settled: Consensus, stage: str) -> _Outcome:
    reviewers = join(settled.reviewers)
    if not settled.decision:
        return _Outcome("awaiting", "", reviewers, stage, settled.reason)
    if settled.decision == INCLUDE:
        return _Outcome("included", "person", reviewers, stage, settled.reason)
    reason = NOT_RETRIEVED if settled.decision == UNAVAILABLE else settled.reason
    return _Outcome("excluded", "person", reviewers, stage, reason or "No reason given")


def _notes(counted: Tally, conflicts: pd.DataFrame, screening: Screening) -> Iterator[str]:
    if counted.unmatched:
        first = counted.unmatched[0]
        yield (
            f"Decisions that name no single record of the review: {len(counted.unmatched):,}, such "
            f"as line {first.line} of {first.reviewer}.csv. They are kept, and apply if it returns."
        )
    if unresolved := (conflicts["resolution"] == "").sum():
        yield f"Conflicts between reviewers: {unresolved:,}. Settle them with `litreview screen`."
    if counted.votes[FULL_TEXT] and not screening.full_text:
        yield "Full-text decisions exist and are not applied. Set full_text = true in [screening]."
