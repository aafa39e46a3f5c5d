"""Reading a title, and telling how two titles are related."""

import html
import re
from dataclasses import dataclass
from enum import IntEnum

from rapidfuzz import fuzz
from rapidfuzz.distance import OSA, Indel

from litreview.records import fold


class Likeness(IntEnum):
    """How two titles are related, the closest last."""

    UNLIKE = 0
    UNKNOWN = 1  # one is missing, or they are in different languages
    SIMILAR = 2  # most words are shared, but some are changed
    SHORTENED = 3  # one lacks a subtitle, or is cut off
    SAME = 4  # but for case, accents, markup, spelling and typing errors


@dataclass(frozen=True, slots=True)
class Title:
    """A title without the additions that databases make to it."""

    versions: tuple[str, ...]  # folded: the title, then any other language or reading of it
    letters: str  # the first version without spaces
    part: str  # "2" for "Part II"
    notice: str  # "correction", "comment" or "reply" if it is about another paper
    generic: bool  # "Editorial": it does not name a work
    translated: bool


_GREEK = "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu".split()  # noqa: SIM905
_SPELLED = str.maketrans(
    {letter: f" {name} " for letter, name in zip("αβγδεζηθικλμ", _GREEK, strict=True)}
    | {"&": " and ", "ø": "o", "ł": "l", "đ": "d", "ı": "i", "æ": "ae", "œ": "oe"}
    | dict.fromkeys("™®©{}", "")
)
_MARKUP = re.compile(
    r"</?(?:i|b|u|em|strong|su[bp]|inf|sc|scp|span|p|br|italic|bold|tex|\w+:\w+)(?: [^<>]*)?/?>"
    r"|\\(?:text\w+|emph|math\w+)|\((?:r|tm)\)"
)
_LANGUAGE = (
    "chinese|croatian|czech|danish|dutch|english|finnish|french|german|greek|hebrew|hungarian|"
    "italian|japanese|korean|norwegian|persian|polish|portuguese|romanian|russian|serbian|slovak|"
    "slovene|spanish|swedish|turkish|ukrainian"
)
_FOREIGN = re.compile(rf"[\[(](?:article )?(?:in )?(?:{_LANGUAGE})(?:, \w+)*[\])]|^\[.*\]\W*$")
_ADDITION = re.compile(
    rf"[\[(](?:(?:article )?(?:in )?(?:{_LANGUAGE})(?:, \w+)*|review|\d+ refs?|abstract[^\])]*"
    r"|see comments?|letter|editorial|(?:structured|provisional) abstract|author's transl"
    r"|(?:erratum appears|published erratum|retracted article|retraction in|reprinted from).*"
    r"|withdrawn|conference abstract|\w* ?\w* ?\w* ?\w* ?no title \w+)[\])]"
    r"|^(?:retracted(?: article)?|withdrawn) ?:"
)
_BRACKETED = re.compile(r"(.{10,}?)[\s;.]*\[(.{10,})\]\W*")
_NUMERALS = {
    word: str(number)
    for words in (
        "i ii iii iv v vi vii viii ix x xi xii xiii xiv xv xvi xvii xviii xix xx",
        "one two three four five six seven eight nine ten",
        "first second third fourth fifth sixth seventh eighth ninth tenth",
    )
    for number, word in enumerate(words.split(), 1)
}
_PART = re.compile(r"\b(?:part|pt|teil|partie|parte) (\d+|[a-e]|" + "|".join(_NUMERALS) + r")\b")
_NUMBERED = re.compile(r"(?:[.:,–—-] ?| )([ivx]{1,4}|\d)(?:[.:] | [–—-] |\W*$)")
_NOTICES = {
    "reply": re.compile(
        r"^\W*(?:(?:the |an? )?authors?\W*s? |in |an? )?(?:repl(?:y|ies)|rejoinder)\b"
        r"|^\W*(?:authors?\W*s? |in |an? )?response(?: ?:| to (?:\W|comment|letter|the letter))"
        r"|[^\w\s] ?(?:(?:the |an? )?authors?\W*s? |in |an? )?(?:reply|response|rejoinder)\W*$"
        r"|\b(?:reply|rejoinder)(?: to\b|\W*$)"
    ),
    "correction": re.compile(
        r"\b(?:errat(?:um|a)|corrigend(?:um|a)|addendum|expression of concern)\b"
        r"|^\W*(?:author |publisher\W*s? |notice of )?(?:correction|retraction)s?"
        r"(?: note| notice)?(?: ?[^\w\s]| to\b|$)"
        r"|[^\w\s] ?(?:correction|retraction)\W*$|\((?:retraction of )?vol\.? \w+, (?:pg|art)"
    ),
    "comment": re.compile(
        r"^\W*(?:an? |some |invited |editorial )?(?:comments?|commentary|discussion)"
        r"(?: ?[^\w\s]| (?:on|of|to)\b)|^\W*re ?:|^\W*letter (?:to the editor|regarding)"
        r"|[^\w\s] ?(?:an? )?(?:comments?|commentary|discussion|closure)\W*$"
    ),
}
_SMALL_WORDS = frozenset(fold("a an and by for from in of on s the to with").split())
_GENERIC_WORDS = _SMALL_WORDS | frozenset(
    fold(
        """about abstract abstracts acknowledgement acknowledgements acknowledgments announcement
        announcements author authors back board book books brief call case chair chairs chief
        comment commentary comments committee conclusion conclusions conference contents
        correction corrections correspondence corrigendum cover discussion editor editorial
        editorials editors epilogue errata erratum foreword front general guest highlights index
        introduction issue keynote letter letters matter meeting message minitrack news note
        notes obituary oral overview panel papers poster posters preface presentations president
        proceedings program references rejoinder reply report research response review reviewers
        reviews section session special summary table this title untitled welcome"""
    ).split()
)
_OPPOSING = re.compile("^(?:non|un|in|im|ir|a|de|dis|anti|pre|post|re|sub|fe|wo|multi)")
_OPPOSITES = re.compile("hyper|hypo|inter|intra|micro|macro|endo|exo")


def read_title(text: str) -> Title:
    text = _MARKUP.sub("", html.unescape(text).lower()).translate(_SPELLED).strip()
    translated = bool(_FOREIGN.search(text))
    text = _ADDITION.sub(" ", text).strip()
    both = _BRACKETED.fullmatch(text) if "[" in text else None
    versions = tuple(filter(None, map(fold, (*both.groups(), text) if both else (text,))))
    main = versions[0] if versions else ""
    part = _PART.search(main) or _NUMBERED.search(text)
    return Title(
        versions=versions,
        letters=main.replace(" ", ""),
        part=_NUMERALS.get(part[1], part[1]) if part else "",
        notice=next((kind for kind, pattern in _NOTICES.items() if pattern.search(text)), ""),
        generic=all(word in _GENERIC_WORDS or word.isdigit() for word in main.split()),
        translated=translated or bool(both),
    )


def compare_titles(first: Title, second: Title) -> Likeness:
    if not (first.letters and second.letters):
        return Likeness.UNKNOWN
    if first.letters == second.letters:
        return Likeness.SAME
    likeness = max(_compare(one, other) for one in first.versions for other in second.versions)
    other_script = first.letters.isascii() != second.letters.isascii()
    if likeness is Likeness.UNLIKE and (first.translated or second.translated or other_script):
        return Likeness.UNKNOWN
    return likeness


def _compare(first: str, second: str) -> Likeness:
    short, long = sorted((first, second), key=lambda text: (len(text), text))
    if long.startswith(short) or long.endswith(" " + short):
        return Likeness.SAME if _only_spelling_differs(short, long) else Likeness.SHORTENED
    if fuzz.ratio(short, long, score_cutoff=75):
        return Likeness.SAME if _only_spelling_differs(short, long) else Likeness.SIMILAR
    if len(short) >= 20 and fuzz.token_set_ratio(short, long, score_cutoff=85):
        return Likeness.SIMILAR
    return Likeness.UNLIKE


def _only_spelling_differs(first: str, second: str) -> bool:
    """Whether each run of words that differs is a respelling, and not another word."""
    ones, others = (
        [_NUMERALS.get(word, word) for word in text.split()] for text in (first, second)
    )
    left = right = 0
    for block in Indel.opcodes(ones, others).as_matching_blocks():
        if not _respelt(ones[left : block.a], others[right : block.b]):
            return False
        left, right = block.a + block.size, block.b + block.size
    return True


def _respelt(ones: list[str], others: list[str]) -> bool:
    if "".join(ones) == "".join(others):
        return True
    if len(ones) == len(others) == 1 and min(len(ones[0]), len(others[0])) == 1:
        return False  # hepatitis A, hepatitis B
    one, other = ("".join(w for w in words if w not in _SMALL_WORDS) for words in (ones, others))
    if one == other:
        return True
    if (
        re.sub(r"\D", "", one) != re.sub(r"\D", "", other)
        or _OPPOSITES.findall(one) != _OPPOSITES.findall(other)
        or _OPPOSING.sub("", one) == other
        or _OPPOSING.sub("", other) == one
    ):
        return False
    length = max(len(one), len(other))
    return OSA.distance(one, other) <= (length >= 5) + length // 10
