"""What a line's runs have shown."""

from dataclasses import dataclass, field
from functools import cached_property

import pandas as pd

from decide._words import counted
from decide.learning._doubts import doubts
from decide.matching import Matching
from reliability.inference import Calibration, GrowthPosterior


@dataclass(frozen=True, eq=False)
class Learned:
    """The matched runs, the tools, and each feature's posterior.

    Attributes
    ----------
    growth
        A row for each feature assessed, with the columns of ``growth.csv``. Depths are in % of the
        wall, and rates in mm a year.
    run_names
        Oldest first.
    matching, posterior
        Of every feature of the last run, with any under a sleeve and before any clustering.
    assumed_rate
        The study's own mean rate in mm a year, if it has one.
    calibration
        Of the tools, if there are digs.
    calibrated
        The names of the runs whose tools the ``calibration`` describes.
    changes
        With a repair plan, each ``joint`` and its ``change``: the dig is ``added``, ``dropped`` or
        ``moved`` against the plan for the assumed rate. Also its ``assumed_year`` and ``year``.
    assumed_cost
        The present cost of that plan; None if there is no feasible one.
    """

    growth: pd.DataFrame = field(repr=False)
    run_names: tuple[str, ...]
    matching: Matching = field(repr=False)
    posterior: GrowthPosterior = field(repr=False)
    assumed_rate: float | None
    calibration: Calibration | None = field(repr=False)
    calibrated: tuple[str, ...]
    changes: pd.DataFrame | None = field(default=None, repr=False)
    assumed_cost: float | None = None

    @cached_property
    def population(self) -> pd.DataFrame:
        """A row for each ``quantity`` of the line as a whole, and the ``run`` that it is of.

        Rates are in mm a year, and a run's bias in % of the wall.
        """
        table = self.posterior.population.reset_index()
        parts = table["quantity"].str.partition(" ")
        runs = [self.run_names[int(number) - 1] if number else "" for number in parts[2]]
        table["quantity"] = parts[0]
        table.insert(1, "run", runs)
        return table

    @property
    def tables(self) -> dict[str, pd.DataFrame]:
        """Every table, by the name of its CSV file."""
        tables = {
            "growth": self.growth,
            "population": self.population,
            "matches": self.matching.table,
        }
        if self.calibration:
            tools = self.calibration.to_frame().drop(columns="tool", errors="ignore")
            tools.insert(0, "run", list(self.calibrated))
            tables["calibration"] = tools
        if self.changes is not None:
            tables["learned_digs"] = self.changes
        return tables

    @property
    def headline(self) -> str:
        """The mean rate in mm a year, and what it does to the digs, in a sentence or two."""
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
            f"From {counted(len(self.run_names), 'run')}, features deepen by {rate['mean']:.2g} "
            f"mm a year on average ({rate['p05']:.2g} to {rate['p95']:.2g}){assumed}.{digs}"
        )

    @property
    def warnings(self) -> tuple[str, ...]:
        """What to know before relying on the rates. ``matching`` has its own."""
        return doubts(self)
