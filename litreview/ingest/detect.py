"""Choosing a reader by what a file holds, whatever its name."""

import re
from collections.abc import Iterator, Mapping

from litreview.ingest.bibtex import read_bibtex
from litreview.ingest.decode import decode_and_report
from litreview.ingest.entries import Entry, Problem
from litreview.ingest.tabular import read_delimited, read_workbook
from litreview.ingest.workbook import is_workbook
from litreview.ingest.wos import read_wos


def read_entries(data: bytes, name: str, columns: Mapping[str, str]) -> Iterator[Entry | Problem]:
    if is_workbook(data):
        yield from read_workbook(data, name, columns)
        return
    text, problems = decode_and_report(data, name)
    yield from problems
    if re.match(r"\s*(FN|PT) ", text):
        yield from read_wos(text)
    elif re.search(r"^\s*@\w+\s*[{(]", text[:20000], re.M):
        yield from read_bibtex(text)
    else:
        yield from read_delimited(text, name, columns)
