"""From cleaned texts to a stream of terms: lemmas, stop words, the user's own words, phrases."""

import re
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, replace

import numpy as np

from litreview.text import stop_words
from litreview.text.cleaning import clean
from litreview.text.settings import Text
from litreview.text.stream import (
    GAP,
    Integers,
    Stream,
    find_collocations,
    find_run,
    join_runs,
    make_stream,
)
from litreview.text.words import (
    BREAK,
    common_plurals,
    is_word,
    lemma_key,
    singular,
    tokenise,
    usual_form,
)

_PHRASE_ROUNDS = (None, None, "of")
"""The link word of each round: "discrete event", "discrete event simulation", "length of stay"."""


@dataclass(frozen=True)
class Terms:
    """The tokens that are left, each with its document, and the name of every term."""

    documents: Integers
    terms: Integers
    names: dict[int, str]
    kept: Integers
    """The terms that the user asked to keep."""


def find_terms(documents: Iterable[list[str]], settings: Text) -> Terms:
    """The terms of documents that are each given as the texts of their fields."""
    plurals: set[str] = set()

    def read(texts: list[str]) -> list[str]:
        text = " . ".join(map(clean, texts))
        plurals.update(common_plurals(text) if settings.lemmas else ())
        return [*tokenise(text), BREAK]

    stream = make_stream(map(read, documents))
    keep = [words for entry in settings.keep if (words := _words_of(entry))]
    academic = (*sorted(stop_words.ACADEMIC), *stop_words.INDEXERS_TAGS)
    listed = (*settings.stop_words, *(academic if settings.academic_stop_words else ()))
    drop = [words for entry in listed if (words := _words_of(entry))]
    as_written = {words[0] for words in keep if len(words) == 1}
    attested = {form.replace("-", "") for form in stream.spellings}

    def key(word: str) -> str:
        if word in as_written or word in stop_words.ENGLISH or not is_word(word):
            return f"={word}"
        return lemma_key(word, attested) if settings.lemmas else word

    numbers: dict[str, int] = {}
    term_of_form = [numbers.setdefault(key(form), len(numbers)) for form in stream.spellings]
    stream = replace(stream, term_of_form=np.array(term_of_form, np.int32))

    def runs(entries: list[list[str]]) -> list[list[int]]:
        """The terms of each entry whose words all occur, the longest entry first."""
        keys = [list(map(key, words)) for words in sorted(entries, key=len, reverse=True)]
        return [[numbers[k] for k in run] for run in keys if all(k in numbers for k in run)]

    stream, kept = _join_listed(stream, runs(keep))
    stream, dropped = _join_listed(stream, runs(drop))
    dropped += [
        term
        for form, term in zip(stream.spellings, term_of_form, strict=False)
        if form in stop_words.ENGLISH or not is_word(form)
    ]
    unwanted = np.isin(stream.term_of_form, np.setdiff1d(dropped, kept))
    stream = replace(stream, term_of_form=np.where(unwanted, GAP, stream.term_of_form))
    closed = np.array(kept, int)
    for link in _PHRASE_ROUNDS if settings.phrases else ():
        stream = join_runs(stream, find_collocations(stream, closed, link), 3 if link else 2)

    terms = stream.terms
    names = _name_terms(stream, plurals - as_written)
    return Terms(stream.documents[terms != GAP], terms[terms != GAP], names, closed)


def _words_of(entry: str) -> list[str]:
    """The tokens of a user's word or phrase, which may be copied from tokens.txt."""
    return tokenise(re.sub(r"^\W+|\W+$", "", entry.replace("_", " ")))


def _join_listed(stream: Stream, runs: list[list[int]]) -> tuple[Stream, list[int]]:
    """Make one term of each run, and list those terms."""
    terms = []
    for run in runs:
        if len(run) == 1:
            terms.append(run[0])
        elif len(starts := find_run(stream, run)):
            stream = join_runs(stream, starts, len(run))
            terms.append(int(stream.term_of_form[-1]))
    return stream, terms


def _name_terms(stream: Stream, plurals: set[str]) -> dict[int, str]:
    """Name each term by a form that the authors use, or its singular."""
    counts = np.bincount(stream.forms, minlength=len(stream.spellings))
    forms: defaultdict[int, dict[str, int]] = defaultdict(dict)
    for spelling, term, count in zip(
        stream.spellings, stream.term_of_form.tolist(), counts.tolist(), strict=True
    ):
        if count and term != GAP:
            forms[term][spelling] = count
    names = {term: usual_form(counts) for term, counts in forms.items()}
    return {term: singular(name) if name in plurals else name for term, name in names.items()}
