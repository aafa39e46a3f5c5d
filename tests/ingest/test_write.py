import csv
import io

import pybtex.database
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from litreview.ingest.read import read_exports
from litreview.ingest.write import to_bibtex, write_records

SUFFIXES = pytest.mark.parametrize("suffix", [".csv", ".bib", ".ris"])
TEXT = st.lists(
    st.sampled_from([*"aB1 =+-@'\",;.{}\\%&$#_~é模\n<|", " and ", "ER  - ", "@book{", "Lee, A."]),
    max_size=8,
).map("".join)
HEADER = [
    *("title", "abstract", "authors", "venue", "keywords", "index keywords", "volume", "pages"),
    *("references", "affiliations", "document type", "summary", "language"),
]


def read_back(records, path):
    write_records(records, path)
    return read_exports([path]).records


def content(records):
    return records.drop(columns="file").to_dict("list")


@SUFFIXES
def test_real_records_read_back_the_same(shared, tmp_path, suffix):
    records = read_exports([shared / "data/dialects"]).records.groupby("file").head(8)
    records = records.assign(row=range(len(records)))
    assert content(read_back(records, tmp_path / f"out{suffix}")) == content(records)


@SUFFIXES
@settings(max_examples=20)
@given(cells=st.lists(TEXT, min_size=len(HEADER), max_size=len(HEADER)))
def test_any_text_reads_back_the_same(read, tmp_path_factory, suffix, cells):
    csv.writer(text := io.StringIO()).writerows(
        [[*HEADER, "year"], [f"{cells[0]}x", *cells[1:], "2019"]]
    )
    records = read(text.getvalue()).records
    path = tmp_path_factory.getbasetemp() / f"out{suffix}"
    assert content(read_back(records, path)) == content(records)


def test_formulas_stay_text(read, tmp_path):
    titles = ["=1+1", "+1", "-1", "@SUM(A1)"]
    records = read("Title,Year\n" + "".join(f"{title},2019\n" for title in titles)).records
    assert read_back(records, tmp_path / "out.csv")["title"].tolist() == titles
    with (tmp_path / "out.csv").open(encoding="utf-8-sig") as file:
        assert [row["title"] for row in csv.DictReader(file)] == ["'" + t for t in titles]


def test_long_reference_lists_fit_excel_and_read_back_whole(read, tmp_path):
    references = "; ".join(f"Lee A, 1999, P{n} - -" for n in range(5000))
    records = read(f'Title,References\nA,"{references}"\nB,Wu 2001\n').records
    assert content(read_back(records, tmp_path / "out.csv")) == content(records)
    with (tmp_path / "out.csv").open(encoding="utf-8-sig") as file:
        assert max(len(cell) for row in csv.reader(file) for cell in row) <= 32_767


def test_a_strict_parser_accepts_our_bibtex(read, exports):
    text = exports["scopus"].replace("Second study", "50% {open").replace("2020", "2019")
    entries = pybtex.database.parse_string(to_bibtex(read(text).records), "bibtex").entries
    assert list(entries) == ["muller2019", "muller2019-2", "muller2021"]
    second_author = entries["muller2021"].persons["author"][1]
    assert (second_author.prelast_names, second_author.last_names) == (["van"], ["Dam"])
