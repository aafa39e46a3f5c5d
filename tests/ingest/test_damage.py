"""One damaged record costs that record at most, and is reported with its file and line."""

import contextlib

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from litreview.errors import InputError


def test_a_cut_off_file_keeps_its_whole_records_and_says_so(read, exports, papers, dialect):
    text = exports[dialect]
    reading = read(text[: text.index("Third study") + 5])
    assert reading.records["title"].tolist()[:2] == [paper[0] for paper in papers[:2]]
    assert "cut off" in reading.notes[0]
    assert reading.notes[0].startswith("export.dat, line ")


@pytest.mark.parametrize(
    ("name", "old", "new", "line", "rows"),
    [
        ("scopus", "Second study", '"Second study', 3, [0, 1, 2]),
        ("ieee", "Second study,", '"Second, study,', 3, [0, 2]),
        ("wos-text", "002\nER\n", "002\n", 18, [0, 1, 2]),
        ("wos-ris", "002\nER  -\n", "002\n", 15, [0, 1, 2]),
        ("scopus-bibtex", "title={Second study}", "title=,Second study}", 18, [0, 2]),
        ("scopus-bibtex", "abstract={More", "abstract=,More", 18, [0, 1, 2]),
        ("endnote-xml", "Second study</style>", "Second study", 4, [0, 2]),
        ("openalex-json", '"Second study"', '"Second study', 2, [0, 2]),
        ("pubmed", "PMID- 2\n", "", 18, [0, 1, 2]),
    ],
)
def test_damage_stays_in_its_record(read, exports, name, old, new, line, rows):
    whole = read(exports[name]).records
    assert old in exports[name]
    reading = read(exports[name].replace(old, new))
    assert reading.records["row"].tolist() == rows
    assert reading.problems["line"].tolist() == [line]
    for place in (0, -1):
        assert reading.records.iloc[place].equals(whole.iloc[place])


@pytest.mark.parametrize("brace", ["{", "}"])
def test_a_lone_brace_in_an_abstract_loses_nothing(read, exports, brace):
    records = read(exports["scopus-bibtex"].replace("More tests", f"More{brace} tests")).records
    assert records["abstract"][1] == "More tests."
    assert records["database"].tolist() == ["Scopus"] * 3


@pytest.mark.parametrize(
    ("old", "new", "title"),
    [
        ("Second study", "Second, unquoted, study", "Second, unquoted, study"),
        ("Second study,2020,Queues", "Second study,2020,Queues,", "Second study"),
    ],
)
def test_shifted_cells_are_moved_back(read, exports, old, new, title):
    reading = read(exports["scopus"].replace(old, new))
    record = reading.records.iloc[1]
    assert record[["title", "year", "doi", "abstract", "database_ids"]].tolist() == [
        *(title, 2020, "10.5555/q.2", "More tests.", "scopus:2-s2.0-2")
    ]
    assert reading.problems["line"].tolist() == [3]
    assert "shifted" in reading.notes[0]


def test_stray_text_in_bibtex_costs_no_field(read, exports):
    reading = read(
        exports["scopus-bibtex"].replace("K.},\ntitle={Second", "K.}, oops\ntitle={Second")
    )
    assert reading.records.equals(read(exports["scopus-bibtex"]).records)
    assert reading.problems["line"].tolist() == [18]


def test_a_row_of_totals_is_no_record(read):
    reading = read("Authors,Title,Cited by\nLee A.,A,3\nTotal,Study of sums,4\nTotal,,7\n")
    assert reading.records["title"].tolist() == ["A", "Study of sums"]
    assert reading.problems["line"].tolist() == [4]


def test_a_missing_cell_is_noticed(read, exports):
    reading = read(exports["scopus"].replace("2020,Queues,7,", "2020,Queues,"))
    assert reading.records["doi"][1] == "10.5555/q.2"
    assert "shifted" in reading.notes[0]


def test_a_column_without_a_header_stays_out_of_the_fields(read):
    rows = "".join(f"T{n},grant,more money,Lee 1999,Article,2-s2.0-{n}\n" for n in range(3))
    records = read("Title,Funding,References,Document Type,EID\n" + rows).records
    assert set(records["references"]) == {"Lee 1999"}


def test_a_missing_end_of_file_mark_is_noticed(read, exports):
    reading = read(exports["wos-text"].removesuffix("EF"))
    assert len(reading.records) == 3
    assert "may be cut off" in reading.notes[0]


def test_values_that_cannot_be_read_are_reported(read):
    reading = read("Title,Year,Abstract\nA,19,x\nB,in press,y\n")
    assert reading.records["year"].isna().all()
    assert reading.problems["line"].tolist() == [2]


def test_xml_entities_are_not_expanded(read, exports):
    text = exports["endnote-xml"].replace("Second study", "&secret; &eacute; R&D")
    assert read(text).records["title"][1] == "&secret; é R&D"
    with pytest.raises(InputError, match="never expanded"):
        read(text.replace("<xml>", '<!DOCTYPE xml [<!ENTITY secret "boom">]><xml>'))


def test_bibtex_strings_cannot_multiply(read):
    doubling = "".join(f"@string{{s{n + 1} = s{n} # s{n} # s{n}}}\n" for n in range(40))
    reading = read('@string{s0 = "ha"}\n' + doubling + "@book{a, title={T}, abstract=s40}\n")
    assert len(reading.records["abstract"][0]) < 200_000


@given(st.binary(max_size=200), st.sampled_from([b"", b"PK\3\4", b"\xff\xfe", b"\xd0\xcf\x11\xe0"]))
def test_any_bytes_give_records_or_our_error(read, data, start):
    with contextlib.suppress(InputError):
        assert len(read(start + data).records) > 0


@settings(max_examples=8)
@given(
    place=st.floats(0, 1),
    removed=st.integers(0, 3),
    inserted=st.text(alphabet='"{}<>,;\t\n@\\&x', max_size=3),
)
def test_damage_inside_one_title_never_touches_the_other_records(
    read, exports, papers, dialect, place, removed, inserted
):
    at = int(place * 9)
    title = "Second study"[:at] + inserted + "Second study"[at + removed :]
    records = read(exports[dialect].replace("Second study", title)).records
    found = list(records[["title", "year", "doi", "abstract"]].itertuples(index=False))
    assert (found[0], found[-1]) == (papers[0], papers[2])


@settings(max_examples=8)
@given(start=st.floats(0, 1), length=st.integers(0, 300), noise=st.binary(max_size=6))
def test_a_mangled_export_gives_records_or_our_error(read, exports, dialect, start, length, noise):
    data = exports[dialect].encode()
    at = int(start * len(data))
    with contextlib.suppress(InputError):
        assert read(data[:at] + noise + data[at + length :]).records["id"].is_unique


def test_a_shift_that_leaves_the_row_its_width_is_noticed(read):
    reading = read("Title,Year,DOI,Link,Note\nA, and B,2019,10.5555/a,https://example.org\n")
    assert reading.records[["title", "year", "doi"]].iloc[0].tolist() == [
        "A, and B",
        2019,
        "10.5555/a",
    ]
    assert "shifted" in reading.notes[0]


def test_the_lines_of_a_damaged_cell_do_not_become_records(read):
    text = 'Abstract,Title,Year,Note\n"One\ntwo, three\nfour,A,2019\n"Six",B,2020,\n'
    reading = read(text)
    assert reading.records[["title", "row"]].to_numpy().tolist() == [["B", 1]]
    assert reading.problems["line"].tolist() == [2]


def test_lines_count_from_the_top_of_pasted_exports(read, exports):
    reading = read(exports["wos-ris"] + "@book{a,\ntitle={Cu")
    assert reading.problems["line"].tolist() == [exports["wos-ris"].count("\n") + 1]


def test_a_record_that_runs_on_in_the_line_of_another_is_reported(read):
    rows = [f"{name},2019,10.5555/{name},A journal" for name in "abc"]
    reading = read("Title,Year,DOI,Journal\n{}{}\n{}\n".format(*rows))
    assert reading.records[["row", "doi"]].to_numpy().tolist() == [
        [0, "10.5555/a"],
        [2, "10.5555/c"],
    ]
    assert "line 2: a second record on this line is left out" in reading.notes[0]


def test_bibtex_pasted_after_a_cut_costs_no_further_entry(read):
    reading = read("@book{a,\n title={A},\n abstract={Cut of@book{b,\n title={B}\n}\n")
    assert reading.records["title"].tolist() == ["A", "B"]
    assert reading.problems["line"].tolist() == [1]
