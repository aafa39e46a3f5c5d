"""The measured false alarms and power of the runnable tests, from `scorecard.csv`."""

import csv
import math
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache
from importlib.resources import files

from litreview.catalogue.techniques import Condition, Fault

LEVEL = 0.05

_CONDITIONS: Mapping[str, Condition] = {
    "skewed": "skewed",
    "small": "small-n",
    "autocorrelated": "autocorrelated",
}
_FAULTS: tuple[Fault, ...] = ("mean", "spread", "shape", "correlation", "dynamics")


@dataclass(frozen=True)
class Score:
    """How often a test rejected a valid model (`false_alarm`) or a wrong one (`power`)."""

    case: str
    kind: str
    rate: float
    runs: int

    @property
    def condition(self) -> Condition | None:
        named = (name for word, name in _CONDITIONS.items() if word in self.case)
        return next(named, None) if self.kind == "false_alarm" else None

    @property
    def fault(self) -> Fault | None:
        named = (fault for fault in _FAULTS if fault in self.case)
        return next(named, None) if self.kind == "power" else None

    @property
    def fails(self) -> bool:
        """Whether false alarms are above 7%, and above the level by more than chance explains."""
        chance = 2 * math.sqrt(LEVEL * (1 - LEVEL) / self.runs)
        return self.kind == "false_alarm" and self.rate > max(0.07, LEVEL + chance)

    def __str__(self) -> str:
        measure = "false alarms" if self.kind == "false_alarm" else "power"
        return f"{self.rate:.1%} {measure} ({self.case}, {self.runs:,} runs)"


@cache
def load_scorecard() -> Mapping[str, tuple[Score, ...]]:
    """Each measured technique's scores, by id."""
    path = files("litreview.catalogue") / "scorecard.csv"
    text = path.read_text(encoding="utf-8-sig") if path.is_file() else ""
    scores: dict[str, tuple[Score, ...]] = {}
    for row in csv.DictReader(text.splitlines()):
        score = Score(row["case"], row["kind"], float(row["rate"]), int(row["runs"]))
        scores[row["technique"]] = (*scores.get(row["technique"], ()), score)
    return scores
