"""What learning does to a repair plan."""

from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from decide.learning._learned import Learned
from reliability._arrays import Integers

if TYPE_CHECKING:
    from decide.results._repairs import Repairs


def with_changes(
    learned: Learned, repairs: "Repairs", assumed: tuple[Integers, float] | None
) -> Learned:
    """With how the recommended plan differs from the years and cost of the ``assumed`` one."""
    if assumed is None:
        return learned
    (before, cost), after, never = assumed, repairs.years(), repairs.model.horizon
    table = repairs.risk()[["joint"]].assign(
        change=np.select([before == never, after == never], ["added", "dropped"], "moved"),
        assumed_year=pd.Series(before, dtype="Int64").where(before < never),
        year=pd.Series(after, dtype="Int64").where(after < never),
    )
    changes = table[before != after].reset_index(drop=True)
    return replace(learned, changes=changes, assumed_cost=cost)
