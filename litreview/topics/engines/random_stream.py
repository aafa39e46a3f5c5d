"""The random numbers that gensim's LdaModel draws from `RandomState(seed)`, in compiled code.

numba has the same Mersenne Twister and normal variates as RandomState, one stream to a thread.
"""

import numpy as np

from litreview.topics.compiled import kernel
from litreview.topics.engines.interface import Floats

_SHAPE = 100
_TOPICS_REPORTED = 5


@kernel
def start_stream(seed: int) -> None:
    np.random.seed(seed)


@kernel
def draw_starts(matrix: Floats) -> None:
    """Fill a matrix as `gamma(100, 1 / 100)` does."""
    for row in range(matrix.shape[0]):
        for column in range(matrix.shape[1]):
            matrix[row, column] = _standard_gamma() / _SHAPE


@kernel
def skip_report(k: int) -> None:
    """After each update gensim picks five topics for its log, at random if there are more."""
    if k > _TOPICS_REPORTED:
        for _ in range(k):
            np.random.random()


@kernel
def _standard_gamma() -> float:
    """Marsaglia and Tsang's method, which RandomState uses and numba does not."""
    d = _SHAPE - 1 / 3
    while True:
        x = np.random.standard_normal()
        v = (1 + x / np.sqrt(9 * d)) ** 3
        if v > 0:
            u = np.random.random()
            if u < 1 - 0.0331 * x**4 or np.log(u) < x * x / 2 + d * (1 - v + np.log(v)):
                return d * v
