"""The same records come out after Excel or an editor has touched the file."""

import csv
import io

import openpyxl
import pytest

from litreview.errors import InputError


def rows_of(text):
    rows = list(csv.reader(io.StringIO(text), delimiter="\t" if "\t" in text else ","))
    rows = [row for row in rows if len(row) > 1]
    return [row[: len(rows[0])] for row in rows]


def saved(rows, separator=","):
    text = io.StringIO()
    csv.writer(text, delimiter=separator).writerows(rows)
    return text.getvalue()


def workbook(*sheets):
    book = openpyxl.Workbook()
    for rows in sheets:
        sheet = book.create_sheet()
        for row in rows:
            sheet.append([float(cell) if cell.isdigit() else cell for cell in row])
    book.save(data := io.BytesIO())
    return data.getvalue()


def test_any_encoding_and_line_end(read, exports, dialect):
    text = exports[dialect]
    expected = read(text).records
    for data in (
        text.encode("utf-8-sig"),
        text.replace("\n", "\r\n").encode("utf-16"),
        text.encode("utf-16-be"),
        text.replace("\n", "\r").encode("cp1252"),
    ):
        assert read(data).records.equals(expected)


def test_any_layout_of_a_table(read, exports, tabular):
    expected = read(exports[tabular]).records
    header, *body = rows = rows_of(exports[tabular])
    blank = [""] * len(header)
    for content in (
        saved(rows, ";"),
        saved(rows, "\t"),
        "sep=;\n" + saved(rows, ";"),
        saved(
            [["My search, May"], ["Title", "queues"], blank, header, body[0], blank, [], *body[1:]]
        ),
        saved([[name.upper() for name in header], *body]),
        saved([row[::-1] for row in rows]),
        saved([[f"{cell}.0" if cell.isdigit() else cell for cell in row] for row in rows]),
        workbook([["Notes"]], [["My search"], [], *rows]),
    ):
        assert read(content).records.equals(expected)


@pytest.mark.parametrize("trim", [False, True])
def test_an_export_pasted_after_itself(read, exports, papers, dialect, trim):
    text = "\ufeff" + exports[dialect]
    records = read((text.rstrip("\n") if trim else text) + text).records
    assert records["title"].tolist() == [paper[0] for paper in papers] * 2
    assert records["doi"].tolist() == [paper[2] for paper in papers] * 2
    assert records["id"].is_unique


@pytest.mark.parametrize(
    "names",
    [
        ("scopus", "ieee", "lens"),
        ("scopus-ris", "wos-bibtex", "pubmed", "wos-text", "wos-ris"),
        ("scopus-ris", "scopus", "wos-bibtex", "ieee", "pubmed", "wos-tab", "wos-text", "lens"),
        ("wos-tab", "scopus", "wos-ris"),
    ],
)
def test_different_exports_pasted_together(read, exports, papers, names):
    reading = read("\n".join(exports[name] for name in names))
    assert reading.files["dialect"][0] == "; ".join(names)
    assert reading.records["abstract"].tolist() == [paper[3] for paper in papers] * len(names)


def test_pasted_exports_may_differ_in_encoding(read, exports):
    records = read(exports["scopus"].encode() + exports["scopus"].encode("cp1252")).records
    assert set(records["authors"]) == {"Müller, A.B.; van Dam, K."}


@pytest.mark.parametrize("encodings", [("utf-8", "utf-16"), ("utf-16", "utf-8-sig", "utf-16")])
def test_pasted_exports_may_differ_in_the_width_of_a_letter(read, exports, papers, encodings):
    records = read(b"".join(exports["scopus"].encode(name) for name in encodings)).records
    assert records["title"].tolist() == [paper[0] for paper in papers] * len(encodings)


@pytest.mark.parametrize(
    ("above", "separator"), [("", ";"), ("sep=;\n", ";"), ("sep=,\n", ","), ("May,,\n\n", ",")]
)
def test_a_pasted_table_brings_its_own_separator_and_title(read, exports, papers, above, separator):
    rows = rows_of(exports["scopus"])
    reading = read(saved(rows) + above + saved(rows, separator))
    assert reading.records["title"].tolist() == [paper[0] for paper in papers] * 2
    assert reading.problems.empty


def test_lines_are_counted_across_formats(read):
    text = "TY  - JOUR\nTI  - A\nER  - \nTitle,Year,DOI\nB,2019,\nC,20x9,\n"
    assert read(text).problems["line"].tolist() == [6]


@pytest.mark.parametrize(
    "form",
    [
        "TY  - JOUR\nTI  - A\nAB  - By\n{}\nER  - \n",
        "@book{{a,\ntitle={{A}},\nabstract={{By {}}}\n}}",
    ],
)
def test_a_record_may_name_columns_without_becoming_a_table(read, form):
    words = "year, title, abstract, keywords"
    assert read(form.format(words)).records["abstract"].tolist() == [f"By {words}"]


def test_a_formula_at_the_start_of_a_line_is_no_bibtex(read):
    assert read("Title\n@SUM(A1)\nB\n").records["title"].tolist() == ["@SUM(A1)", "B"]


def test_lines_that_excel_took_for_single_cells(read, exports):
    text = exports["scopus"]
    wrapped = "".join('"' + line.replace('"', '""') + '";;\n' for line in text.splitlines())
    assert read(wrapped).records.equals(read(text).records)


@pytest.mark.parametrize("mark", ["", "\ufeff"])
def test_utf_8_that_excel_took_for_windows_1252(read, mark):
    text = "Title,Authors\nA queue’s café,Müller A.\n"
    reading = read((mark + text).encode().decode("cp1252"))
    assert reading.records.equals(read(text).records)
    assert "opened as Windows-1252" in reading.notes[0]
    assert read("Title\nSÃO JOÃO\n").records["title"][0] == "SÃO JOÃO"


def test_a_cell_of_megabytes(read, exports, dialect):
    long = " ".join(["x" * 100_000] * 20)
    records = read(exports[dialect].replace("Second study", long)).records
    assert records["title"].str.len().tolist()[1:] == [len(long), 11]


def test_a_cell_that_excel_cut_off_is_reported(read):
    reading = read(workbook([["Title", "Abstract"], ["A", "x" * 32_759], ["B", "x" * 32_000]]))
    assert reading.problems["line"].tolist() == [2]


@pytest.mark.parametrize("name", ["scopus-ris", "pubmed"])
def test_tags_that_a_word_processor_has_changed(read, exports, name):
    changed = exports[name].replace("TI  - ", "TI\xa0 – ")
    assert read(changed).records.equals(read(exports[name]).records)


def test_web_of_science_quotes_nothing(read):
    text = 'PT\tTI\tAB\nJ\t"Open\tThe "best" one\nJ\t"Whole"\tx\nJ\tShut"\ty\n'
    assert read(text).records["title"].tolist() == ['"Open', '"Whole"', 'Shut"']


def test_a_table_may_quote_another_format(read):
    records = read('Title,Year,Notes\nA,2019,"see\n@article{x, title={B}}\nTY  - JOUR"\n').records
    assert records["title"].tolist() == ["A"]


def test_a_guessed_encoding_is_reported_with_an_example(read):
    (problem,) = read("Title,Abstract\nA,b\nCafé,d\n".encode("cp1252")).problems.itertuples()
    assert problem.line == 3
    assert "Windows-1252" in problem.problem
    assert "Café" in problem.problem


@pytest.mark.parametrize(
    ("title", "encoding"),
    [
        ("Проверка модели", "cp1251"),
        ("模型验证方法", "gbk"),
        ("Modèle vérifié", "mac_roman"),
        ("A café’s queue", "gbk"),
    ],
)
def test_another_code_page_is_refused_and_not_garbled(read, title, encoding):
    with pytest.raises(InputError, match=r"line 2: the encoding is neither.*as UTF-8"):
        read(f"Title,Year\n{title},2019\n".encode(encoding))


def test_a_declared_encoding_is_obeyed(read):
    text = "% Encoding: cp1251\n@book{a, title={Проверка модели}}\n"
    assert read(text.encode("cp1251")).records["title"][0] == "Проверка модели"
