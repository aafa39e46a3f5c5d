import re

import pytest
from gensim.corpora import Dictionary
from hypothesis import given
from hypothesis import strategies as st

from litreview.errors import InputError
from litreview.ingest.read import read_exports
from litreview.records import make_table
from litreview.text.corpus import build_corpus
from litreview.text.settings import Text

NO_LIMITS = {"min_documents": 1, "max_share": 1, "min_words": 1}


def corpus_of(*titles, **settings):
    records = make_table({"id": f"r{n}", "title": title} for n, title in enumerate(titles))
    return build_corpus(records, Text(**{**NO_LIMITS, **settings}))


def lines(*titles, **settings):
    return corpus_of(*titles, **settings).as_text().splitlines()


@pytest.mark.parametrize(
    ("title", "expected"),
    [
        ("The Systems, and THEIR computers!", "system computer"),
        ("model models modelling modeled", "model model model model"),
        ("modelling kriging data", "modelling kriging data"),
        ("metamodel metamodels meta-model", "metamodel metamodel metamodel"),
        ("develop developed developing", "develop develop develop"),
        (
            "behaviour behavior optimisation optimization",
            "behavior behavior optimisation optimisation",
        ),
        ("compared, " * 5 + "compare", " ".join(["compare"] * 6)),
        ("built, built, build", "build build build"),
        ("Solves. " * 5 + "solve", " ".join(["solve"] * 6)),
        ("CERES, Bayes and queues", "ceres bayes queue"),
        ("tour tor filling filing", "tour tor filling filing"),
        ("DES logistics policies", "des logistics policy"),
        ("95% of 10km in 2016, p < 0.05, CO2", "co2"),
        ("V&V of multi agent and multi–agent ports", "v&v multi-agent multi-agent port"),
        ("agent based ports based on Sargent's rule", "agent-based port sargent rule"),
        ("This paper proposes queues", "queue"),
        ("Überprüfung модели", "überprüfung модели"),
    ],
)
def test_words_are_clean_and_inflections_share_one(title, expected):
    assert lines(title) == [expected]


def test_lemmas_and_academic_stop_words_can_be_turned_off():
    assert lines("paper on queues", lemmas=False, academic_stop_words=False) == ["paper queues"]


def test_the_users_stop_words_go_in_every_inflection_and_as_phrases():
    stop_words = ("Queues", "case report.", "neural_network", "absent")
    assert lines("queue case reports, neural networks, case", stop_words=stop_words) == ["case"]


def test_kept_words_and_phrases_outlast_stop_lists_lemmas_and_limits():
    titles = ["port ship IT 3D aids theory of mind", "port ship", "port ship"]
    kept = lines(
        *titles, keep=("it", "3d", "AIDS", "Theory of Mind"), min_documents=2, phrases=False
    )
    assert kept[0] == "port ship it 3d aids theory_of_mind"


FILLERS = ["berth", "crane", "truck", "nurse", "ward", "river", "crop", "soil"]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("discrete-event simulation", "discrete_event_simulation"),
        ("length of stay", "length_of_stay"),
        ("machine learning", "machine_learning"),
        ("machine; learning", "machine learning"),
        ("machine for learning", "machine learning"),
    ],
)
def test_phrases_join_but_never_across_punctuation_or_stop_words(text, expected):
    assert lines(*(f"{word}. {text}" for word in FILLERS))[0] == f"berth {expected}"


def test_common_words_that_meet_a_little_more_than_by_chance_are_no_phrase():
    # Of 72 tokens, each word has 16 and the pair 8: NPMI = log(9 / 4) / log(9) = 0.37.
    titles = [f"port ship; port; ship; {word}; tug; dock; quay; yard" for word in FILLERS]
    assert lines(*titles)[0].startswith("port ship port ship")


def test_a_rare_pair_and_a_pair_across_fields_are_no_phrase():
    assert lines("machine learning", "machine learning", *FILLERS)[0] == "machine learning"
    records = make_table({"title": f"{w}. machine", "abstract": "learning"} for w in FILLERS)
    assert build_corpus(records, Text(**NO_LIMITS)).documents[0] == ["berth", "machine", "learning"]


def test_limits_count_documents_and_records_left_too_short_are_listed():
    titles = [
        "port ship crane crane",
        "port ship",
        "port nurse ward",
        "port nurse ward ship",
        "port",
    ]
    corpus = corpus_of(*titles, min_documents=2, max_share=0.6, min_words=2, phrases=False)
    assert corpus.documents == [["nurse", "ward"], ["nurse", "ward", "ship"]]
    assert (corpus.ids, corpus.skipped) == (("r2", "r3"), ("r0", "r1", "r4"))
    assert "3 of 5 records" in corpus.notes[0]


def test_the_vocabulary_keeps_the_commonest_words():
    common = [*FILLERS, "forest", "lake"]
    corpus = corpus_of(" ".join(["zebra", *common]), " ".join(common), max_vocabulary=10)
    assert sorted(corpus.vocabulary) == sorted(common)


def test_presence_counts_a_word_once():
    assert corpus_of("ship ship port").counts.toarray().tolist() == [[1, 2]]
    assert corpus_of("ship ship port", matrix="presence").counts.toarray().tolist() == [[1, 1]]


def test_only_the_chosen_fields_are_read_and_full_text_may_be_absent():
    records = make_table([{"title": "port", "abstract": "ship", "summary": "crane"}])
    settings = Text(fields=("summary", "title", "full_text"), **NO_LIMITS)
    assert build_corpus(records, settings).documents == [["crane", "port"]]


@pytest.mark.parametrize("titles", [(), ("",), ("the and of", "12")])
def test_nothing_to_model_is_an_input_error(titles):
    with pytest.raises(InputError, match=r"no records|enough text"):
        corpus_of(*titles)


@given(st.lists(st.lists(st.sampled_from([*FILLERS[:3], "of", ",", "cranes"]) | st.text())))
def test_the_matrix_is_what_gensim_makes_of_the_tokens(documents):
    corpus = corpus_of("port", *map(" ".join, documents), keep=("crane crane",))
    dictionary = Dictionary(line.split() for line in corpus.as_text().splitlines())
    assert tuple(dictionary[n] for n in range(len(dictionary))) == corpus.vocabulary
    for row, words in zip(corpus.counts.toarray(), corpus.documents, strict=True):
        assert [(n, count) for n, count in enumerate(row) if count] == dictionary.doc2bow(words)


def test_real_abstracts_give_a_clean_vocabulary(shared):
    records = read_exports([shared / "data/simulation/validation-2016-scopus.xlsx"]).records
    vocabulary = build_corpus(records, Text(min_documents=3)).vocabulary
    dirt = (
        r"^\d|elsevier|springer|wiley|copyright|^ltd|reserved|licensee|^(sup|inf|amp|modell|krige)$"
    )
    assert [word for word in vocabulary if re.search(dirt, word)] == []
    assert {"climate_change", "calibration", "kriging"} <= set(vocabulary)
