import pytest

from litreview.text.corpus import build_corpus
from litreview.text.settings import Text
from litreview.topics.settings import Topics
from litreview.topics.sweep import run_sweep
from tests.planting import planted_records


@pytest.fixture(scope="session")
def records():
    return planted_records()


@pytest.fixture(scope="session")
def corpus(records):
    return build_corpus(records, Text(max_share=1))


@pytest.fixture(scope="session")
def settings():
    return Topics(k_range=(2, 8), seeds=4)


@pytest.fixture(scope="session")
def sweep(corpus, settings):
    return run_sweep(corpus, settings, jobs=1)
