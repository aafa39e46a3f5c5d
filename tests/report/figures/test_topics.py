import numpy as np
import pandas as pd
import pytest
from matplotlib.colors import to_hex

from litreview.report.figures.splitting import plot_splitting
from litreview.report.figures.style import GREY, render, topic_colour
from litreview.report.figures.topics import (
    plot_choice,
    plot_coherence,
    plot_standardised,
    plot_weighting,
)
from litreview.text.corpus import build_corpus
from litreview.text.settings import Text
from litreview.topics.choice import choose_k
from litreview.topics.settings import Topics
from litreview.topics.sweep import run_sweep
from tests.planting import planted_records


@pytest.fixture(scope="module")
def corpus():
    return build_corpus(planted_records(), Text(max_share=1))


@pytest.fixture(scope="module")
def sweep(corpus):
    return run_sweep(corpus, Topics(k_range=(2, 7), seeds=3))


def test_the_curves_show_the_means_and_intervals_of_the_table(sweep):
    choice, means = choose_k(sweep), sweep.table.groupby("k")["c_uci"].mean()
    raw = plot_coherence(sweep, choice).axes[2]
    assert raw.get_title("left") == "UCI"
    assert raw.lines[0].get_ydata() == pytest.approx(means.to_numpy())
    band = raw.collections[0].get_paths()[0].vertices[:, 1]
    assert band.min() == sweep.curves.query("measure == 'c_uci'")["low"].min()
    standard = plot_standardised(sweep, choice).axes[0].lines[2].get_ydata()
    assert standard == pytest.approx(((means - means.mean()) / means.std(ddof=0)).to_numpy())


def test_the_choice_marks_each_k_and_its_bars_add_up_to_k(sweep):
    figure = plot_choice(sweep, choose_k(sweep), 6)
    legend = {text.get_text() for text in figure.legends[0].get_texts()}
    assert {"recommended, k = 4", "fixed, k = 6"} <= legend
    heights = np.sum([bars.datavalues for bars in figure.axes[2].containers], axis=0)
    assert heights == pytest.approx(range(2, 8))


def test_splitting_draws_the_chosen_topics_to_scale_in_their_colours(sweep):
    bars = plot_splitting(sweep, 4).axes[0].patches
    chosen = [bar for bar in bars if round(bar.get_center()[0]) == 4]
    assert [to_hex(bar.get_facecolor()) for bar in chosen] == [
        topic_colour(n) for n in (1, 2, 3, 4)
    ]
    heights = np.array([bar.get_height() for bar in chosen])
    assert 72 * heights / heights.sum() == pytest.approx([24, 20, 16, 12])
    assert len(bars) == 2 + 3 + 4 + 5 + 6


def test_splitting_takes_its_colours_from_the_final_themes_or_is_grey(sweep, corpus):
    # The final model swaps the first two subjects and merges the last two.
    themes = [{"0": 2, "1": 1, "2": 3, "3": 3}[name[0]] for name in corpus.ids]
    bars = plot_splitting(sweep, 4, themes).axes[0].patches
    colours = [to_hex(bar.get_facecolor()) for bar in bars if round(bar.get_center()[0]) == 4]
    assert colours == [topic_colour(2), topic_colour(1), topic_colour(3), GREY]


@pytest.mark.parametrize(
    "settings",
    [Topics(k_range=(2, 2), seeds=1), Topics(engine="online", k_range=(19, 20), seeds=2)],
)
def test_a_lone_fit_dead_topics_and_a_k_off_the_grid_can_be_drawn(corpus, settings):
    sweep = run_sweep(corpus, settings)
    choice = choose_k(sweep)
    for figure in (
        plot_choice(sweep, choice, 9),
        plot_splitting(sweep, 9),
        plot_standardised(sweep, choice),
    ):
        assert b"Number of topics" in render(figure, "svg")


def test_weighting_shows_both_shares_and_labels_as_text():
    view = pd.DataFrame(
        {"topic": [1, 2], "share": [0.7, 0.3], "plain_share": [0.6, 0.4], "gained": ["quay", ""]}
    )
    figure = plot_weighting(view, {1: "Costs in $ and $", 2: "long " * 40})
    drawn = [dots.get_offsets()[:, 0].tolist() for dots in figure.axes[0].collections[1:3]]
    assert drawn == [[0.6, 0.4], [0.7, 0.3]]
    assert b"1. Costs in $ and $" in render(figure, "svg")
