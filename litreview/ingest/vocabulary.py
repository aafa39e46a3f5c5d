"""Each database's words for document types, source types and languages, in Scopus's."""

import re
from functools import lru_cache

from litreview.records import fold, join

# A record with several types takes the first here: "Journal Article; Review" is a review.
_DOCUMENT_TYPES = {
    "erratum": "erratum, published erratum, correction, correction addition, retraction, "
    "retraction of publication, retraction notice, correction erratum",
    "conference review": "conference review",
    "book review": "book review",
    "editorial": "editorial, editorial material",
    "letter": "letter, letter to editor",
    "note": "note, comment, discussion, news, news item",
    "review": "review, systematic review, meta analysis, review article",
    "short survey": "short survey",
    "data paper": "data paper",
    "conference paper": "conference paper, proceedings paper, inproceedings, conference, conf, "
    "cpaper, conferencepaper, conference proceedings, conference proceedings article, proceeding, "
    "proceedings article, ieee conferences, congress, paper conference, conference article",
    "book chapter": "book chapter, chapter, chap, incollection, inbook, booksection, book section, "
    "echap",
    "article": "article, journal article, journalarticle, jour, ejour, jfull, article in press, "
    "early access, ieee journals, ieee magazines, ieee early access articles, magazinearticle, "
    "magazine article, mgzn, electronic article, article journal, research article, inpr",
    "book": "book, edited book, monograph, ebook, edbook, proceedings",
    "thesis": "thesis, thes, phdthesis, mastersthesis, dissertation",
    "report": "report, rprt, techreport",
    "preprint": "preprint, posted content",
    "web page": "web page, webpage, elec, online",
    "": "gen, generic, misc, unknown, retracted, retracted publication, retracted article",
}
_SOURCE_TYPES = {
    "journal": "journal, j, journals",
    "conference proceeding": "conference proceeding, conference proceedings, conference, c, p",
    "book": "book, b, ebook platform",
    "book series": "book series, s",
}
_USUAL_SOURCE = {
    "conference paper": "conference proceeding",
    "conference review": "conference proceeding",
    "book": "book",
    "book chapter": "book",
    "report": "report",
}
_LANGUAGES = {
    "arabic": "ar, ara", "bulgarian": "bg, bul", "catalan": "ca, cat", "chinese": "zh, chi, zho",
    "croatian": "hr, hrv", "czech": "cs, cze, ces", "danish": "da, dan", "dutch": "nl, dut, nld",
    "english": "en, eng", "finnish": "fi, fin", "french": "fr, fre, fra", "german": "de, ger, deu",
    "greek": "el, gre, ell", "hebrew": "he, heb", "hindi": "hi, hin", "hungarian": "hu, hun",
    "indonesian": "id, ind", "italian": "it, ita", "japanese": "ja, jpn", "korean": "ko, kor",
    "lithuanian": "lt, lit", "malay": "ms, may, msa", "norwegian": "no, nb, nor",
    "persian": "fa, per, fas", "polish": "pl, pol", "portuguese": "pt, por",
    "romanian": "ro, rum, ron", "russian": "ru, rus", "serbian": "sr, srp",
    "slovak": "sk, slo, slk", "slovenian": "sl, slv", "spanish": "es, spa", "swedish": "sv, swe",
    "thai": "th, tha", "turkish": "tr, tur", "ukrainian": "uk, ukr", "vietnamese": "vi, vie",
    "": "und, undefined, unspecified",
}  # fmt: skip


def _inverted(table: dict[str, str]) -> dict[str, str]:
    return {word: name for name, words in table.items() for word in words.split(", ")}


_DOCUMENT_TYPE, _SOURCE_TYPE = _inverted(_DOCUMENT_TYPES), _inverted(_SOURCE_TYPES)
_LANGUAGE = _inverted(_LANGUAGES)


def is_document_type(text: str) -> bool:
    return any(fold(word) in _DOCUMENT_TYPE for word in text.split(";"))


def is_language(text: str) -> bool:
    return languages(text).partition(";")[0] in _LANGUAGES


@lru_cache(maxsize=1024)
def document_type(text: str) -> str:
    """The one type that describes a record best. A type that Scopus lacks keeps its own name."""
    words = [word for item in text.split(";") if (word := fold(item))]
    known = {_DOCUMENT_TYPE.get(word) for word in words}
    unknown = [word for word in words if word not in _DOCUMENT_TYPE]
    if "article" in known and "conference paper" in known:
        known.remove("conference paper")  # Web of Science: a journal's version of a talk
    return next((name for name in _DOCUMENT_TYPES if name and name in known), [*unknown, ""][0])


def source_type(text: str, doc_type: str) -> str:
    """The stated type of source, or else the one that the document type implies."""
    stated = fold(text)
    return _SOURCE_TYPE.get(stated, stated) or _USUAL_SOURCE.get(doc_type, "")


@lru_cache(maxsize=1024)
def languages(text: str) -> str:
    """English names in lower case, from names or ISO 639 codes such as "en-GB" and "ger"."""
    words = (word.strip() for word in re.split(r"[;,]", text.lower()))
    return join(dict.fromkeys(_LANGUAGE.get(re.split("[-_]", word)[0], word) for word in words))
