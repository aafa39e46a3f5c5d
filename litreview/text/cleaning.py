"""Removing what publishers and databases add to a text: notices, headings, markup and links."""

import html
import re
import unicodedata

_YEAR = r"(?:19|20)\d\d"
_NOTICE = re.compile(
    rf"""
      (?:(?:crown\s+)?copyright:?\s*)?[©ⓒⒸ]
    | (?:crown\s+)?copyright:?\s*(?:\(c\)|{_YEAR}\b)
    | \(c\)\s*(?:{_YEAR}\b|the\s+author)
    | (?:^|(?<=[.)]\s))copyright\s+(?:by\b|is\s+held|held\b|(?-i:[A-Z]))
    | (?:^|(?<=[.)]\s))published\s+(?:by|under\s+licen[cs]e)\b
    | (?:^|(?<=\.\s)){_YEAR},?\s+(?:elsevier|springer|ieee|wiley|john\s+wiley|the\s+authors?)\b
    | all\s+rights\s+reserved
    | this\s+(?:article\s+)?is\s+(?:an\s+open[- ]access\s+article|protected\s+by\s+copyright)
    """,
    re.IGNORECASE | re.VERBOSE,
)
_NOTICE_LENGTH = 400
"""A notice that starts this near the end of a text runs to the end."""

# A full stop after initials or "Ltd" does not end a notice, unless prose follows at once.
_NOTICE_END = re.compile(r"(?<=\w\w\w)\.(?=\s*[A-Z])|\.(?=\s*[A-Z][a-z]*:?\s+[a-z]+\s+[a-z])|\n")

_HEADING_WORD = (
    r"(?:abstract|aims?|approach|background|conclusions?|context|design|discussion|findings"
    r"|implications|introduction|limitations|materials?|methodology|methods?|objectives?"
    r"|originality|practical|purpose|research|results?|settings?|significance|social|value)"
)
_NOISE = re.compile(
    rf"""
      \[?no\s+abstract\s+available\]?
    | \b(?:https?://|www\.|doi:\s*|10\.\d{{4,9}}/)\S+
    | (?<![\w.+-])[\w.+-]+@[\w-]+\.[\w.]+
    | (?:^|(?<=[.?!]))\s*{_HEADING_WORD}(?:(?:\s*[/,&]\s*|\s+and\s+|\s){_HEADING_WORD}){{0,3}}
      \s*(?::|\s[-–—]\s)
    """,
    re.IGNORECASE | re.VERBOSE,
)
_INLINE_TAG = re.compile(r"</?(?:\w+:)?(?:sub|sup|inf|i|b|em|italic|bold|scp?)>", re.IGNORECASE)
_TAG = re.compile(r"""</?[a-z][\w:-]*(?:\s+[\w:-]+=(?:"[^"<]*"|'[^'<]*'))*\s*/?>""", re.IGNORECASE)
_LATEX = re.compile(r"\\(?:usepackage|documentclass|begin|end)(?:\[\w*\])?\{\w*\}|\\[a-zA-Z]+")
_INVISIBLE = re.compile("[\u00ad\u200b\ufeff™®]")


def clean(text: str) -> str:
    """The authors' own words. What is removed leaves a full stop, so no phrase spans the gap."""
    text = html.unescape(html.unescape(text))  # some exports escape twice
    text = _LATEX.sub(" ", _TAG.sub(" ", _INLINE_TAG.sub("", text)))
    text = _NOISE.sub(" . ", _without_notices(text))
    return unicodedata.normalize("NFKC", _INVISIBLE.sub("", text))


def _without_notices(text: str) -> str:
    """Cut copyright notices, which mostly close an abstract but sometimes open it."""
    kept = []
    place = 0
    while notice := _NOTICE.search(text, place):
        kept.append(text[place : notice.start()])
        follows_prose = any(len(part.split()) > 3 for part in kept)
        if follows_prose and len(text) - notice.start() <= _NOTICE_LENGTH:
            return " . ".join(kept)
        end = _NOTICE_END.search(text, notice.end(), notice.end() + _NOTICE_LENGTH)
        if end is None and len(text) - notice.start() <= _NOTICE_LENGTH:
            return " . ".join(kept)
        place = end.end() if end else notice.end()
    return " . ".join([*kept, text[place:]])
