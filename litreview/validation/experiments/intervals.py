"""Means over replications, with their uncertainty."""

import math
from dataclasses import dataclass

import numpy as np
from scipy import stats

from litreview.validation.experiments.runs import Array


@dataclass(frozen=True)
class Estimate:
    """A mean and its standard error, which is 0 where nothing is random."""

    value: float
    error: float = 0.0
    freedom: int = 1

    def half_width(self, alpha: float) -> float:
        return self.error * float(stats.t.isf(alpha / 2, self.freedom)) if self.error else 0.0


def mean_of(values: Array) -> Estimate:
    """The mean of independent replications. A single one is taken as exact."""
    if len(values) == 1:
        return Estimate(float(values[0]))
    error = float(np.std(values, ddof=1)) / math.sqrt(len(values))
    return Estimate(float(np.mean(values)), error, len(values) - 1)
