"""Removing what publishers and databases add to a text: notices, headings, markup and links."""

import html
import re
import unicodedata

_YEAR = r"(?:19|20)\d\d\b"
_SIGN = r"(?:Â?[©ⓒⒸ]|&\s?copy;)"
_NOTICE = re.compile(
    rf"""
    (?=(?-i:[©ⓒⒸÂ&(ïcCPAT12\ufffd]))  # a notice's first letter, which spares most of the search
    (?: (?:crown\s+)?copyright:?\s*(?:[©ⓒⒸÂ&ï\ufffd]|\(c\)|{_YEAR})
      | (?:{_SIGN}|ï¿½|\ufffd)\s*{_YEAR}
      | (?<!\w){_SIGN}\s*(?:by\b|the\s+author|$|(?-i:[^\sa-z,.;)]))  # not "Arena© models"
      | \(c\)\s*(?:{_YEAR}[,.]?\s+(?:by\b|(?-i:[A-Z]))|the\s+author)
      | all\s+rights\s+reserved
      | (?:^|(?<=[.)]\s))
        (?: copyright\s+(?:by\b|is\s+held|held\b|(?-i:[A-Z]))
          | \(c\)\s*{_YEAR}
          | published\s+(?:(?:in\s+)?{_YEAR}\s+)?(?:by|under\s+licen[cs]e)\b
          | {_YEAR},?\s+(?:elsevier|springer|ieee|wiley|john\s+wiley|the\s+authors?)\b
          | this\s+(?:article\s+|paper\s+)?is\s+
            (?:an\s+open[- ]access\s+article|protected\s+by\s+copyright|not\s+subject\s+to\s+u\.?s)
        )
    )
    """,
    re.IGNORECASE | re.VERBOSE,
)
_NOTICE_LENGTH, _LICENCE_LENGTH = 400, 1000
"""A notice that starts this near the end of a text runs to the end."""

# A full stop after initials does not end a notice, unless prose follows at once.
_NOTICE_END = re.compile(r"(?<=\w\w\w)\.(?=\s*[A-Z])|\.(?=\s*[A-Z][a-z]*:?\s+[a-z]+\s+[a-z])|\n")

_HEADING_WORD = (
    r"(?:abstract|aims?|approach|background|conclusions?|context|design|discussion|findings"
    r"|implications|introduction|limitations|materials?|methodology|methods?|objectives?"
    r"|originality|practical|purpose|research|results?|settings?|significance|social|value)"
)
_HEADING = re.compile(
    rf"[.?!]\s*{_HEADING_WORD}(?:(?:\s?[/,&]\s?|\sand\s|\s){_HEADING_WORD}){{0,3}}(?:\s?:|\s[-–—]\s)",
    re.IGNORECASE,
)
_PLACEHOLDER = re.compile(r"\[no abstract available\]", re.IGNORECASE)
_ADDRESS = re.compile(r"://|www\.|10\.\d{4,9}/|@[\w-]+\.\w")
_INLINE_TAG = re.compile(r"</?(?:\w+:)?(?:sub|sup|inf|i|b|em|italic|bold|scp?)>", re.IGNORECASE)
_TAG = re.compile(r"""</?[a-z][\w:-]*(?:\s+[\w:-]+=(?:"[^"<]*"|'[^'<]*'))*\s*/?>""", re.IGNORECASE)
_LATEX = re.compile(r"\\(?:(?:usepackage|documentclass|begin|end)(?:\[\w*\])?\{\w*\}|[a-zA-Z]+)")
_INVISIBLE = re.compile("[\u00ad\u200b\ufeff™®]")


def clean(text: str) -> str:
    """The authors' own words. What is removed leaves a full stop, so no phrase spans the gap."""
    text = html.unescape(html.unescape(text))  # some exports escape twice
    text = _LATEX.sub(" ", _TAG.sub(" ", _INLINE_TAG.sub("", text)))
    text = _without_notices(_PLACEHOLDER.sub("", text))
    text = _HEADING.sub(". ", f".{text}")[1:]
    if _ADDRESS.search(text):
        text = " ".join("." if _ADDRESS.search(word) else word for word in text.split())
    return unicodedata.normalize("NFKC", _INVISIBLE.sub("", text))


def _without_notices(text: str) -> str:
    """Cut copyright notices, which mostly close an abstract but sometimes open it."""
    kept = []
    place = 0
    while notice := _NOTICE.search(text, place):
        kept.append(text[place : notice.start()])
        rest = text[notice.start() : notice.start() + _LICENCE_LENGTH + 1]
        near_end = len(rest) <= (_LICENCE_LENGTH if "Creative Commons" in rest else _NOTICE_LENGTH)
        follows_prose = any(len(part.split()) > 3 for part in kept)
        end = _NOTICE_END.search(text, notice.end(), notice.end() + _NOTICE_LENGTH)
        if near_end and (follows_prose or end is None):
            return " . ".join(kept)
        place = end.end() if end else notice.end()
    return " . ".join([*kept, text[place:]])
