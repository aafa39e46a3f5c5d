from dataclasses import replace

import pytest
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.patches import Rectangle

from litreview.report.figures.prisma import plot_prisma
from litreview.report.figures.style import render
from litreview.screening.flow import Arm, Flow

NOTHING = Arm({}, {}, 0, {}, {}, {}, {}, 0, 0, {}, 0, 0)
REASONS = {"WIDE WORDS " * 9: 3, "x" * 200: 2, "Costs $5 or $6 <b>": 1} | {
    f"Reason {n}": 1 for n in range(9)
}
BUSY = Flow(
    Arm(
        {"Scopus": 900, "Web of Science": 300},
        {"Year": 100},
        200,
        {"No abstract": 50},
        {"Out of scope": 500},
        {"Off topic": 200},
        {"Marked unsure": 10},
        5,
        20,
        REASONS,
        0,
        100,
    ),
    replace(
        NOTHING,
        identified={"Citation searching": 9},
        excluded_by_people={"Off topic": 7},
        included_by_people=2,
    ),
    full_text=True,
)


def words(figure):
    return " ".join(" ".join(text.get_text() for text in figure.axes[0].texts).split())


@pytest.mark.parametrize(("flow", "previous"), [(BUSY, 80), (Flow(NOTHING, NOTHING, False), None)])
def test_every_count_lies_inside_its_box(flow, previous):
    figure = plot_prisma(flow, previous)
    renderer, axes = FigureCanvasAgg(figure).get_renderer(), figure.axes[0]
    boxes = [
        patch.get_window_extent(renderer) for patch in axes.patches if isinstance(patch, Rectangle)
    ]
    lines = [text for text in axes.texts if text.get_ha() == "left"]
    assert lines
    for line in lines:
        corners = line.get_window_extent(renderer).corners()
        assert any(all(box.contains(*corner) for corner in corners) for box in boxes), line
    assert all(figure.bbox.count_contains(box.corners()) == 4 for box in boxes)


def test_an_updated_review_gives_previous_new_and_total_studies():
    text = words(plot_prisma(BUSY, previous=80, dropped=3))
    for expected in (
        "Excluded by automated rules (n = 500)",
        "Excluded by reviewers (n = 200)",
        "Reports assessed for eligibility (n = 115)",
        "5 others (n = 5)",
        "No longer included (n = 3)",
        "New studies included in review (n = 25)",
        "Total studies included in review (n = 102)",
    ):
        assert expected in text


def test_a_reason_stays_text_in_every_format():
    figure = plot_prisma(BUSY)
    assert b"Costs $5 or $6 &lt;b&gt;" in render(figure, "svg")
    assert render(figure, "pdf").startswith(b"%PDF")
    assert render(figure, "png").startswith(b"\x89PNG")
