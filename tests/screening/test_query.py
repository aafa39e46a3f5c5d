import contextlib

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pydantic import ValidationError

from litreview.errors import InputError
from litreview.screening.query import (
    FIELDS,
    And,
    InField,
    Near,
    Not,
    Or,
    Phrase,
    parse_query,
)
from litreview.screening.settings import Filters, Screening

a, b, c = Phrase("a"), Phrase("b"), Phrase("c")


def format_query(query):
    """Text that `parse_query` reads back as the same tree."""
    match query:
        case Phrase(text):
            return f'"{text}"'
        case And(parts) | Or(parts):
            operator = " AND " if isinstance(query, And) else " OR "
            return f"({operator.join(map(format_query, parts))})"
        case Not(part):
            return f"(NOT {format_query(part)})"
        case Near(left, right, distance, ordered):
            operator = "PRE" if ordered else "NEAR"
            return f"({format_query(left)} {operator}/{distance} {format_query(right)})"
        case InField(field, part):
            return f"{field}:({format_query(part)})"


@pytest.mark.parametrize(
    ("text", "tree"),
    [
        ("a b", And((a, b))),
        ("a and b AND c", And((a, b, c))),
        ("a OR\n(b AND c)", Or((a, And((b, c))))),
        ("a NOT b", And((a, Not(b)))),
        ("a AND NOT b", And((a, Not(b)))),
        ("NOT a OR b", Or((Not(a), b))),
        ("NOT(a)AND(b)", And((Not(a), b))),
        ("a NEAR/2 b OR c", Or((Near(a, b, 2), c))),
        ("NOT a near/0 b", Not(Near(a, b, 0))),
        ("a NEAR b", Near(a, b, 15)),
        ("a near b", And((a, Phrase("near"), b))),
        ("a W/3 b PRE/1 c", Near(Near(a, b, 3), c, 1, ordered=True)),
        ('"and" “b  c” {a}', And((Phrase("and"), Phrase("b c"), a))),
        ("android oracle notes", And((Phrase("android"), Phrase("oracle"), Phrase("notes")))),
        ("V&V agent-based", And((Phrase("V&V"), Phrase("agent-based")))),
        ("title:a b", And((InField("title", a), b))),
        ("Title: a", InField("title", a)),
        ("TITLE-ABS-KEY ( a OR b )", InField("topic", Or((a, b)))),
        ("TS=(a) AND TI = b", And((InField("topic", a), InField("title", b)))),
    ],
)
def test_a_query_is_read_as_a_database_would(text, tree):
    assert parse_query(text) == tree


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", "ends where a word is needed"),
        ("a AND", "ends where a word is needed"),
        ("(a OR b", "never closed"),
        ("a)", "closes nothing"),
        ("()", "needed before"),
        ("a OR OR b", 'needed before "OR"'),
        ('"a b', "no partner"),
        ("a OR b AND c", "Add brackets"),
        ("simulation model OR twin", "phrases in quotes"),
        ("a NEAR/x b", "needs a number"),
        ("a NEAR/2 (b AND c)", "not AND or NOT"),
        ("titel:a", 'Did you mean "title"'),
        ("LIMIT-TO(a)", "not a field"),
        ("LIMIT-TO ( DOCTYPE , a )", "not a field"),
        ("PUBYEAR > 2000", "no letter or digit"),
        ("a && b", "no letter or digit"),
        ("*", "no letter or digit"),
        ("a -b", "write NOT"),
        ("'a b'", "double quotes"),
        ("a[tiab]", "double quotes"),
        ("(" * 2000 + "a", "nested"),
        ("NOT " * 2000 + "a", "nested"),
    ],
    ids=lambda value: value[:20],
)
def test_a_broken_query_is_refused_with_its_cause(text, cause):
    with pytest.raises(InputError, match=cause):
        parse_query(text)


def test_the_error_points_at_the_fault():
    with pytest.raises(InputError) as error:
        parse_query("word OR " * 20 + "(last")
    _, shown, pointer, _ = str(error.value).splitlines()
    assert shown[pointer.index("^") :] == "(last"


phrases = st.sampled_from(["a", "b*", "two words", "OR", "né?", "(x)", "NEAR/2"]).map(Phrase)
several = lambda parts: st.lists(parts, min_size=2, max_size=3).map(tuple)  # noqa: E731
placed = st.recursive(
    phrases,
    lambda inner: (
        several(inner).map(Or) | st.builds(Near, inner, inner, st.integers(0, 20), st.booleans())
    ),
    max_leaves=4,
)
queries = st.recursive(
    placed,
    lambda inner: (
        several(inner).map(And)
        | several(inner).map(Or)
        | inner.map(Not)
        | st.builds(InField, st.sampled_from(list(FIELDS)), inner)
    ),
    max_leaves=5,
)


@given(queries)
def test_any_tree_survives_being_written_and_read(query):
    assert parse_query(format_query(query)) == query


@settings(max_examples=300)
@given(
    st.lists(
        st.sampled_from([*'()"{}*:=“ ', " AND ", " OR ", "NOT ", " NEAR/1 ", "a", "title"])
        | st.sampled_from("é仿\n\\-/!’$")
    )
)
def test_any_text_is_refused_clearly_or_read_stably(pieces):
    tree = None
    with contextlib.suppress(InputError):
        tree = parse_query("".join(pieces))
    assert tree is None or parse_query(format_query(tree)) == tree


@pytest.mark.parametrize(
    ("section", "keys", "cause"),
    [
        (Screening, {"scope": "a AND"}, "cannot be read"),
        (Screening, {"criteria": [{"name": "x", "query": "(a"}]}, "never closed"),
        (Screening, {"criteria": [{"name": "x"}, {"name": "x"}]}, "Two criteria"),
        (Filters, {"first_year": 2020, "last_year": 2010}, "Swap"),
    ],
)
def test_the_protocol_is_checked_before_any_work(section, keys, cause):
    with pytest.raises(ValidationError, match=cause):
        section(**keys)
