"""Crossref: what a publisher has deposited about one DOI."""

import html
import re
from typing import Any
from urllib.parse import quote

from litreview.remote.service import Service

ADDRESS = "https://api.crossref.org"

# Only JATS's own tags go: a bare "<", as in "a<b", is text.
_HEADING = re.compile(r"<(?:jats:)?title>\s*(?:abstract|summary)\W*</(?:jats:)?title>", re.I)
_INLINE = re.compile(r"</?(?:jats:)?(?:italic|bold|sub|sup|sc|underline|monospace|i|b|em)>")
_BLOCK = re.compile(r"</?(?:(?:jats|mml):[\w-]+|p|sec|title|br)(?:\s+[\w:-]+=\"[^\"]*\")*\s*/?>")


def look_up(crossref: Service, doi: str) -> dict[str, Any] | None:
    """The abstract, citation count and retraction flag of a DOI, if Crossref knows it."""
    answer = crossref.get(f"/works/{quote(doi, safe='')}", {}, holding="message")
    if answer is None or not isinstance(work := answer["message"], dict):
        return None
    notices = {notice.get("type") for notice in work.get("updated-by") or ()}
    return {
        "abstract": jats_to_text(work.get("abstract") or ""),
        "cited_by": work.get("is-referenced-by-count"),
        "retracted": "yes" if "retraction" in notices else "",
    }


def jats_to_text(fragment: str) -> str:
    text = _BLOCK.sub(" ", _INLINE.sub("", _HEADING.sub("", fragment)))
    return " ".join(html.unescape(text).split())
