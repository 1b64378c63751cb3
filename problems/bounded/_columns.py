"""Bounds as the columns of a table."""

from collections.abc import Collection, Mapping
from typing import Any

import pandas as pd
from numpy.typing import ArrayLike


def with_bounds(
    table: pd.DataFrame,
    bounds: Mapping[str, tuple[ArrayLike, ArrayLike]],
    higher_is_better: Collection[str] = (),
) -> pd.DataFrame:
    """Each column ``x`` gains ``x_lo`` and ``x_hi``, and itself holds the unfavourable one."""
    columns: dict[str, Any] = {}
    for name, (lo, hi) in bounds.items():
        unfavourable = lo if name in higher_is_better else hi
        columns |= {name: unfavourable, f"{name}_lo": lo, f"{name}_hi": hi}
    return table.assign(**columns)
