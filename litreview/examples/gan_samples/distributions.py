"""The five normal distributions on which Montevechi et al. (2022) try their test.

Their Table 1 gives covariances and correlations that contradict each other, so both are here.
`python distributions.py` writes the three samples of this folder. They are small, so the
tolerance must be wide:

    litreview validate gan-equivalence --real real.csv --simulated simulated.csv --tolerance 0.15
    litreview validate gan-equivalence --real real.csv --simulated uncorrelated.csv --tolerance 0.15
"""

from pathlib import Path

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

COVARIANCES: dict[str, ArrayLike] = {
    "normal": [[9]],
    "positive": [[9, 2.4], [2.4, 9]],
    "negative": [[9, -2.4], [-2.4, 9]],
    "uncorrelated": [[9, 0], [0, 9]],
    "trivariate": [[9, 7.65, 4.5], [7.65, 9, 3.6], [4.5, 3.6, 4]],
}
FROM_CORRELATIONS: dict[str, ArrayLike] = {
    **COVARIANCES,
    "positive": [[9, 7.2], [7.2, 9]],
    "negative": [[9, -7.2], [-7.2, 9]],
    "trivariate": [[9, 8.1, -4.2], [8.1, 9, -3.6], [-4.2, -3.6, 4]],
}


def draw(covariance: ArrayLike, rows: int, rng: np.random.Generator) -> pd.DataFrame:
    factor = np.linalg.cholesky(np.asarray(covariance, dtype=float))
    values = 100 + rng.standard_normal((rows, len(factor))) @ factor.T
    return pd.DataFrame(values).rename(columns=lambda place: f"x{place + 1}")


if __name__ == "__main__":
    generator = np.random.default_rng(0)
    shapes = {"real": "positive", "simulated": "positive", "uncorrelated": "uncorrelated"}
    for name, shape in shapes.items():
        sample = draw(FROM_CORRELATIONS[shape], 1500, generator).round(2)
        sample.to_csv(Path(__file__).with_name(f"{name}.csv"), index=False)
