"""A list of renewals, with what it costs and the reliability that it leaves."""

from __future__ import annotations

import math
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from problems._checks import checked_numbers
from problems._money import discount_factor
from problems.preventive._kernels import follow
from reliability import LifeTable
from reliability._arrays import Floats, Integers
from reliability._checks import checked_count

if TYPE_CHECKING:
    from problems.preventive._model import PreventiveModel

#: Over which failures are discounted.
_STEPS = 1000
_MOST_POINTS = 1_000_000
WITHIN_THE_HORIZON = "Count years from 0 to the horizon."
FIGURES = ("cost", "reliability", "actions", "failure_cost", "expected_failures")


@dataclass(frozen=True, eq=False)
class Plan:
    """Actions priced under a model, which makes them with ``plan``, ``every`` or ``price``.

    Attributes
    ----------
    times
        Of each action, in years, in order.
    """

    model: PreventiveModel = field(repr=False)
    times: Floats
    # For each renewal, the position of its action, and of its segment in the model's ``names``.
    _action: Integers = field(repr=False)
    _segment: Integers = field(repr=False)

    @property
    def actions(self) -> list[tuple[float, list[str]]]:
        """Each action's time and segments, as another model's ``price`` takes them."""
        listed: list[tuple[float, list[str]]] = [(time, []) for time in self.times.tolist()]
        for action, segment in zip(self._action, self._segment, strict=True):
            listed[action][1].append(self.model.names[segment])
        return listed

    @cached_property
    def cost(self) -> float:
        """The present cost of the actions and of the segments that they renew."""
        discount = discount_factor(self.model.discount_rate, self.times)
        renewals = self.model._renewal_costs[self._segment] * discount[self._action]
        return float(self.model.action_cost * discount.sum() + renewals.sum())

    @cached_property
    def reliability(self) -> float:
        """The overall reliability at the horizon."""
        return math.exp(-self.expected_failures)

    @cached_property
    def expected_failures(self) -> float:
        """By the horizon, if each is mended without a renewal: -ln of the overall reliability.

        It tells plans apart whose reliabilities both come out as 0, or both as 1.
        """
        return float(self._follow(self.model.horizon, before=False)[1])

    @cached_property
    def lowest(self) -> float:
        """The lowest conditional reliability: just before an action, or at the horizon."""
        return float(self.conditional(np.append(self.times, self.model.horizon), before=True).min())

    @cached_property
    def failure_cost(self) -> float:
        """The present cost of the failures expected, if each is mended without a renewal.

        It is infinite if a segment is kept past the age by which it has surely failed.
        """
        if not self.model.failure_cost:
            return 0.0
        times = np.linspace(0, self.model.horizon, _STEPS + 1)
        expected = self._follow(times, before=False)[1]
        if expected[-1] == math.inf:
            return math.inf
        discount = discount_factor(self.model.discount_rate, (times[:-1] + times[1:]) / 2)
        return float(self.model.failure_cost * (np.diff(expected) @ discount))

    @cached_property
    def reliability_standard_error(self) -> float:
        """A bound on the standard error of ``reliability`` that comes from sampled lives."""
        count, share = len(self.model.names), 0.0
        segments = np.append(self._segment, np.arange(count))
        ends = np.append(self.times[self._action], np.full(count, self.model.horizon))
        ages = ends - pd.Series(ends).groupby(segments).shift(fill_value=0.0).to_numpy()
        for kind, segment in enumerate(self.model.segments if self.reliability else ()):
            if isinstance(life := segment.life, LifeTable):
                own = ages[self.model._kinds[segments] == kind]
                share += (np.interp(own, life.ages, life.standard_error) / life.survival(own)).sum()
        return self.reliability * float(share)

    def conditional(self, times: ArrayLike, *, before: bool = False) -> Floats:
        """The saw-tooth: the product of the segments' reliabilities at their present ages.

        Times are in years. At that of an action it is the value after it, unless ``before`` is set.
        See Pesinis (2018), eqs. 3.16 and 3.29.
        """
        return self._follow(times, before)[0]

    def overall(self, times: ArrayLike) -> Floats:
        """The probability of no failure by each time in years (Pesinis 2018, eqs. 3.17, 3.28)."""
        return np.asarray(np.exp(-self._follow(times, before=False)[1]))

    def curves(self, points: int = 401) -> pd.DataFrame:
        """``time``, ``conditional`` and ``overall``: evenly, and on both sides of each action."""
        points = checked_count("points", points, 2, _MOST_POINTS)
        even = np.setdiff1d(np.linspace(0, self.model.horizon, points), self.times)
        acted = np.unique(self.times)
        times = np.concatenate([even, acted, acted])
        teeth = [
            self.conditional(even),
            self.conditional(acted, before=True),
            self.conditional(acted),
        ]
        columns = {
            "time": times,
            "conditional": np.concatenate(teeth),
            "overall": self.overall(times),
        }
        return pd.DataFrame(columns).sort_values("time", kind="stable", ignore_index=True)

    def to_frame(self) -> pd.DataFrame:
        """A row for each renewal: its ``time``, its ``segment``, and its ``action`` from 1."""
        names = np.array(self.model.names, object)[self._segment]
        return pd.DataFrame(
            {"time": self.times[self._action], "segment": names, "action": self._action + 1}
        )

    def _follow(self, times: ArrayLike, before: bool) -> tuple[Floats, Floats]:
        given = checked_numbers("times", times, 0, self.model.horizon, WITHIN_THE_HORIZON)
        at, back = np.unique(given, return_inverse=True)
        renewals = self.times[self._action]
        done = np.searchsorted(renewals, at, side="left" if before else "right")
        conditional, accumulated = follow(self.model._system, renewals, self._segment, at, done)
        return conditional[back], accumulated[back]


def plan_figures(plan: Plan | None) -> list[float]:
    """Its FIGURES; NaN for a threshold that is not held."""
    if plan is None:
        return [math.nan] * len(FIGURES)
    return [plan.cost, plan.reliability, len(plan.times), plan.failure_cost, plan.expected_failures]


def objectives_of(figures: Floats) -> Floats:
    """From FIGURES in the last axis: cost, expected failures, and cost with that of failures."""
    cost, _, _, failure_cost, failures = np.moveaxis(figures, -1, 0)
    return np.stack([cost, failures, cost + failure_cost], axis=-1)
