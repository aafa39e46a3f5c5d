"""What the description of a field consists of."""

from dataclasses import dataclass

import pandas as pd


@dataclass(frozen=True)
class Network:
    title: str
    weight_name: str
    """What a node's weight counts, such as "Papers"."""
    nodes: pd.DataFrame
    """id, label, cluster, x, y, weight, links, strength, year. Ids and clusters count from 1."""
    links: pd.DataFrame
    """source, target, strength"""


@dataclass(frozen=True)
class Field:
    tables: dict[str, pd.DataFrame]
    networks: dict[str, Network]
    notes: tuple[str, ...]
    """A line for each analysis that is left out or rests on part of the records."""
