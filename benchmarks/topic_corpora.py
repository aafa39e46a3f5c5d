"""The corpora of the topic benchmarks: real ones from ../shared, and ones with planted topics."""

from functools import cache
from itertools import product
from pathlib import Path

import numpy as np
import pandas as pd

from litreview.dedupe.groups import find_duplicates
from litreview.ingest.read import read_exports
from litreview.records import make_table

DATA = Path(__file__).resolve().parents[2] / "shared" / "data"


@cache
def abstracts(*names: str) -> pd.DataFrame:
    """The unique records with an abstract in these files or folders of the shared data."""
    records = find_duplicates(read_exports([DATA / name for name in names]).records).records
    return records[records["abstract"] != ""].reset_index(drop=True)


def validation_abstracts() -> pd.DataFrame:
    """The first 300 by title of the simulation records with "valid" in the title."""
    records = abstracts("simulation")
    valid = records[records["title"].str.contains("valid", case=False)]
    return valid.sort_values("title", kind="stable").head(300).reset_index(drop=True)


def planted(k: int, seed: int) -> pd.DataFrame:
    """300 to 600 documents of about 125 words from k topics of uneven size.

    Every topic draws its words from one pool, so topics share words, and a fifth of each document
    comes from a background common to all. `seed` also draws the kind of corpus: the breadth of
    the pool, the topics and the background, whether frequencies are flat or follow Zipf's law, and
    how much documents mix topics.
    """
    random = np.random.default_rng([k, seed])
    syllables = ["".join(pair) for pair in product("bdfgkmnprtvz", "aiou")]
    words = np.array([f"{a}{b}x" for a, b in product(syllables, repeat=2)])
    breadth = random.integers(30, 200)
    pool = min(breadth * random.integers(4, 12), len(words) - 300)
    mixing = random.choice([0.05, 0.1, 0.2, 0.3])

    def distribution(columns: np.ndarray, size: int, steepness: float) -> np.ndarray:
        weights = np.zeros(len(words))
        weights[random.choice(columns, size, replace=False)] = (np.arange(size) + 2.0) ** -steepness
        return weights / weights.sum()

    steepness = random.choice([0, 0.5, 1])
    topics = np.array([distribution(300 + np.arange(pool), breadth, steepness) for _ in range(k)])
    background = distribution(np.arange(300), random.integers(50, 300), random.choice([0, 1]))
    prior = mixing * random.uniform(0.5, 1.5, k)
    rows = []
    for _ in range(random.integers(300, 601)):
        mixture = 0.8 * random.dirichlet(prior) @ topics + 0.2 * background
        text = random.choice(words, random.poisson(125), p=mixture)
        rows.append({"title": " ".join(text[:10]), "abstract": " ".join(text[10:])})
    return make_table(rows)


SUBJECTS = (
    "simulation/des-health-scopus-zotero.csv",
    "simulation/seaport-twins-wos.xls",
    "simulation/multi-agent-scopus.csv",
    "simulation/system-dynamics-wos.txt",
    "screening/Bannach-Brown_2019.csv",
    "screening/Cohen_2006_ADHD.csv",
    "screening/Cohen_2006_CalciumChannelBlockers.csv",
    "screening/Cohen_2006_NSAIDS.csv",
    "screening/Kitchenham_2010.csv",
    "scale/archaeology.zip",
)


def mixture(subjects: int, seed: int, each: int = 50) -> pd.DataFrame:
    """Real titles and abstracts, as many from each of several searches on unrelated subjects."""
    random = np.random.default_rng([subjects, seed])
    parts = []
    for name in random.choice(SUBJECTS, subjects, replace=False):
        records = _one_search(name)
        parts.append(records[records["abstract"] != ""].sample(each, random_state=random))
    mixed = pd.concat(parts).sample(frac=1, random_state=random)
    return make_table(mixed[["title", "abstract"]].to_dict("records"))


@cache
def _one_search(name: str) -> pd.DataFrame:
    return read_exports([DATA / name]).records
