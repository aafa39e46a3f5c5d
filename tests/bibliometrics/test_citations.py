import pytest

from litreview.bibliometrics.citations import match_references
from litreview.records import make_table


def works(*references, own=()):
    rows = [{"id": f"c{n}", "references": text} for n, text in enumerate(references)]
    return match_references(make_table([*rows, *own])).works


@pytest.mark.parametrize(
    "references",
    [
        [
            "Ray RG, 2013, J QUEUES, V7, P12, DOI 10.5555/q.1",
            "RAY, RG, 2013, J QUEUES, V7, P12",
            "Ray Rita, 2013, QUEUES, DOI [10.5555/Q.1, 10.5555/q.1]",
            "Ray, R.G., Oz, B., Testing queue models (2013) J. Queues, 7 (1), pp. 12-24",
            "Ray R.G., Oz B., Testing queue models, Journal of Queues, 7, 1, pp. 12-24, (2013)",
            "Ray R., Testing Queue Models, (2013)",
            "Ray Jr., R.G., Testing queue models (2013) J. Queues",
            "Ray, Oz, Testing queue models (2013) J. Queues, 7, pp. 12-24",
        ],
        [
            "Ray R.G., 2013, TESTING QUEUE MOD",
            "Ray, R.G., (2013) Testing Queue Models: A Guide, , Leeds: A Press",
            "Ray R.G., Testing queue models, (2013)",
        ],
    ],
)
def test_one_work_in_every_style(references):
    assert works(*references)[["label", "citations"]].to_numpy().tolist() == [
        ["Ray 2013", len(references)]
    ]


@pytest.mark.parametrize(
    "references",
    [
        ["Ray R, 2013, J QUEUES, V7, P12", "Ray R, 2013, J QUEUES, V7, P120"],
        ["Ray R, 2013, JOURNAL OF QUEUES, V2", "Ray R, 2013, JOURNAL OF QUEUES, V26"],
        ["Ray R, 2013, THESIS", "Ray B, 2013, THESIS"],
        ["Ray R, 2013, Q, DOI 10.5555/a(70) 1", "Oz B, 2013, Q, DOI 10.5555/a(70) 2"],
        [f"Li Y, 2013, Q, V7, P1{doi}" for doi in ("", ", DOI 10.5555/a", ", DOI 10.5555/b")],
    ],
)
def test_different_works_stay_apart(references):
    assert works(*references)["citations"].tolist() == [1] * len(references)


def test_references_that_name_no_work_are_dropped_and_repeats_count_once():
    found = works("[Anonymous], 2005, THESIS; Ray R, 2013, BOOK; RAY R, 2013, BOOK")
    assert found["citations"].tolist() == [1]


def test_citations_of_the_reviews_own_records_are_found():
    ours = {"id": "ours", "title": "Queues", "authors": "Ray, R.", "year": 2013, "volume": "7"}
    ours |= {"pages": "12-24", "doi": "10.5555/q.1", "database_ids": "openalex:W1"}
    found = works("openalex:W1", "Ray R, 2013, J Q, V7, P12", "openalex:W2", own=[ours])
    assert found[["reference", "citations", "record"]].to_numpy().tolist() == [
        ["Ray 2013, Queues", 2, "ours"],
        ["openalex:W2", 1, ""],
    ]


def test_a_record_without_pages_is_found_by_its_title():
    ours = {"id": "ours", "title": "Queues", "authors": "Ray, R.", "year": 2013, "doi": "10.5555/q"}
    cited = ("Ray, R., Queues (2013) J. Q., 7, pp. 12-24", "Ray R, 2013, J Q, V7, P12")
    assert works(*cited, own=[ours])[["citations", "record"]].to_numpy().tolist() == [[2, "ours"]]
