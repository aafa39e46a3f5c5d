import pytest
from hypothesis import given
from hypothesis import strategies as st

from litreview.text.cleaning import clean
from litreview.text.words import tokenise

PROSE = "We validate a queue of trucks at the gate."


def words(text):
    return [word for word in tokenise(text) if word]


@pytest.mark.parametrize(
    "notice",
    [
        "© 2016 Elsevier B.V. All rights reserved.",
        "© The Author(s) 2020.",
        "Copyright © 1999 John Wiley & Sons, Ltd.",
        "Crown Copyright (C) 2011 Published by Elsevier Ltd.",
        "(c) 2022 Simulation Society.",
        "Copyright 1987 by the American Geophysical Union.",
        "Published in 2002 by John Wiley & Sons, Ltd.",
        "This paper is not subject to U.S. copyright. Published in 1984 by a union.",
        "&copy; 2016 IEEE.",
        "& COPY; 2023 The Authors.",
        "ï¿½ 2016 Springer-Verlag",
        "2019 IEEE.",
        "© Ann Author. Licensed under Creative Commons. " + "You may share it widely. " * 25,
    ],
)
def test_a_closing_notice_goes_and_the_prose_stays(notice):
    assert words(clean(f"{PROSE} {notice}")) == words(PROSE)


@pytest.mark.parametrize(
    "notice", ["© 2016 Elsevier B.V.", "© 2015, Springer-Verlag Berlin.", "© 2016 IEEE. "]
)
@pytest.mark.parametrize("sentences", [1, 20])
def test_an_opening_notice_does_not_take_the_abstract_with_it(notice, sentences):
    prose = " ".join([PROSE] * sentences)
    assert words(clean(notice + prose)) == words(prose)


@pytest.mark.parametrize(
    "text",
    [
        "We study how copyright law shapes data sharing in ports.",
        "We built it in Arena© and then tested the berths.",
        "We ran (a) 10 ships, (b) 100 ships and (c) 2000 ships through the canal.",
        "We review work published by hospitals on waiting lists.",
        "It holds if a<b and c>d in every run.",
    ],
)
def test_prose_that_resembles_a_notice_or_a_tag_is_kept(text):
    assert words(clean(text)) == words(text)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("CO<inf>2</inf> and <i>in situ</i> tests", "co2 and in situ tests"),
        ('<jats:p id="a">Ports</jats:p><jats:p>Ships</jats:p>', "ports ships"),
        ("V&amp;amp;V &lt;i&gt;works&lt;/i&gt;", "v&v works"),
        (r"\textit{Ports} at $\alpha$", "ports at"),
        ("BACKGROUND: Beds. Design/methodology/approach – Wards. Results: Less", "beds wards less"),
        ("Code at https://example.org/a-b or me@example.org today", "code at or today"),
        ("[No abstract available]", ""),
        ("veri\u00adﬁcation™", "verification"),
    ],
)
def test_markup_headings_and_addresses_go(text, expected):
    assert words(clean(text)) == expected.split()


@given(
    st.lists(st.sampled_from(["©", "(c)", " ", ".", "<", ">", "2016", "&", "\\", "A"]) | st.text())
)
def test_no_text_gives_a_token_that_would_break_tokens_txt(parts):
    assert all(
        token.split() == [token] and "_" not in token for token in words(clean("".join(parts)))
    )
