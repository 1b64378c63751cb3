"""What a line's runs have shown."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import TYPE_CHECKING, Any, Self

import numpy as np
import pandas as pd

from decide._words import counted
from decide.learning._doubts import doubts
from decide.matching import Matching
from reliability._arrays import Integers
from reliability.inference import Calibration, GrowthPosterior

if TYPE_CHECKING:
    from decide.results._repairs import Repairs

_FROM_THE_LISTING = {
    "joint": "joint",
    "distance_m": "distance_m",
    "row": "row",
    "depth_pct": "reported_pct",
}


@dataclass(frozen=True, eq=False)
class Learned:
    """The matched runs, the tools, and each feature's posterior.

    Attributes
    ----------
    features
        Of the last run, with any under a sleeve and before any clustering.
    assumed_rate
        The study's own mean rate in mm a year, if it has one.
    calibrated
        The names of the runs whose tools the ``calibration`` describes.
    assessed
        The rows in the listing of the features that the study assesses; see :meth:`of`.
    changes
        With a repair plan, each ``joint`` whose dig is ``added``, ``dropped`` or ``moved`` against
        the plan for the assumed rate, with its ``assumed_year`` and ``year``.
    assumed_cost
        Of that plan; None if there is no feasible one.
    """

    features: pd.DataFrame = field(repr=False)
    names: Sequence[str]
    matching: Matching = field(repr=False)
    posterior: GrowthPosterior = field(repr=False)
    assumed_rate: float | None
    calibration: Calibration | None = field(repr=False)
    calibrated: Sequence[str]
    assessed: Integers | None = field(default=None, repr=False)
    changes: pd.DataFrame | None = field(default=None, repr=False)
    assumed_cost: float | None = None

    def of(self, rows: "pd.Series[Any]", horizon: int) -> Self:
        """For these rows of the listing. Of a cluster's, the one that may be deepest in the end."""
        own, wall = self.posterior.defects, self.posterior.runs.wall
        reach = own["depth_pct_p95"] + horizon * own["depth_rate_mm_yr_p95"] * 100 / wall
        members = rows.reset_index(drop=True).explode().astype(int)
        reach = reach.set_axis(self.features["row"])[members].to_numpy()
        worst = members.iloc[np.argsort(reach, kind="stable")].groupby(level=0).last()
        return replace(self, assessed=np.asarray(worst, np.int64))

    def against(self, repairs: "Repairs", assumed: tuple[Integers, float] | None) -> Self:
        """With how the recommended plan differs from the years and cost of the ``assumed`` one."""
        if assumed is None:
            return self
        (before, cost), after, never = assumed, repairs.years(), repairs.model.horizon
        years = {"assumed_year": before, "year": after}
        table = repairs.risk()[["joint"]].assign(
            change=np.select([before == never, after == never], ["added", "dropped"], "moved"),
            **{name: pd.Series(y, dtype="Int64").where(y < never) for name, y in years.items()},
        )
        changes = table[before != after].reset_index(drop=True)
        return replace(self, changes=changes, assumed_cost=cost)

    @cached_property
    def places(self) -> Integers:
        """Of the assessed features, among all."""
        rows = pd.Index(self.features["row"])
        return np.asarray(
            rows.get_indexer(rows if self.assessed is None else pd.Index(self.assessed)), np.int64
        )

    @cached_property
    def growth(self) -> pd.DataFrame:
        """A row for each feature assessed, with the columns of ``growth.csv``."""
        listed_as = self.features[list(_FROM_THE_LISTING)].rename(columns=_FROM_THE_LISTING)
        own = self.posterior.to_frame()
        table = pd.concat([listed_as.reset_index(drop=True), own.pop("runs"), own], axis=1)
        return table.iloc[self.places].reset_index(drop=True)

    @cached_property
    def population(self) -> pd.DataFrame:
        """A row for each ``quantity`` of the line as a whole, and the ``run`` that it is of."""
        table = self.posterior.population.reset_index()
        parts = table["quantity"].str.partition(" ")
        runs = [self.names[int(number) - 1] if number else "" for number in parts[2]]
        table["quantity"] = parts[0]
        table.insert(1, "run", runs)
        return table

    @property
    def tables(self) -> dict[str, pd.DataFrame]:
        """By the name of each CSV file."""
        tables = {
            "growth": self.growth,
            "population": self.population,
            "matches": self.matching.table,
        }
        if self.calibration:
            tools = self.calibration.to_frame().drop(columns="tool", errors="ignore")
            tools.insert(0, "run", list(self.calibrated))
            tables["calibration"] = tools
        return tables | ({} if self.changes is None else {"learned_digs": self.changes})

    @property
    def headline(self) -> str:
        parts = self.posterior.population.filter(["mean_rate", "hidden_rate"], axis=0)
        rate = parts[["mean", "p05", "p95"]].sum()
        assumed = f", against {self.assumed_rate:.2g} assumed" if self.assumed_rate else ""
        digs = ""
        if self.changes is not None:
            added, dropped = (
                (self.changes["change"] == kind).sum() for kind in ("added", "dropped")
            )
            digs = f" That adds {counted(added, 'dig')} and drops {dropped:,}."
        return (
            f"From {counted(len(self.names), 'run')}, features deepen by {rate['mean']:.2g} mm a "
            f"year on average ({rate['p05']:.2g} to {rate['p95']:.2g}){assumed}.{digs}"
        )

    @property
    def warnings(self) -> tuple[str, ...]:
        return doubts(self)
