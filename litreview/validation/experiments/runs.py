"""The runs of a design, as points by replications."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from litreview.errors import InputError, suggest
from litreview.validation.experiments.run import Run

Array = NDArray[Any]
Kind = Literal["number", "category", "series", "events"]


class TooFewRunsError(Exception):
    """So many runs failed that the analysis cannot be made."""


@dataclass(frozen=True)
class Runs:
    """Every point's runs, point by point."""

    runs: Sequence[Run]
    replications: int

    @property
    def failures(self) -> list[Run]:
        return [run for run in self.runs if run.failure]

    @property
    def finished(self) -> list[Run]:
        if finished := [run for run in self.runs if not run.failure]:
            return finished
        raise TooFewRunsError

    def kinds(self) -> dict[str, Kind]:
        """The kind of each output."""
        return {name: kind_of(value) for name, value in self.finished[0].outputs.items()}

    def select(self, wanted: Iterable[str], *kinds: Kind) -> list[str]:
        """The outputs that were asked for, or else all those of the given kinds."""
        known = self.kinds()
        needed = " or ".join(kinds)
        names = list(dict.fromkeys(wanted))
        for name in names:
            if name not in known:
                raise InputError(f'The model has no output "{name}". {suggest(name, known)}')
            if known[name] not in kinds:
                raise InputError(
                    f'Output "{name}" is of the kind {known[name]}, and this technique needs '
                    f"{needed}. Choose another output, or have the model return a summary of it."
                )
        if names := names or [name for name, kind in known.items() if kind in kinds]:
            return names
        listed = ", ".join(f"{name} ({kind})" for name, kind in known.items())
        raise InputError(f"This technique needs an output of the kind {needed}, not {listed}.")

    def matrix(self, output: str) -> Array:
        """A number, or a flag as 0 and 1, as points by replications; NaN where the run failed."""
        values = [np.nan if run.failure else run.outputs[output] for run in self.runs]
        return np.array(values, dtype=float).reshape(-1, self.replications)

    def whole(self, size: int = 1) -> Array:
        """Which groups of `size` consecutive points have no failed run."""
        failed = np.array([run.failure is not None for run in self.runs])
        return np.asarray(~failed.reshape(-1, size * self.replications).any(axis=1))


def kind_of(value: Any) -> Kind:
    if isinstance(value, list):
        return "events" if value and isinstance(value[0], dict) else "series"
    return "category" if isinstance(value, str | bool) else "number"


def tabulate(runs: Iterable[Run], *, series: bool = False) -> pd.DataFrame:
    """A row for each run: inputs, seed, outputs and failure. A series is `name[0]`, `name[1]`..."""
    rows = []
    for run in runs:
        row = {**run.inputs, "seed": run.seed}
        for name, value in run.outputs.items():
            label = f"{name} (output)" if name in row else name
            if not isinstance(value, list):
                row[label] = value
            elif series and kind_of(value) == "series":
                row.update({f"{label}[{step}]": number for step, number in enumerate(value)})
        rows.append({**row, "failure": run.failure or ""})
    table = pd.DataFrame(rows)
    return table[sorted(table.columns, key=lambda name: name == "failure")]
