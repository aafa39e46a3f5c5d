import numpy as np
import pytest
from scipy.signal import lfilter


@pytest.fixture
def rng():
    return np.random.default_rng(2024)


@pytest.fixture
def series(rng):
    """series(rows, phi): a stationary AR(1) series of variance 1."""

    def draw(rows, phi):
        return lfilter([np.sqrt(1 - phi**2)], [1, -phi], rng.normal(size=rows + 300))[300:]

    return draw


@pytest.fixture
def queue(rng):
    """queue(customers, load): the waits of an M/M/1 queue that starts empty."""

    def draw(customers, load):
        walk = np.cumsum(rng.exponential(1, customers) - rng.exponential(1 / load, customers))
        return walk - np.minimum(0, np.minimum.accumulate(walk))

    return draw


@pytest.fixture
def pairs(rng):
    """pairs(rows): the outputs of a valid trace-driven model, correlated 0.7."""

    def draw(rows):
        return rng.multivariate_normal([10, 10], [[1, 0.7], [0.7, 1]], rows).T

    return draw


@pytest.fixture
def runs(series):
    """runs(count, phi): a table of trajectories that rise from 0 to 5 under AR(1) noise."""

    def draw(count, phi, steps=40):
        stock = [np.linspace(0, 5, steps) + series(steps, phi) for _ in range(count)]
        run, time = np.divmod(np.arange(count * steps), steps)
        return {"run": run, "time": time, "stock": np.concatenate(stock)}

    return draw
