from itertools import combinations

import numpy as np
import pytest
from gensim.corpora import Dictionary
from gensim.models import CoherenceModel
from hypothesis import given
from hypothesis import strategies as st

from litreview.topics.coherence import score_topics

GENSIM_NAMES = {"c_v": "c_v", "c_npmi": "c_npmi", "c_uci": "c_uci", "c_umass": "u_mass"}


def score(documents, topics, **options):
    tokens = np.array([word for document in documents for word in document], np.int32)
    offsets = np.cumsum([0, *map(len, documents)])
    return score_topics(tokens, offsets, np.array(topics), **options)


@pytest.mark.parametrize("measure", GENSIM_NAMES)
def test_scores_equal_gensims_on_documents_of_every_awkward_length(measure):
    random = np.random.default_rng(0)
    odds = 1 / np.arange(1, 61)
    lengths = (0, 1, 9, 10, 11, 40, 109, 110, 111, 300, 250, 0, 5)
    documents = [random.choice(60, length, p=odds / odds.sum()) for length in lengths]
    topics = [
        random.choice(np.unique(np.concatenate(documents)), 8, replace=False) for _ in range(5)
    ]
    texts, words = ([list(map(str, row)) for row in rows] for rows in (documents, topics))
    oracle = CoherenceModel(
        topics=words,
        texts=texts,
        dictionary=Dictionary(texts),
        coherence=GENSIM_NAMES[measure],
        processes=1,
    )
    assert score(documents, topics)[measure] == pytest.approx(
        oracle.get_coherence_per_topic(), abs=1e-6
    )


@given(st.lists(st.lists(st.integers(0, 7), max_size=30), max_size=5))
def test_textbook_windows_equal_a_count_of_every_window(documents):
    documents = [[0, 1, 2], *documents]
    windows = [set(d[i : i + 10]) for d in documents for i in range(max(len(d) - 9, 1))]

    def share(*words):
        return np.mean([window >= set(words) for window in windows])

    pairs = combinations((0, 1, 2), 2)
    expected = np.mean([np.log((share(a, b) + 1e-12) / (share(a) * share(b))) for a, b in pairs])
    assert score(documents, [[0, 1, 2]], textbook=True)["c_uci"][0] == pytest.approx(expected)


def test_gensims_window_forgets_a_word_whose_second_copy_remains():
    # Two windows. Both hold 0, but gensim drops it from the second; only the second holds 1.
    documents = [[0, 0, 2, 2, 2, 2, 2, 2, 2, 2, 1]]
    assert score(documents, [[0, 1]], textbook=True)["c_uci"][0] == pytest.approx(0, abs=1e-9)
    assert score(documents, [[0, 1]])["c_uci"][0] == pytest.approx(np.log(1e-12 / 0.25))


@pytest.mark.parametrize("documents", [[[]], [[0, 1], []], [[0, 1, 2]] * 3, [[5]]])
@pytest.mark.parametrize("topic", [[0, 1, 2], [7, 8, 9], [0, 8, 1]])
def test_absent_and_ever_present_words_give_finite_scores(documents, topic):
    assert np.isfinite(list(score(documents, [topic]).values())).all()


def test_memory_does_not_grow_with_the_square_of_the_vocabulary():
    # A table of every pair would take eight terabytes.
    last = 10**6
    assert score([[0, last], [1, 2]], [[0, last]])["c_npmi"][0] == pytest.approx(1)
