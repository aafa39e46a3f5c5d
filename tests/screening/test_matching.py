from fnmatch import fnmatchcase

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from litreview.records import make_table
from litreview.screening.matching import WordIndex
from litreview.screening.query import And, InField, Near, Not, Or, Phrase, parse_query

FIELDS = ("title", "abstract", "author_keywords")


def meets(query, **record):
    index = WordIndex(make_table([record]), FIELDS, ["year"])
    return bool(index.match(parse_query(query)).records[0])


@pytest.mark.parametrize(
    ("query", "title", "expected"),
    [
        ("valid", "Validation", False),
        ("valid*", "VALIDATION", True),
        ("valid*", "invalid", False),
        ("*valid", "invalid", True),
        ("optimi?ation", "Optimisation", True),
        ("colo?r", "color", False),
        ("colo$r", "color", True),
        ('"agent based model*"', "Agent–based models", True),
        ("V&V", "On V & V", True),
        ("naive", "Naïve", True),
        ("naïve", "nai\u0308ve", True),
        ("verification", "Veriﬁcation", True),
        ("仿真", "系统仿真模型", True),
        ("модел*", "Модели", True),
        ("a NEAR/2 b", "a x y b", True),
        ("a NEAR/2 b", "b x y a", True),
        ("a NEAR/2 b", "a x y z b", False),
        ("a PRE/2 b", "b a", False),
        ("valid* NEAR/2 validation", "validation", False),
    ],
)
def test_words_match_whatever_their_case_accents_and_punctuation(query, title, expected):
    assert meets(query, title=title) is expected


def test_a_phrase_stays_within_a_field_and_a_keyword():
    assert not meets('"a b"', title="a", abstract="b")
    assert not meets("a NEAR/5 b", author_keywords="a; b")
    assert meets("a b year:200?", author_keywords="a; b", year=2004)
    assert not meets("2004", year=2004)


def test_a_match_knows_its_characters():
    record = {"title": "😀 Naïve (agent-based) models", "author_keywords": "x; Agent based"}
    index = WordIndex(make_table([record]), FIELDS)
    match = index.match(parse_query('"agent based"'))
    places = [index.characters(*run) for run in zip(match.first, match.last, strict=True)]
    assert [record[name][start:end] for name, start, end in places] == [
        "agent-based",
        "Agent based",
    ]


def runs(query, words):
    """Every (first, last) that a query matches in one passage, the slow and plain way."""
    match query:
        case Phrase(text):
            terms = text.split()
            starts = range(len(words) - len(terms) + 1)
            fits = (s for s in starts if all(map(fnmatchcase, words[s:], terms)))
            return {(start, start + len(terms) - 1) for start in fits}
        case Or(parts):
            return set().union(*(runs(part, words) for part in parts))
    pairs = [(x, y) for x in runs(query.left, words) for y in runs(query.right, words)]
    pairs += [] if query.ordered else [(y, x) for x, y in pairs]
    return {(x[0], y[1]) for x, y in pairs if 0 <= y[0] - x[1] - 1 <= query.distance}


def holds(query, record, fields=FIELDS):
    match query:
        case And(parts):
            return all(holds(part, record, fields) for part in parts)
        case Or(parts):
            return any(holds(part, record, fields) for part in parts)
        case Not(part):
            return not holds(part, record, fields)
        case InField(field, part):
            return holds(part, record, [field])
    passages = (passage for field in fields for passage in record[field].split(";"))
    return any(runs(query, passage.split()) for passage in passages)


texts = st.lists(st.sampled_from(["a", "ab", "b", "c"]), max_size=7).map(" ".join)
records = st.fixed_dictionaries(
    {
        "title": texts,
        "abstract": texts,
        "author_keywords": st.lists(texts, max_size=2).map("; ".join),
    }
)
placed = st.recursive(
    st.sampled_from(["a", "b", "c", "a*", "?b", "a b", "c a* c", "z"]).map(Phrase),
    lambda inner: (
        st.tuples(inner, inner).map(Or)
        | st.builds(Near, inner, inner, st.integers(0, 2), st.booleans())
    ),
    max_leaves=4,
)
queries = st.recursive(
    placed,
    lambda inner: (
        st.tuples(inner, inner).map(And)
        | st.tuples(inner, inner).map(Or)
        | inner.map(Not)
        | st.builds(InField, st.sampled_from(["title", "abstract"]), inner)
    ),
    max_leaves=3,
)


@settings(max_examples=80)
@given(st.lists(records, max_size=6), st.lists(queries, min_size=3, max_size=3))
def test_the_index_agrees_with_reading_each_record(rows, asked):
    index = WordIndex(make_table(rows), FIELDS)
    for query in asked:
        assert index.match(query).records.tolist() == [holds(query, row) for row in rows]
