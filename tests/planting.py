"""Small corpora whose topics are known."""

import numpy as np

from litreview.records import make_table

SUBJECTS = {
    "smart port": "port berth crane ship container quay vessel cargo harbour tug dock freight",
    "emergency department": "emergency patient nurse ward triage bed doctor clinic surgery "
    "ambulance drug therapy",
    "crop yield": "crop soil wheat harvest rain seed farm root maize leaf plough orchard",
    "Monte Carlo": "carlo variance sample bootstrap estimator bias quantile median prior "
    "likelihood residual outlier",
}
COMMON = "system process design method theory level"


def planted_records(each=(24, 20, 16, 12), length=40):
    """Records of up to four subjects, shuffled. An id starts with its subject's number."""
    random = np.random.default_rng(0)
    rows = []
    for number, (count, (name, words)) in enumerate(zip(each, SUBJECTS.items(), strict=False)):
        odds = np.r_[1 / np.arange(2, 14), np.full(6, 0.08)]
        for n in range(count):
            text = random.choice(f"{words} {COMMON}".split(), length, p=odds / odds.sum())
            rows.append(
                {
                    "id": f"{number}-{n}",
                    "title": ", ".join(text[:8]),
                    "abstract": f"On {name}: {', '.join(text[8:])}",
                    "author_keywords": f"{name.title()}; Simulation",
                    "year": 2000 + n % 3,
                    "cited_by": 80 if number == 3 else 2,
                }
            )
    return make_table(rows[n] for n in random.permutation(len(rows)))
