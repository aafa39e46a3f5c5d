"""A table or a figure of the report, with its caption."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any

import pandas as pd

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_SHOWN_ROWS = 10


@dataclass(frozen=True)
class Table:
    """A page and LaTeX show the first `shown` rows, less the `hidden` columns. CSV has it all."""

    caption: str
    data: pd.DataFrame
    shown: int | None = _SHOWN_ROWS
    hidden: tuple[str, ...] = ()

    @property
    def full_caption(self) -> str:
        cut = len(self.rows) < len(self.data)
        return self.caption + f" The first {len(self.rows)} of {len(self.data):,}." * cut

    @cached_property
    def headers(self) -> list[str]:
        return [(name[0].upper() + name[1:]).replace("_", " ") for name in self._visible.columns]

    @cached_property
    def numeric(self) -> list[bool]:
        return [dtype.kind in "iuf" for dtype in self._visible.dtypes]

    @cached_property
    def rows(self) -> list[list[str]]:
        shown = self._visible
        columns = [[_cell(name, value) for value in shown[name].tolist()] for name in shown.columns]
        return [list(row) for row in zip(*columns, strict=True)]

    @property
    def _visible(self) -> pd.DataFrame:
        return self.data.iloc[: self.shown].drop(columns=list(self.hidden), errors="ignore")


@dataclass(frozen=True)
class Plot:
    """A figure that is yet to be drawn, so that the pipeline can tell whether it must be."""

    caption: str
    draw: Callable[..., "Figure"]
    inputs: tuple[Any, ...]


def _cell(column: str, value: Any) -> str:
    if pd.isna(value):
        return ""
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, float):
        return f"{value:.0%}" if column.endswith("share") else f"{value:,.2f}"
    if isinstance(value, int) and "year" not in column:
        return f"{value:,}"
    return str(value)
