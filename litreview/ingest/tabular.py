"""Records from a table: CSV, tab-delimited text or a worksheet."""

import re
from collections.abc import Iterable, Iterator, Mapping
from itertools import chain, islice

from litreview.files import restore_cell
from litreview.ingest import grid, limits
from litreview.ingest.alignment import Aligned, align
from litreview.ingest.entries import CUT_OFF, Entry, NotAnExport, Problem
from litreview.ingest.grid import Row
from litreview.ingest.headers import KNOWN, TITLES, Header, header_key, recognise
from litreview.ingest.references import regroup_scopus
from litreview.ingest.tidy import MISSING
from litreview.ingest.vocabulary import country_name
from litreview.ingest.workbook import read_sheets
from litreview.records import join, split

_SECTION = 2000  # rows aligned together
_EXCEL_SLACK = 8  # a cell read from CSV is cut at 32,759
_TOTAL = re.compile(r"(?:grand )?totals?:?|sum:?", re.I)
_ROW_NUMBER = re.compile(r"[\d.,]*")
_PUBMED_CITATION = re.compile(
    r";(?P<volume>[^():;.]+)?(?:\((?P<issue>[^()]+)\))?:(?P<pages>[^. ]+)"
)
_DATABASES = re.compile("Scopus|Web of Science|PubMed|IEEE|ACM|Embase|EBSCO|ProQuest|OpenAlex")
_OPENALEX_LISTS = ("index_keywords", "subjects", "affiliations", "countries")


def read_delimited(text: str, name: str, columns: Mapping[str, str]) -> Iterator[Entry | Problem]:
    separator = grid.sniff(text, lambda cells: _known_headers(cells, columns))
    first_line = text[:100_000].partition("\n")[0]
    if _known_headers(first_line.split(separator), columns) > 2:
        # An export that ends without a line end runs into the header of one pasted after it.
        text = re.sub(rf"(?<=[^\n]){re.escape(first_line)}\n", lambda m: f"\n{m[0]}", text)
    return _read_rows(grid.split_rows(text, separator), name, columns, separator)


def has_header(text: str, columns: Mapping[str, str]) -> bool:
    """Whether the text opens as a table does, whatever its cells quote further down."""
    lines = text.split("\n", grid.SAMPLE)[: grid.SAMPLE]
    return any(_known_headers(re.split("[,;\t|]", line), columns) > 1 for line in lines)


def read_workbook(data: bytes, name: str, columns: Mapping[str, str]) -> Iterator[Entry | Problem]:
    """The records of every sheet that has a title column."""
    sheets = dict(read_sheets(data, name))
    tables = {title: rows for title, rows in sheets.items() if _find_header(rows, columns)}
    if not tables:
        raise _no_title(name, next(iter(sheets.values()), []))
    for title, rows in sheets.items():
        if title in tables:
            yield from _read_rows(rows, name, columns, "")
        else:
            yield Problem(1, f'the sheet "{title}" has no title column, and is not read')


def _known_headers(cells: list[str], columns: Mapping[str, str]) -> int:
    """How many of the cells are headers that we know, given that one of them is the title's."""
    keys = {header_key(cell) for cell in cells[: limits.COLUMNS] if 0 < len(cell) < 100}
    if keys.isdisjoint(TITLES) and not (
        "title" in columns and header_key(columns["title"]) in keys
    ):
        return 0
    return len(keys & KNOWN | keys & {header_key(name) for name in columns.values()})


def _find_header(rows: list[Row], columns: Mapping[str, str]) -> tuple[int, Header] | None:
    counts = [_known_headers(row.cells, columns) for row in rows[: grid.SAMPLE]]
    if not any(counts):
        return None
    # A title row may read "Title: my search"; a table pasted further down may have more columns.
    start = next(i for i, count in enumerate(counts) if count >= min(max(counts), 2))
    header = recognise(rows[start].cells[: limits.COLUMNS], columns)
    return (start, header) if header else None


def _no_title(name: str, rows: list[Row]) -> NotAnExport:
    cells = max((row.cells for row in rows[:5]), key=len, default=[])
    seen = ", ".join(f'"{cell.strip()[:30]}"' for cell in cells[:8])
    return NotAnExport(
        f"{name} is not an export that litreview knows, nor a table with a title column: it "
        f"starts with {seen or 'nothing'}.\nExport the records as CSV, RIS or BibTeX. For a table "
        'of your own, name a column "Title", or say which holds the title in the column map.'
    )


def _read_rows(
    rows: Iterable[Row], name: str, columns: Mapping[str, str], separator: str
) -> Iterator[Entry | Problem]:
    rows = iter(rows)
    sample = list(islice(rows, grid.SAMPLE))
    if not (found := _find_header(sample, columns)):
        raise _no_title(name, sample)
    start, header = found
    for field, wanted in columns.items():
        if header.dialect.name == "table" and header_key(wanted) not in map(
            header_key, header.names
        ):
            yield Problem(sample[start].line, f'there is no column "{wanted}" for the {field}')
    for row in sample[:start]:
        if sum(bool(cell.strip()) for cell in row.cells) > max(len(header.names) / 2, 2):
            yield Problem(
                row.line, "a row above the header is not read. Move it below, if a record"
            )
    section: list[Row] = []
    for row in chain(sample[start + 1 :], rows):
        other = recognise(row.cells, columns) if _is_header(row, header, columns) else None
        if not other:
            section.append(row)
        if other or len(section) == _SECTION:
            yield from _read_section(section, header, separator)
            header, section = other or header, []
    yield from _read_section(section, header, separator)


def _read_section(rows: list[Row], header: Header, separator: str) -> Iterator[Entry | Problem]:
    alignments = align([row.cells for row in rows], header, separator)
    for row, aligned in zip(rows, alignments, strict=True):
        yield from _read_row(row, aligned, header, separator)


def _is_header(row: Row, current: Header, columns: Mapping[str, str]) -> bool:
    """Whether another export starts here."""
    filled = [cell for cell in row.cells if cell]
    if any(len(cell) > 100 for cell in filled):
        return False
    known = _known_headers(filled, columns)
    return known >= 3 or (known > 0 and [cell.strip() for cell in filled] == current.names)


def _read_row(
    row: Row, aligned: Aligned | None, header: Header, separator: str
) -> Iterator[Entry | Problem]:
    count, width = len(row.cells), len(header.names)
    first = next(cell.strip() for cell in row.cells if cell.strip())
    if _TOTAL.fullmatch(first) and all(map(_ROW_NUMBER.fullmatch, filter(first.__ne__, row.cells))):
        yield Problem(row.line, "a row of totals is not read")
        return
    unclosed = row.broken and any(
        cell.startswith('"') and cell.count('"') % 2 for cell in row.cells
    )
    if row.unfinished and (count < width or unclosed):
        yield Problem(row.line, CUT_OFF, lost=True)
        return
    if row.broken and count != width:
        text = "a quotation mark is out of place, so the record is left out. Mend this line"
        yield Problem(row.line, text, lost=True)
        return
    if aligned is None or (count == 1 and width > 2):
        text = f"{count} cells do not fit the {width} columns, so they are left out. Mend this line"
        yield Problem(row.line, text, lost=True)
        return
    cells, moved_at = aligned.cells, aligned.moved_at
    if moved_at:
        text = (
            f'the columns are shifted from about "{moved_at}" on, and were moved back. Check them'
        )
        yield Problem(row.line, text)
    elif unclosed:
        yield Problem(row.line, "a quotation mark is not closed. Check the record")
    elif count < width:
        yield Problem(row.line, "the row has fewer cells than the header. Check the record")
    if not separator and any(0 <= limits.EXCEL_CELL - len(cell) <= _EXCEL_SLACK for cell in cells):
        text = "Excel cut off a cell, and perhaps the rest of its row. Use the database's own file"
        yield Problem(row.line, text)
    yield Entry(row.line, header.dialect.name, _fields(cells, header))


def _fields(cells: list[str], header: Header) -> dict[str, str]:
    for place, rest in header.continued.items():
        cells[place] += "".join(restore_cell(cells[other]) for other in rest)
    fields = dict.fromkeys(header.places, "")
    for field, options in header.places.items():
        for places in options:
            texts = [
                text for p in places if (text := restore_cell(cells[p]).strip()) not in MISSING
            ]
            if texts:
                fields[field] = "; ".join(texts)
                break
    fields["database"] = fields.get("database") or header.dialect.database
    if _ROW_NUMBER.fullmatch(fields.get("id", "")):
        fields["id"] = ""  # every table counts from 1, and sorting it renumbers the rows
    _mend_dialect(fields, header.dialect.name)
    return fields


def _mend_dialect(fields: dict[str, str], dialect: str) -> None:
    """The few things that a table of column names cannot say."""
    if dialect == "litreview":
        fields["authors"] = fields.get("authors", "") + ";"  # marks the list as already split
    elif dialect == "scopus":
        fields["references"] = regroup_scopus(fields.get("references", ""))
    elif dialect == "zotero" and not _DATABASES.match(fields["database"]):
        fields["database"] = ""  # a web site from which one item was saved
    elif dialect == "pubmed-csv":
        if citation := _PUBMED_CITATION.search(fields.pop("citation", "").partition(" doi:")[0]):
            fields.update(citation.groupdict(""))
    elif dialect == "openalex-csv":
        for field in fields.keys() & _OPENALEX_LISTS:
            fields[field] = join(fields[field].split("|"))
    if countries := fields.pop("countries", ""):
        fields["affiliations"] = join(
            [*split(fields.get("affiliations", "")), *map(country_name, split(countries))]
        )
