"""Estimates with a standard error, from independent rows or from batches of a series."""

from dataclasses import dataclass

import numpy as np
from scipy import special

from litreview.validation.columns import Floats
from litreview.validation.comparison.dependence import (
    batches_of,
    correlation_time,
    variance_inflation,
)
from litreview.validation.finding import Effect

MEAN_DIFFERENCE = "simulated minus real mean"


@dataclass(frozen=True)
class Estimate:
    """A value whose error, divided by `error`, follows Student's t."""

    value: float
    error: float
    freedom: float

    def __sub__(self, other: "Estimate") -> "Estimate":
        """The difference of independent estimates, with Welch's degrees of freedom."""
        error = float(np.hypot(self.error, other.error))
        if not error:
            return Estimate(self.value - other.value, 0, self.freedom + other.freedom)
        shares = sum((side.error / error) ** 4 / side.freedom for side in (self, other))
        return Estimate(self.value - other.value, error, 1 / shares)

    def p_above(self, bound: float) -> float:
        """The p-value of the claim that the true value lies above a bound."""
        if not self.error:
            return float(self.value <= bound)
        return float(special.stdtr(self.freedom, (bound - self.value) / self.error))

    def p_beyond(self, margin: float = 0) -> float:
        """The two-sided p-value of the claim that the true size exceeds a margin."""
        size = Estimate(abs(self.value), self.error, self.freedom)
        return min(1.0, 2 * size.p_above(margin))

    def reach(self, alpha: float) -> float:
        """Half the width of the confidence interval."""
        return float(special.stdtrit(self.freedom, 1 - alpha / 2)) * self.error

    def effect(self, name: str, alpha: float) -> Effect:
        reach = self.reach(alpha)
        return Effect(name, self.value, self.value - reach, self.value + reach, 1 - alpha)

    def ratio(self, name: str, alpha: float) -> Effect:
        """The effect of an estimate that is the logarithm of a ratio."""
        log = self.effect(name, alpha)
        value, low, high = np.exp(np.clip(np.array([log.estimate, log.low, log.high]), -700, 700))
        return Effect(name, float(value), float(low), float(high), 1 - alpha)


def mean_of(values: Floats) -> Estimate:
    size = len(values)
    return Estimate(float(values.mean()), float(values.std(ddof=1)) / size**0.5, size - 1)


def series_mean(
    series: Floats, batches: int | None = None, memory: float | None = None
) -> Estimate:
    """The mean of a stationary series, with its error from batch means.

    Unless told, it takes 6 to 30 batches of about five correlation times. The error is widened
    for the correlation that remains between batches.
    """
    memory = memory or correlation_time([series])
    batches = batches or int(np.clip(len(series) / (5 * memory), 6, 30))
    length = max(1, len(series) // batches)
    means = batches_of(series, length)[-batches:].mean(axis=1)
    inflation = variance_inflation(memory, length, [len(means)])
    return Estimate(float(series.mean()), mean_of(means).error * inflation**0.5, len(means) - 1)
