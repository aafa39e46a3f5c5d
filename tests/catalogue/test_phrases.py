import pytest
from hypothesis import given
from hypothesis import strategies as st

from litreview.catalogue.phrases import Phrases, bare_words


def found(phrases, text):
    return [
        hit.words for hit in Phrases((phrase, None) for phrase in phrases).find(bare_words(text))
    ]


@pytest.mark.parametrize(
    ("phrase", "text", "expected"),
    [
        ("t test", "Student's t-test, twice: a T TEST", ["t test", "t test"]),
        ("t test", "the best test; t testing", []),
        ("face valid*", "face validity and surface validation", ["face validity"]),
        ("meta|metamodel* fit", "metamodels fit, metal fit", ["metamodels fit"]),
        (
            "cause and? effect",
            "cause-effect, cause and effect",
            ["cause effect", "cause and effect"],
        ),
        ("find ... deadlock", "find a b c deadlock", ["find a b c deadlock"]),
        ("find ... deadlock", "find a b c d deadlock", []),
        ("theil u", "Théil\u2019s U", ["theil u"]),
    ],
)
def test_the_syntax_of_a_phrase(phrase, text, expected):
    assert found([phrase], text) == expected


def test_the_longest_phrase_wins_and_hides_those_inside_it():
    assert found(["paired", "t test", "paired t test"], "a paired t test") == ["paired t test"]


@pytest.mark.parametrize("phrase", ["", "a? b", "... b", "a ...", "Capital", "a(b", "a||b", "a  b"])
def test_a_malformed_phrase_is_refused(phrase):
    with pytest.raises(ValueError, match="not a phrase"):
        Phrases([(phrase, None)])


@given(st.text(), st.text())
def test_a_planted_phrase_is_found_where_it_is(before, after):
    text = bare_words(f"{before} Zq-Wx {after}")
    (hit,) = Phrases([("zq wx", 1)]).find(text)
    assert text[hit.start :].startswith("zq wx")
