"""Web of Science plain text: two-letter tags, records closed by ER and the file by EF."""

import re
from collections.abc import Iterator

from litreview.ingest.entries import CUT_OFF, Entry, Problem
from litreview.ingest.headers import WOS_TAGS

_FIELD_START = re.compile(r"\n(?=[^ \t\n])")
_TAG = re.compile(r"[A-Z][A-Z\d]")
_ONE_PER_LINE = frozenset(("AU", "AF", "CA", "GP", "CR"))
_TAGS = {field: tags.split(" | ") for field, tags in WOS_TAGS.items()}


def read_wos(text: str) -> Iterator[Entry | Problem]:
    tags: dict[str, str] = {}
    line, start, tag, unclosed_file = 1, 1, "", False
    for block in _FIELD_START.split(text):
        previous, tag = tag, block[:2]
        if block.startswith("EFFN "):  # files pasted together with no line end between
            tag = "FN"
        elif not _TAG.fullmatch(tag) or block[2:3].strip():
            if previous in tags:  # an editor took away the indent
                tags[previous] += f"\n{block}"
            elif block.strip():
                yield Problem(line, "text outside any record is not read")
            tag = previous
            line += block.count("\n") + 1
            continue
        if tags and (tag in ("PT", "FN", "EF") or (tag in tags and tag in ("AU", "TI"))):
            yield Problem(start, "the record is not closed by ER, so it may be incomplete")
            yield _entry(start, tags)
            tags = {}
        if tag == "ER":
            if tags:
                yield _entry(start, tags)
            tags = {}
        elif tag in ("FN", "VR", "EF"):
            unclosed_file = tag != "EF"
        else:
            start = start if tags else line
            tags[tag] = block[3:]
        line += block.count("\n") + 1
    if tags:
        yield Problem(start, CUT_OFF, lost=True)
    elif unclosed_file:
        yield Problem(
            line - 1, "the file does not end in EF, so it may be cut off. Check the count"
        )


def _entry(line: int, tags: dict[str, str]) -> Entry:
    fields = {"database": "Web of Science"}
    for field, choices in _TAGS.items():
        for tag in choices:
            if value := tags.get(tag, "").strip():
                if tag in _ONE_PER_LINE:
                    value = value.replace(";", ",")
                glue = "; " if tag in _ONE_PER_LINE or tag == "C1" else " "
                fields[field] = value.replace("\n   ", glue).replace("\n", glue)
                break
    return Entry(line, "wos-text", fields)
