"""Choosing the number of topics."""

from dataclasses import dataclass

from litreview.topics.sweep import Sweep


@dataclass(frozen=True)
class Choice:
    k: int
    """The recommendation."""
    paper_k: int
    """The review's rule: the highest mean C_v."""
    low: int
    high: int
    """The plausible range, both ends included."""
    clear: bool
    reason: str


def choose_k(sweep: Sweep) -> Choice:
    coherence = sweep.table.groupby("k")["c_v"].mean()
    kinds = sweep.agreement.set_index("k")
    score = 2 * kinds["recurring"] - kinds.index
    k = int(score.idxmax())
    near = score.index[score >= score.max() - 1]
    low, high = int(near.min()), int(near.max())
    reason = f"At k = {k}, {kinds.at[k, 'recurring']:.1f} topics recur across seeds."
    return Choice(k, int(coherence.idxmax()), low, high, high - low <= 2, reason)
