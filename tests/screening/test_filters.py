import pytest

from litreview.records import make_table
from litreview.screening.filters import apply_filters
from litreview.screening.settings import Filters


@pytest.mark.parametrize(
    ("key", "wanted", "column", "cell", "kept"),
    [
        ("doc_types", "Article", "doc_type", "article", True),
        ("doc_types", "Proceedings Paper", "doc_type", "conference paper", True),
        ("doc_types", "review", "doc_type", "conference review", False),
        ("source_types", "Conference Proceedings", "source_type", "conference proceeding", True),
        ("source_types", "journal", "source_type", "trade journal", False),
        ("languages", "English", "language", "french; english", True),
        ("languages", "English", "language", "french", False),
        ("subjects", "computer science", "subjects", "Ecology; Computer Science, Theory", True),
        ("subjects", "computer science", "subjects", "Computer Vision; Soil Science", False),
        (
            "subjects",
            "Operations research and management",
            "subjects",
            "Operations Research & Management Science",
            True,
        ),
        ("subjects", "physics", "subjects", "Geophysics", False),
        ("subjects", "mathemat*", "subjects", "Mathematical Biology", True),
    ],
)
def test_names_match_across_vocabularies(key, wanted, column, cell, kept):
    removed = apply_filters(make_table([{column: cell}]), Filters(**{key: [wanted]})).reasons
    assert removed.empty is kept


def test_a_record_is_removed_once_by_the_first_filter_it_fails():
    years = [1999, 2000, 2010, 2011, None]
    rows = [{"id": f"r{year}", "year": year, "doc_type": "article"} for year in years]
    rows.append({"id": "both", "year": 1990, "doc_type": "note"})
    filters = Filters(first_year=2000, last_year=2010, doc_types=["article"])
    assert apply_filters(make_table(rows), filters).reasons.to_numpy().tolist() == [
        ["r1999", "Year: 1999"],
        ["r2011", "Year: 2011"],
        ["both", "Document type: note"],
    ]


def test_records_that_lack_the_field_are_kept_and_mentioned_once():
    records = make_table([{"file": "scopus.csv"}] * 2 + [{"file": "w.txt", "subjects": "Physics"}])
    filtered = apply_filters(records, Filters(subjects=["physics"]))
    assert filtered.reasons.empty
    (note,) = filtered.notes
    assert "2 of 3" in note
    assert "(scopus.csv)" in note


def test_entries_that_keep_nothing_share_one_note():
    (note,) = apply_filters(
        make_table([{"doc_type": "article"}]), Filters(doc_types=["artcle", "art"])
    ).notes
    assert note.endswith('"artcle" (did you mean "article"?), "art".')


def test_no_records_are_no_trouble():
    assert apply_filters(make_table([]), Filters(first_year=2000, subjects=["a"])).reasons.empty
