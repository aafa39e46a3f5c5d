"""How well each entry of the catalogue matches some words: BM25 over weighted fields."""

import math
import re
from collections import Counter, defaultdict
from dataclasses import dataclass
from difflib import get_close_matches
from functools import cache, lru_cache
from itertools import pairwise

import snowballstemmer

from litreview.catalogue.phrases import plain
from litreview.catalogue.techniques import FAMILIES, Technique, load_catalogue
from litreview.catalogue.themes import THEMES

_SATURATION = 1.5  # BM25's k1
_LENGTH_WEIGHT = 0.3  # BM25's b; the entries are of much the same length

_STOP_WORDS = """
    a about after against all also am an and any anything are as at be because been before being
    best between both but by can could d did do does doing don done each for from get give good
    got had has have help how i if in into is it its just know like ll m make me might more most
    much must my need no not of on one only or other our out own please re really s should so some
    something such t than that the their them then there these they this those to too up us use
    used using ve very want was way we were what when where whether which while who why will with
    would yet you your actually doesn haven isn aren didn available
    approach data method methods model modeling modelling models real simulate simulated simulation
    simulations system technique techniques v
"""
_STOP = frozenset(_STOP_WORDS.split())
_VAGUE_WORDS = """
    analysis case change check compare day find hour keep look number output result run see show
    step take test time two value work
"""
"""Words that questions hold whatever they are about. They count for a third."""
_SYNONYMS = {
    "health": "healthcare hospital clinic patient patients medical",
    "manufacturing": "factory factories plant production assembly",
    "traffic": "road highway vehicle vehicles transport",
    "fault": "flaw flaws defect defects mistake mistakes",
    "parameter": "knob knobs",
}
_MEANING = {word: meaning for meaning, words in _SYNONYMS.items() for word in words.split()}
_AMERICAN = (
    (re.compile(r"(?<=\w{3})([iy])s(?=(e[drs]?|ing|ations?)$)"), r"\1z"),
    (re.compile(r"(?<=\w{3})our(?=(s|al)?$)"), "or"),
)
_stemmer = snowballstemmer.stemmer("english")


@dataclass(frozen=True)
class Match:
    strength: float
    words: tuple[str, ...]
    """The asker's words that matched, the most telling first."""


def search(text: str) -> dict[str, Match]:
    """The match of each technique that shares a word with `text`, by id."""
    index = _index()
    words = _words(text)
    gains: dict[str, dict[str, float]] = defaultdict(dict)
    vague = set(map(_stem, _VAGUE_WORDS.split()))
    for stem, word in {_known_stem(word): word for word in words}.items():
        for technique, gain in index.get(stem, {}).items():
            gains[technique][word] = gain / 3 if stem in vague else gain
    for pair in set(_pairs(words)):
        for technique, gain in index.get(pair, {}).items():
            gains[technique][pair] = gain / 2
    return {
        technique: Match(
            sum(by_word.values()),
            tuple(sorted(filter(words.__contains__, by_word), key=lambda word: -by_word[word])),
        )
        for technique, by_word in gains.items()
    }


def _known_stem(word: str) -> str:
    """The word's stem; for a long word that the catalogue lacks, that of its likely spelling."""
    stem = _stem(word)
    if stem in _index() or len(stem) < 6:
        return stem
    alike = [known for known in _index() if known[0] == stem[0] and " " not in known]
    return next(iter(get_close_matches(stem, alike, n=1, cutoff=0.87)), stem)


@cache
def _index() -> dict[str, dict[str, float]]:
    """What each stem, or pair of stems, adds to each technique's strength."""
    counts = {name: _weighted_counts(technique) for name, technique in load_catalogue().items()}
    mean_length = sum(sum(count.values()) for count in counts.values()) / len(counts)
    holders = Counter(stem for count in counts.values() for stem in count)
    index: dict[str, dict[str, float]] = defaultdict(dict)
    for name, count in counts.items():
        length = 1 - _LENGTH_WEIGHT + _LENGTH_WEIGHT * sum(count.values()) / mean_length
        for stem, weight in count.items():
            rarity = math.log(1 + (len(counts) - holders[stem] + 0.5) / (holders[stem] + 0.5))
            index[stem][name] = rarity * weight / (weight + _SATURATION * length)
    return dict(index)


def _weighted_counts(technique: Technique) -> dict[str, float]:
    themes = [theme.label for theme in THEMES if theme.number in technique.themes]
    fields = (
        (4.0, [technique.name]),
        (3.0, [*technique.terms, technique.table_1]),
        (1.0, [technique.summary, FAMILIES[technique.family]]),
        (0.2, [*technique.assumptions, *technique.pitfalls, *technique.checklist, *themes]),
    )
    counts: dict[str, float] = defaultdict(float)
    for weight, texts in fields:
        for text in texts:
            words = _words(text)
            is_term = weight > 1
            for word in words:  # one word of a longer term is weaker evidence than the term
                counts[_stem(word)] += weight / math.sqrt(len(words)) if is_term else weight
            for pair in _pairs(words) if is_term else ():
                counts[pair] += weight
    return counts


def _words(text: str) -> list[str]:
    return [word for word in plain(text).split() if word not in _STOP]


def _pairs(words: list[str]) -> list[str]:
    return [f"{_stem(first)} {_stem(second)}" for first, second in pairwise(words)]


@lru_cache(maxsize=10_000)
def _stem(word: str) -> str:
    word = _MEANING.get(word, word)
    for british, american in _AMERICAN:
        word = british.sub(american, word)
    return str(_stemmer.stemWord(word))
