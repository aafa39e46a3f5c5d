"""Valid and faulty models, as generators of a real and a simulated sample."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray
from scipy import signal, special

Floats = NDArray[np.float64]
Samples = tuple[Floats, Floats]

ROWS = 100
SHARED_INPUTS = 0.7
"""The correlation within a pair that comes from having the same inputs."""


@dataclass(frozen=True)
class Case:
    kind: str
    draw: Callable[[Generator, bool, int], Samples]
    """Called with the generator, whether rows are paired, and the number of outputs."""


def normal(rng: Generator, paired: bool, outputs: int, rows: int = ROWS) -> Samples:
    real, noise = rng.normal(size=(2, rows, outputs))
    share = SHARED_INPUTS * paired
    return real, share * real + np.sqrt(1 - share**2) * noise


def skewed(rng: Generator, paired: bool, outputs: int, rows: int = ROWS) -> Samples:
    real, simulated = normal(rng, paired, outputs, rows)
    return np.exp(real), np.exp(simulated)


def skewed_small(rng: Generator, paired: bool, outputs: int) -> Samples:
    """Ten real rows against thirty: equal sizes would let the skewness cancel."""
    real, simulated = skewed(rng, paired, outputs, 30)
    return real[:10], simulated[: 10 if paired else 30]


def queues(
    loads: tuple[float, float], customers: tuple[int, int], warm_up: int = 3000
) -> Callable[[Generator, bool, int], Samples]:
    """Waits in two M/M/1 queues, by Lindley's recursion. Paired queues share their arrivals."""

    def draw(rng: Generator, paired: bool, outputs: int) -> Samples:
        shape = (2, warm_up + max(customers), outputs)
        gaps, services = rng.exponential(size=shape), rng.exponential(size=shape)
        gaps = gaps[[0, 0 if paired else 1]] / np.reshape(loads, (2, 1, 1))
        walks = np.cumsum(services - gaps, axis=1)
        waits = (walks - np.minimum(0, np.minimum.accumulate(walks, axis=1)))[:, warm_up:]
        return waits[0, : customers[0]], waits[1, : customers[1]]

    return draw


def autoregressive(noise: Floats, phi: float) -> Floats:
    """Standard normal noise as a stationary AR(1) series of the same variance."""
    shocks = np.concatenate([noise[:1], np.sqrt(1 - phi**2) * noise[1:]])
    return signal.lfilter([1], [1, -phi], shocks, axis=0)


def both_autoregressive(phi: float, rows: int) -> Callable[[Generator, bool, int], Samples]:
    def draw(rng: Generator, paired: bool, outputs: int) -> Samples:
        real, simulated = normal(rng, paired, outputs, rows)
        return autoregressive(real, phi), autoregressive(simulated, phi)

    return draw


def drift_under_noise(rng: Generator, paired: bool, outputs: int) -> Samples:
    slow = both_autoregressive(0.95, 500)(rng, paired, outputs)
    fast = normal(rng, paired, outputs, 500)
    return slow[0] / 2 + fast[0], slow[1] / 2 + fast[1]


def counts(rng: Generator, paired: bool, outputs: int) -> Samples:
    real, simulated = skewed(rng, paired, outputs, 40)
    return np.floor(real), np.floor(simulated)


def wrong(fault: Callable[[Floats], Floats]) -> Callable[[Generator, bool, int], Samples]:
    def draw(rng: Generator, paired: bool, outputs: int) -> Samples:
        real, simulated = normal(rng, paired, outputs)
        return real, fault(simulated)

    return draw


def lost_correlation(rng: Generator, paired: bool, outputs: int) -> Samples:
    real, simulated = normal(rng, paired, 2)
    return real @ np.array([[1, 0.8], [0, 0.6]]), simulated


def lost_dynamics(rng: Generator, paired: bool, outputs: int) -> Samples:
    real, simulated = normal(rng, paired, outputs)
    return autoregressive(real, 0.8), simulated


def _valid(draw: Callable[[Generator, bool, int], Samples]) -> Case:
    return Case("false_alarm", draw)


CASES = {
    "normal": _valid(normal),
    "skewed": _valid(skewed),
    "small": _valid(lambda rng, paired, outputs: normal(rng, paired, outputs, 10)),
    "skewed-small": _valid(skewed_small),
    "autocorrelated": _valid(queues((0.9, 0.9), (2000, 2000))),
    "mean": Case("power", wrong(lambda values: values + 0.5)),
    "spread": Case("power", wrong(lambda values: values * 1.5)),
    "shape": Case("power", wrong(lambda values: -special.log_ndtr(-values) - 1)),
    "correlation": Case("power", lost_correlation),
    "dynamics": Case("power", lost_dynamics),
}
"""What every technique faces. The wrong shape is exponential, with the right mean and variance."""

QUEUE = {"queue": Case("power", queues((0.7, 0.9), (12_000, 12_000)))}
"""For the techniques that allow for autocorrelation."""

HARD = {
    "autocorrelated-long": _valid(queues((0.9, 0.9), (12_000, 12_000))),
    "autocorrelated-short": _valid(queues((0.9, 0.9), (300, 300))),
    "autocorrelated-unequal": _valid(queues((0.9, 0.9), (300, 5000))),
    "autocorrelated-cold-start": _valid(queues((0.95, 0.95), (1000, 1000), warm_up=0)),
    "autocorrelated-weak": _valid(both_autoregressive(0.3, 30)),
    "autocorrelated-strong": _valid(both_autoregressive(0.9, 100)),
    "autocorrelated-noisy": _valid(drift_under_noise),
    "ties": _valid(counts),
    "five-outputs": _valid(lambda rng, paired, outputs: skewed(rng, paired, 5, 30)),
}
"""Further valid models, for auto."""
