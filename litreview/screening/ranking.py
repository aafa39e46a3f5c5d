"""Ordering unscreened records so that the relevant ones come first."""

from collections.abc import Mapping

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from sklearn.feature_extraction.text import TfidfVectorizer
from sklearn.svm import LinearSVC


class Ranker:
    """Scores records by a linear SVM on their words, starting from the criteria's scores."""

    def __init__(self, records: pd.DataFrame, prior_scores: ArrayLike | None = None) -> None:
        texts = records["title"] + " " + records["abstract"] + " record"
        self._features = TfidfVectorizer(ngram_range=(1, 2), sublinear_tf=True).fit_transform(texts)
        self._prior = np.zeros(len(records))
        if prior_scores is not None:
            self._prior += np.asarray(prior_scores, dtype=float)
        self._scores = self._prior

    def fit(self, labels: Mapping[int, bool]) -> None:
        """Learn from all decisions so far: each record's position, and whether it is relevant."""
        rows, relevant = list(labels), np.array(list(labels.values()), dtype=bool)
        if relevant.all() or not relevant.any():
            self._scores = self._prior
            return
        weight = {True: 9.8 * (~relevant).sum() / relevant.sum(), False: 1.0}
        model = LinearSVC(C=0.11, class_weight=weight, random_state=0)
        self._scores = model.fit(self._features[rows], relevant).decision_function(self._features)

    def scores(self) -> np.ndarray:
        """A score for each record, in the table's order: the higher, the likelier relevant."""
        return self._scores
