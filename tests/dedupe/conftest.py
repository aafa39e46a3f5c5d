import pytest

from litreview.dedupe.groups import find_duplicates
from litreview.records import make_table

PAPER = {
    "title": "Checking queueing models of harbour traffic against radar tracks",
    "authors": "Okafor, N.; Lindqvist, P.",
    "year": 2015,
    "venue": "Journal of Harbour Modelling",
    "volume": "12",
    "issue": "3",
    "pages": "201-215",
}


@pytest.fixture(scope="session")
def table():
    """A record table of variations on one made-up paper, with the ids a, b, c, ..."""

    def build(*changes):
        return make_table(
            {"id": chr(ord("a") + row), "file": "export.csv", "row": row} | PAPER | change
            for row, change in enumerate(changes)
        )

    return build


@pytest.fixture(scope="session")
def outcome(table):
    """What becomes of two variations: joined, doubtful or apart."""

    def judge(first, second):
        found = find_duplicates(table(first, second))
        return (
            "joined" if len(found.records) == 1 else "doubtful" if len(found.doubtful) else "apart"
        )

    return judge
