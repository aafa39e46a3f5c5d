"""Which techniques a sentence names."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache

from litreview.catalogue.phrases import Phrases, plain
from litreview.catalogue.techniques import load_catalogue

_CONTEXT = re.compile(r"\b(?:valid(?:at|it)\w*|verif\w+|v v|vv a|credib\w+|correctness)\b")


@dataclass(frozen=True)
class _Sense:
    technique: str | None
    """None for a look-alike, such as "contact tracing"."""
    needs_context: bool = False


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
