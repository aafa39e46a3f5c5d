"""A network as a map: related items lie close, and colours are clusters."""

from textwrap import shorten

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from matplotlib.transforms import Bbox

from litreview.bibliometrics.results import Network
from litreview.report.figures.style import GREY, WIDTH, styled, topic_colour

_COLOURS = 12
_LINKS_A_NODE = 3
_MOST_LABELS = 70


@styled
def plot_network(network: Network) -> Figure:
    """Each item's strongest links, and as many labels as fit, the heaviest items first."""
    nodes = network.nodes.set_index("id")
    figure = Figure(figsize=(WIDTH, 5.2 if len(nodes) > 12 else 3.2), layout="none")
    axes = figure.add_axes((0.01, 0.06, 0.98, 0.93))
    axes.set_axis_off()
    places = pd.DataFrame(_spread(nodes[["x", "y"]].to_numpy()), nodes.index)
    links = _strongest(network.links)
    ends = np.stack([places.loc[links["source"]], places.loc[links["target"]]], axis=1)
    widths = 0.3 + 2 * links["strength"] / links["strength"].max()
    axes.add_collection(LineCollection(list(ends), linewidths=widths, colors=GREY, alpha=0.3))
    areas = 15 + 260 * nodes["weight"] / nodes["weight"].max()
    colours = [topic_colour(n) if n <= _COLOURS else GREY for n in nodes["cluster"]]
    axes.scatter(places[0], places[1], areas, colours, alpha=0.8, edgecolors="white", zorder=2)
    axes.set(xlim=(-0.1, 1.1), ylim=(-0.05, 1.05))
    _label(figure, axes, nodes.assign(x=places[0], y=places[1], area=areas))
    figure.text(
        0.01,
        0.015,
        f"{len(nodes)} items in {nodes['cluster'].max()} clusters. Size: "
        f"{network.weight_name.lower()}. Lines: the strongest {len(links):,} of "
        f"{len(network.links):,} links.",
        fontsize=8.5,
    )
    return figure


def _spread(places: np.ndarray) -> np.ndarray:
    """Fit the unit square, moved towards ranks so that a few outliers cannot crowd the rest."""
    ranks = pd.DataFrame(places).rank(method="first").to_numpy() - 1
    scaled = (places - places.min(axis=0)) / np.maximum(np.ptp(places, axis=0), 1e-9)
    return 0.45 * scaled + 0.55 * ranks / (len(places) - 1)


def _strongest(links: pd.DataFrame) -> pd.DataFrame:
    ranked = links.sort_values("strength", ascending=False, kind="stable")
    ends = ranked[["source", "target"]].stack()
    kept = ends.groupby(ends).head(_LINKS_A_NODE).index.get_level_values(0).unique()
    return ranked.loc[kept]


def _label(figure: Figure, axes: Axes, nodes: pd.DataFrame) -> None:
    """Put each label above, below or beside its node, wherever it covers no earlier label."""
    renderer = FigureCanvasAgg(figure).get_renderer()
    taken: list[Bbox] = []
    for node in nodes.sort_values("weight", ascending=False, kind="stable").itertuples():
        text = shorten(node.label, 32, placeholder="…") if " " in node.label else node.label[:32]
        size = 9.5 if len(taken) < 8 else 8
        label = axes.annotate(text, (node.x, node.y), (0, 0), textcoords="offset points", size=size)
        label.set(
            ha="center", va="center", bbox={"fc": "white", "ec": "none", "alpha": 0.6, "pad": 0.5}
        )
        box = label.get_window_extent(renderer)
        pixel, radius = figure.dpi / 72, np.sqrt(node.area) / 2
        up, aside = radius + box.height / pixel / 2, radius + 1.5 + box.width / pixel / 2
        for dx, dy in ((0, up), (0, -up), (aside, 0), (-aside, 0)):
            moved = box.translated(dx * pixel, dy * pixel).padded(1.5)
            inside = axes.bbox.contains(*moved.p0) and axes.bbox.contains(*moved.p1)
            if inside and not moved.count_overlaps(taken):
                label.xyann = (dx, dy)
                taken.append(moved)
                break
        else:
            label.remove()
        if len(taken) == _MOST_LABELS:
            return
