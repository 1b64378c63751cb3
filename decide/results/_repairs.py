"""The answer to a study's repair question, as tables."""

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
import pandas as pd

from decide._errors import InputError
from decide._units import Units
from decide.results._advice import in_currency
from decide.results._assessment import Assessment
from decide.results._baselines import by_rules_alone, deepest_first, side_by_side
from decide.results._reasons import Reasons
from decide.results._recheck import Recheck
from problems import RepairModel
from problems._advice import Advice
from problems.repair._front import RepairFront, Rule
from problems.repair._terms import budget_factor, discounts
from reliability._arrays import Integers

_RULES = {
    "cheapest": "the cheapest plan that meets every limit and budget",
    "knee": "the knee of the front: the plan nearest to both the least cost and the least risk",
    "least-total-cost": "the plan found with the least cost of repairs and failures together",
}


@dataclass(frozen=True, eq=False)
class Repairs:
    """The Pareto front of repair plans. Plans are numbered from 1, cheapest first.

    A method that takes a ``plan`` describes the recommended one by default. Year 0 is the
    inspection; a repair in year t is made t years after it.

    Attributes
    ----------
    solution
        The front as ``problems.solve_repairs`` gives it.
    rule
        By which a plan is recommended.
    baseline_rules
        In words, the repair criteria behind the ``rules`` row of ``baselines``.
    recheck
        What fresh random numbers say of the recommended plan; None if none were drawn.
    """

    solution: RepairFront = field(repr=False)
    rule: Rule
    _assessment: Assessment = field(repr=False)
    _units: Units = field(repr=False)
    # As Reasons takes them; with features, also each joint's deadline ``by_rules`` alone.
    _deadlines: pd.DataFrame = field(repr=False)
    baseline_rules: str = ""
    recheck: Recheck | None = field(default=None, repr=False)
    warnings: tuple[str, ...] = ()
    # With imprecise inputs, whether each joint's dig is needed, depends, or is safe.
    _needs: np.ndarray | None = field(default=None, repr=False)

    @property
    def model(self) -> RepairModel:
        """The problem that was solved; with imprecise inputs, its worst case."""
        return self.solution.model

    @cached_property
    def recommended(self) -> int:
        """The number of the plan that the rule picks."""
        return self.advice.number

    @cached_property
    def advice(self) -> Advice:
        """That plan beside digging nothing."""
        return in_currency(self.solution.advise(self.rule), self._units.currency)

    @property
    def rule_in_words(self) -> str:
        """The rule, with no claim that a gap does not allow."""
        if "cost" not in self.model.objectives and self.rule != "least-total-cost":
            which = "the" if len(self.front) == 1 else f"by the {self.rule} rule, one of the"
            return f"{which} safest that the budgets allow"
        if self.front["gap"].iloc[self.recommended - 1] == 0:
            return _RULES[self.rule]
        return _RULES[self.rule].replace("cheapest plan", "cheapest plan found")

    @cached_property
    def front(self) -> pd.DataFrame:
        """A row for each plan, with the columns of ``front.csv``."""
        frame = self.solution.to_frame()
        return frame.assign(recommended=frame["plan"] == self.recommended)

    @cached_property
    def schedule(self) -> pd.DataFrame:
        """``plan``, ``joint``, ``year`` and ``reason`` of every dig of every plan."""
        digs = pd.concat(
            [self._digs(plan).assign(plan=plan) for plan in self.front["plan"]], ignore_index=True
        )
        joints = self._assessment.joints["joint"].to_numpy()[digs["position"]]
        return digs.assign(joint=joints)[["plan", "joint", "year", "reason"]]

    @cached_property
    def baselines(self) -> pd.DataFrame:
        """The ``recommended`` plan beside simpler strategies, a row for each.

        These are ``nothing``; the ``rules`` alone; and ``deepest`` features first, for the same
        money each year. The last two need features, and ignore the limits.
        """
        model, plan = self.model, self.years()
        plans = {"recommended": plan, "nothing": np.full(model.joints, model.horizon)}
        if len(anomalies := self._assessment.anomalies):
            deepest = anomalies.groupby("joint")["depth_pct"].max()
            depths = deepest[self._assessment.joints["joint"]].fillna(0).to_numpy()
            plans["rules"] = by_rules_alone(model, self._deadlines["by_rules"].to_numpy())
            plans["deepest"] = deepest_first(model, depths, model.spend(plan)[0])
        return side_by_side(model, plans)

    def years(self, plan: int | None = None) -> Integers:
        """Each joint's year of repair; the horizon means none."""
        plan = self.recommended if plan is None else plan
        if not 1 <= plan <= len(self.solution.plans):
            remedy = f"Choose from 1 to {len(self.solution.plans)}; see front.csv."
            raise InputError("", "plan", f"There is no plan {plan}", remedy)
        return np.array(self.solution.plans[plan - 1])

    def digs(self, plan: int | None = None) -> pd.DataFrame:
        """A plan's dig list, by year and then along the line.

        Beside ``joint``, ``year`` and ``reason``: ``due``, the last year to which the dig could
        wait; ``cost``, not discounted; ``immediate``; the joint's number of ``features``; its worst
        annual probabilities if never repaired, ``leak`` and ``burst``; whether the recheck found
        it ``near_limit``; and the ``kind`` and columns of the anomaly that governs. A joint without
        corrosion has no probabilities.
        """
        digs = self._digs(plan)
        at = digs["position"].to_numpy()
        joints = self._assessment.joints.iloc[at].reset_index(drop=True).drop(columns="distance_m")
        features = self._assessment.anomalies.drop(columns=["joint", "immediate"])
        corroded = at < self.model.joints - len(self._assessment.uncorroded_joints)
        return pd.concat(
            [
                joints,
                digs[["year", "due"]].assign(
                    cost=self.model.joint_cost[at],
                    leak=np.where(corroded, self.model.risks["max_leak"][at, -1], np.nan),
                    burst=np.where(corroded, self.model.risks["max_burst"][at, -1], np.nan),
                    near_limit=self._near_limit[at],
                    **({} if self._needs is None else {"need": self._needs[at]}),
                ),
                features.reindex(digs["feature"]).reset_index(drop=True),
                digs["reason"],
            ],
            axis=1,
        )

    def spend(self, plan: int | None = None) -> pd.DataFrame:
        """By ``year``: ``digs``, money ``spent``, its ``present`` value, and the ``budget``.

        ``against_budget`` is whichever of the two amounts the budget bounds.
        """
        model, years = self.model, self.years(plan)
        spent = model.spend(years)[0]
        return pd.DataFrame(
            {
                "year": np.arange(model.horizon),
                "digs": model.digs(years)[0],
                "spent": spent,
                "present": spent * discounts(model),
                "against_budget": spent * budget_factor(model),
                "budget": model.budget,
            }
        )

    def risk(self, plan: int | None = None) -> pd.DataFrame:
        """Each joint with its ``year`` of repair, if any, and its worst annual probabilities.

        ``leak_before`` and ``burst_before`` hold without repair; ``leak_after`` and
        ``burst_after`` under the plan.
        """
        years, columns = self.years(plan), {}
        for mode in ("leak", "burst"):
            worst = self.model.risks[f"max_{mode}"]
            columns[f"{mode}_before"] = worst[:, -1]
            columns[f"{mode}_after"] = worst[np.arange(len(years)), years]
        year = pd.Series(years, dtype="Int64").where(years < self.model.horizon)
        return self._assessment.joints.assign(year=year, near_limit=self._near_limit, **columns)

    @cached_property
    def _near_limit(self) -> np.ndarray:
        marked = set(self.recheck.marked["joint"] if self.recheck else ())
        return self._assessment.joints["joint"].isin(marked).to_numpy()

    @cached_property
    def _reasons(self) -> Reasons:
        return Reasons(self.model, self._assessment, self._deadlines, self._units)

    def _digs(self, plan: int | None) -> pd.DataFrame:
        cheapest = (plan or self.recommended) == 1 and "cost" in self.model.objectives
        digs = self._reasons.of(self.years(plan), cheapest)
        distance = self._assessment.joints["distance_m"].to_numpy()[digs["position"]]
        return digs.iloc[np.lexsort((distance, digs["year"]))].reset_index(drop=True)
