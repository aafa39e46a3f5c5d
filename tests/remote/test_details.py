import pandas as pd

from litreview.records import make_table
from litreview.remote.details import fill_details, merge_details


def details(**abstracts):
    table = pd.DataFrame({"doi": list(abstracts), "abstract": abstracts.values()})
    return table.assign(cited_by=1, retracted="")


def test_chapters_do_not_get_their_books_abstract():
    records = make_table({"title": str(n), "doi": doi} for n, doi in enumerate("aab"))
    filled = fill_details(records, details(a="The book", b="The paper"))
    assert filled["abstract"].tolist() == ["", "", "The paper"]


def test_a_later_fetch_keeps_what_an_earlier_one_found():
    merged = merge_details(details(a="First", b="Second"), details(b="", c="Third"))
    assert merged["abstract"].tolist() == ["First", "Second", "Third"]
