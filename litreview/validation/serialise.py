"""Findings as strict JSON values: no NaN, no infinity, no numpy types."""

import math
from collections.abc import Mapping, Sequence, Set
from dataclasses import fields, is_dataclass
from typing import Any

import numpy as np
import pandas as pd

from litreview.validation.finding import Finding


def to_json(value: Any) -> Any:
    """A finding, or anything in its details, in the types that `json.dumps` takes.

    A data frame becomes a list of rows, and a number that is not finite becomes null.
    """
    if isinstance(value, np.generic | np.ndarray):
        value = value.tolist()
    if value is None or value is pd.NA or value is pd.NaT:
        return None
    if isinstance(value, float):
        return value if math.isfinite(value) else None
    if isinstance(value, str | int):
        return value
    if isinstance(value, pd.DataFrame):
        return to_json(with_index(value).to_dict("records"))
    if isinstance(value, pd.Series):
        return to_json(value.tolist() if isinstance(value.index, pd.RangeIndex) else dict(value))
    if is_dataclass(value):
        names = [field.name for field in fields(value)]
        if isinstance(value, Finding):
            names.remove("plot")
        return {name: to_json(getattr(value, name)) for name in names}
    if isinstance(value, Mapping):
        return {str(key): to_json(item) for key, item in value.items()}
    if isinstance(value, Set):
        return [to_json(item) for item in sorted(value, key=str)]
    if isinstance(value, Sequence | pd.Index):
        return [to_json(item) for item in value]
    return str(value)


def with_index(table: pd.DataFrame) -> pd.DataFrame:
    """A table with its index as a column, unless the index only numbers the rows."""
    if table.index.names == [None] and table.index.dtype.kind in "iu":
        return table
    return table.reset_index(allow_duplicates=True)
