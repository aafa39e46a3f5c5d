"""Choosing a reader by what a file holds, whatever its name."""

import re
from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace

from litreview.ingest.bibtex import read_bibtex
from litreview.ingest.decode import decode_and_report
from litreview.ingest.endnote import read_endnote_xml
from litreview.ingest.entries import Entry, NotAnExport, Problem
from litreview.ingest.openalex import read_openalex
from litreview.ingest.pubmed import read_pubmed
from litreview.ingest.ris import read_endnote_text, read_ris
from litreview.ingest.tabular import has_header, read_delimited, read_workbook
from litreview.ingest.workbook import is_workbook
from litreview.ingest.wos import read_wos

_READERS: dict[str, Callable[[str], Iterator[Entry | Problem]]] = {
    "wos": read_wos,
    "ris": read_ris,
    "pubmed": read_pubmed,
    "endnote": read_endnote_text,
    "bibtex": read_bibtex,
}
# The line with which a file or a record of each tagged format opens.
_OPENING = re.compile(
    r"\n(?:(?P<wos>FN [^\n]*\n+VR |PT [A-Z] *\n+[A-Z][A-Z\d] )"
    r"|(?P<pubmed>PMID- ?\d)"
    r"|(?P<endnote>%0 [A-Z])"
    r"|[ \t]*+(?:(?P<ris>TY {1,2}- )|(?P<bibtex>@[ \t]*[A-Za-z]+[ \t]*[{(])))"
)
_MARKUP = re.compile(r"\s*<[?!a-zA-Z]")
_JSON = re.compile(r'\s*(?:\[\s*)?\{\s*"')


def read_entries(data: bytes, name: str, columns: Mapping[str, str]) -> Iterator[Entry | Problem]:
    """The entries of one file, and the problems met in it, in the file's order."""
    if is_workbook(data):
        yield from read_workbook(data, name, columns)
        return
    text, problems = decode_and_report(data, name)
    yield from problems
    if not text or text.isspace():
        raise NotAnExport(f"{name} is empty. Export the search again, or remove the file.")
    opening = _OPENING.search("\n" + text[:100_000])
    if _MARKUP.match(text) and (not opening or "<record>" in text[: opening.start()]):
        yield from read_endnote_xml(text, name)
    elif _JSON.match(text):
        yield from read_openalex(text, name)
    elif opening and not has_header(text[: opening.start()], columns):
        yield from _read_tagged(text)
    else:
        yield from read_delimited(text, name, columns)


def _read_tagged(text: str) -> Iterator[Entry | Problem]:
    """Read each stretch in its own format, since exports pasted together may differ in it."""
    starts: list[tuple[int, str]] = []
    previous = 0
    for opening in _OPENING.finditer("\n" + text):
        kind, position = opening.lastgroup or "", opening.start()
        if not starts:
            starts.append((0, kind))
        elif kind != starts[-1][1]:
            # A note in an RIS record may quote the record's BibTeX.
            if starts[-1][1] == "ris" and "\nER " not in text[previous:position]:
                continue
            starts.append((position, kind))
        previous = position
    lines = 0
    ends = [start for start, _ in starts[1:]]
    for (start, kind), end in zip(starts, [*ends, len(text)], strict=True):
        for item in _READERS[kind](text[start:end]):
            yield replace(item, line=item.line + lines) if lines else item
        lines += text.count("\n", start, end)
