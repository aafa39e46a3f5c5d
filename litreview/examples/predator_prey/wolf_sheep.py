"""Wolves, sheep and grass on a wrapped grid, with the eight cases of Hu et al. (2024).

`python wolf_sheep.py` writes outputs.csv. scores.csv holds the paper's Table 2 for cases 1 to 6,
and published.csv its Tables 3 and 4 with the scores of cases 7 and 8. Its experts judged the
authors' runs, which are not published, and not these. The paper does not give the constants below.

    litreview validate credibility-weights --scores scores.csv --simulated outputs.csv \\
        --threshold 0.5
"""

from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd
from numpy.typing import NDArray

SIDE = 51
SHEEP, WOLVES = 100, 50
SHEEP_GAIN, WOLF_GAIN = 4, 20
CASES = {  # the chances in per cent that a wolf and a sheep breed, and the ticks that grass needs
    "case1": (4, 4, 40),
    "case2": (12, 4, 40),
    "case3": (4, 4, 100),
    "case4": (4, 8, 40),
    "case5": (12, 4, 100),
    "case6": (12, 8, 40),
    "case7": (6, 5, 80),
    "case8": (6, 3, 25),
}


@dataclass
class Herd:
    places: NDArray[np.complex128]
    headings: NDArray[np.float64]
    energy: NDArray[np.float64]

    @classmethod
    def scattered(cls, count: int, gain: int, rng: np.random.Generator) -> "Herd":
        places = SIDE * (rng.random(count) + 1j * rng.random(count))
        return cls(places, rng.uniform(0, 2 * np.pi, count), rng.uniform(0, 2 * gain, count))

    def wander(self, rng: np.random.Generator) -> None:
        """Turn by up to 50 degrees and take a step, in a new order: the first on a patch eats."""
        self.keep(rng.permutation(len(self.energy)))
        self.headings += np.radians(rng.triangular(-50, 0, 50, len(self.energy)))
        self.places += np.exp(1j * self.headings)
        self.energy -= 1

    def first_on_patches(self) -> tuple[NDArray[np.int64], NDArray[np.intp]]:
        columns, rows = (
            np.floor(x).astype(int) % SIDE for x in (self.places.real, self.places.imag)
        )
        return np.unique(columns * SIDE + rows, return_index=True)

    def starve_and_breed(self, per_cent: float, rng: np.random.Generator) -> None:
        alive = np.flatnonzero(self.energy >= 0)
        parents = alive[100 * rng.random(len(alive)) < per_cent]
        self.energy[parents] /= 2
        self.keep(np.concatenate([alive, parents]))
        self.headings[len(alive) :] = rng.uniform(0, 2 * np.pi, len(parents))

    def keep(self, which: NDArray[np.intp]) -> None:
        self.places, self.headings = self.places[which], self.headings[which]
        self.energy = self.energy[which]


def wolf_sheep(
    wolf_reproduce: float, sheep_reproduce: float, regrowth: int, seed: int, ticks: int = 500
) -> dict[str, list[int]]:
    rng = np.random.default_rng(seed)
    sheep, wolves = Herd.scattered(SHEEP, SHEEP_GAIN, rng), Herd.scattered(WOLVES, WOLF_GAIN, rng)
    bare_for = rng.integers(regrowth, size=SIDE**2) * rng.integers(2, size=SIDE**2)
    counts: dict[str, list[int]] = {"sheep": [], "wolves": []}
    for _ in range(ticks):
        counts["sheep"].append(len(sheep.energy))
        counts["wolves"].append(len(wolves.energy))
        sheep.wander(rng)
        grazed, grazers = sheep.first_on_patches()
        green = bare_for[grazed] <= 0
        sheep.energy[grazers[green]] += SHEEP_GAIN
        bare_for[grazed[green]] = regrowth
        wolves.wander(rng)
        hunted, hunters = wolves.first_on_patches()
        _, prey, fed = np.intersect1d(grazed, hunted, assume_unique=True, return_indices=True)
        sheep.energy[grazers[prey]] = -1
        wolves.energy[hunters[fed]] += WOLF_GAIN
        sheep.starve_and_breed(sheep_reproduce, rng)
        wolves.starve_and_breed(wolf_reproduce, rng)
        bare_for -= 1
    return counts


def outputs(replications: int = 5, every: int = 1) -> pd.DataFrame:
    """The mean counts of each case at every so many ticks."""
    runs = [
        pd.DataFrame(wolf_sheep(*inputs, seed)).rename_axis("time")[::every].assign(case=case)
        for case, inputs in CASES.items()
        for seed in range(replications)
    ]
    return pd.concat(runs).groupby(["case", "time"]).mean().reset_index()


if __name__ == "__main__":
    outputs(every=10).to_csv(Path(__file__).with_name("outputs.csv"), index=False)
