"""Which records name which techniques."""

import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache

import pandas as pd

from litreview.catalogue.phrases import Phrases, plain
from litreview.catalogue.techniques import load_catalogue
from litreview.records import join

_PROSE = ("title", "abstract", "summary", "full_text")
_KEYWORDS = ("author_keywords", "index_keywords")

_SENTENCE_END = re.compile(r"(?<=[.?!;])\s+")
_CONTEXT = re.compile(r"\b(?:valid(?:at|it)\w*|verif\w+|v v|vv a|credib\w+|correctness)\b")


@dataclass(frozen=True)
class _Sense:
    technique: str | None
    """None for a look-alike, such as "contact tracing"."""
    needs_context: bool = False


def find_mentions(records: pd.DataFrame) -> pd.DataFrame:
    """One row for each record and technique that it names: `id`, `technique` and the `words`."""
    prose = [name for name in _PROSE if name in records]
    keywords = [name for name in _KEYWORDS if name in records]
    rows = []
    for record in records[["id", *prose, *keywords]].fillna("").to_dict("records"):
        passages = [part for name in prose for part in _SENTENCE_END.split(record[name])]
        passages += [part for name in keywords for part in record[name].split(";")]
        named: dict[str, dict[str, None]] = defaultdict(dict)
        for passage in passages:
            for technique, words in named_in(passage):
                named[technique][words] = None
        rows += [(record["id"], technique, join(words)) for technique, words in named.items()]
    return pd.DataFrame(rows, columns=["id", "technique", "words"], dtype="str")


def named_in(sentence: str) -> Iterator[tuple[str, str]]:
    """The techniques that a sentence or a keyword names, each with the words that name it."""
    text = plain(sentence)
    for found in _phrases().find(text):
        sense = found.meaning
        if sense.technique and (not sense.needs_context or _CONTEXT.search(text)):
            yield sense.technique, found.words


@cache
def _phrases() -> Phrases[_Sense]:
    senses: list[tuple[str, _Sense]] = []
    for technique in load_catalogue().values():
        senses += [(phrase, _Sense(technique.id)) for phrase in technique.mentions]
        senses += [(phrase, _Sense(technique.id, True)) for phrase in technique.mentions_in_context]
        senses += [(phrase, _Sense(None)) for phrase in technique.not_mentions]
    return Phrases(senses)
