from typing import Any, NamedTuple

import numpy as np
from scipy.sparse import csr_array

from litreview.topics.compiled import kernel
from litreview.topics.engines.interface import Checkpoint, Fit, Floats, rows_to_one, sparse_rows
from litreview.topics.lanes import LANES, larger, load, padded_zeros, spread, store, total
from litreview.topics.settings import Training


class _State(NamedTuple):
    assigned: Floats  # (document, word) pairs by topics
    doc_topic: Floats
    word_topic: Floats
    sizes: Floats  # one row
    alpha: Floats
    scratch: Floats


def fit(counts: csr_array, k: int, seed: int, training: Training, checkpoint: Checkpoint) -> Fit:
    documents, words = counts.shape
    rows = sparse_rows(counts)
    eta = training.eta or 0.05
    state = _State(
        padded_zeros(counts.nnz, k),
        padded_zeros(documents, k),
        padded_zeros(words, k),
        padded_zeros(1, k),
        padded_zeros(1, k),
        padded_zeros(2, k),
    )
    state.alpha[0, :k] = training.alpha or 0.2
    start = padded_zeros(words, k)
    start[:, :k] = np.random.default_rng(seed).random((words, k))
    mix = padded_zeros(documents, k)
    mix[:, :k] = np.random.default_rng(seed + 1).random((documents, k))
    _assign(state, rows, start, mix)
    for _ in range(training.iterations):
        checkpoint()
        state.sizes[0] = state.word_topic.sum(axis=0)
        _update(state, rows, eta, 1.0)
    return Fit(
        rows_to_one(state.word_topic[:, :k].T + eta),
        rows_to_one((state.doc_topic + state.alpha)[:, :k]),
    )


@kernel
def _assign(state: _State, rows: Any, phi: Floats, theta: Floats) -> None:
    offsets, words, counts = rows
    assigned, doc_topic, word_topic = state.assigned, state.doc_topic, state.word_topic
    width = assigned.shape[1]
    for d in range(len(doc_topic)):
        for n in range(offsets[d], offsets[d + 1]):
            w = words[n]
            sums = spread(0)
            for t in range(0, width, LANES):
                sums += load(phi, w, t) * load(theta, d, t)
            factor = counts[n] / total(sums)
            for t in range(0, width, LANES):
                new = load(phi, w, t) * load(theta, d, t) * factor
                store(assigned, n, t, new)
                store(word_topic, w, t, load(word_topic, w, t) + new)
                store(doc_topic, d, t, load(doc_topic, d, t) + new)


@kernel
def _update(state: _State, rows: Any, eta: float, own: float) -> None:
    offsets, words, counts = rows
    assigned, doc_topic, word_topic, sizes, alpha, scratch = state
    vocabulary, width = word_topic.shape
    for d in range(len(doc_topic)):
        for t in range(0, width, LANES):
            store(scratch, 0, t, 1 / (load(sizes, 0, t) + vocabulary * eta))
        # first pass: weights; second: apply
        for n in range(offsets[d], offsets[d + 1]):
            w = words[n]
            part = min(np.float32(own) / counts[n], np.float32(1))
            sums = spread(0)
            for t in range(0, width, LANES):
                mine = load(assigned, n, t) * part
                weights = (
                    (larger(load(word_topic, w, t) - mine, 0) + eta)
                    * (larger(load(doc_topic, d, t) - mine, 0) + load(alpha, 0, t))
                    * load(scratch, 0, t)
                )
                store(scratch, 1, t, weights)
                sums += weights
            factor = counts[n] / total(sums)
            for t in range(0, width, LANES):
                new = load(scratch, 1, t) * factor
                store(word_topic, w, t, load(word_topic, w, t) + (new - load(assigned, n, t)))
                store(assigned, n, t, new)
        for t in range(0, width, LANES):
            sums = spread(0)
            for n in range(offsets[d], offsets[d + 1]):
                sums += load(assigned, n, t)
            store(sizes, 0, t, load(sizes, 0, t) + (sums - load(doc_topic, d, t)))
            store(doc_topic, d, t, sums)
