"""Threshold policies under imprecise lives and costs."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from itertools import islice

import numpy as np
import pandas as pd

from problems._pareto import spread_order
from problems.bounded._cases import Cases, logarithm, savings
from problems.bounded._columns import with_bounds
from problems.bounded._rule import DecisionRule, kept_by, value_by, weight_on_worst
from problems.preventive._front import PreventiveFront, as_judged, require_policy
from problems.preventive._model import Policy, PreventiveModel
from problems.preventive._plan import FIGURES, Plan, objectives_of, plan_figures
from problems.preventive._solve import checked_policies, solve_preventive
from problems.preventive._thresholds import ThresholdNotHeld, not_held
from reliability._arrays import Floats
from reliability._progress import Progress
from reliability.methods import MOST_CORNER_AXES, Effort, search_box
from reliability.variables import Point

_COST, _RELIABILITY = map(FIGURES.index, ("cost", "reliability"))

#: Each added action is a jump in cost and a kink in reliability, so the search is close.
_CLOSE = Effort(
    tolerance=1e-4, grid=81, points=80, finest=1 / 256, work=500, corners=MOST_CORNER_AXES
)
_BRIEF = Effort(tolerance=0.01, points=4, work=4)
#: In renewals times segments, over all policies. More than this is searched only briefly.
_LIGHT = 2e5


@dataclass(frozen=True, eq=False)
class BoundedPreventiveFront(PreventiveFront):
    """Policies that hold everywhere in the box, in the rule's order.

    The bounds are those of following a threshold under the true lives, whatever they are. A
    policy's plan is the dearest of those, which is the one to follow while they are not known.
    """

    _imprecise = True

    # (points, policies, FIGURES) at each point that was visited. The first is the middle.
    _figures: Floats = field(kw_only=True, repr=False)
    # The models of the middle and of the points that reach a bound, by their place among those.
    _extremes: Mapping[int, PreventiveModel] = field(kw_only=True, repr=False)
    # (points, FIGURES) of doing nothing, at points of its own.
    _no_action: Floats = field(kw_only=True, repr=False)
    rule: DecisionRule = field(kw_only=True)

    @property
    def _objectives(self) -> Floats:
        return self._by_rule(self._figures)

    @property
    def _without_action(self) -> Floats:
        return self._no_action

    def _models(self, policy: int) -> list[PreventiveModel]:
        return [self._extremes[at] for at in _extreme_places(figures_of(self, policy))]

    def _by_rule(self, figures: Floats) -> Floats:
        return _values(self.rule, *_ends(figures))

    def to_frame(self) -> pd.DataFrame:
        """Each figure also has ``_lo`` and ``_hi``."""
        ends = zip(FIGURES, self._figures.min(axis=0).T, self._figures.max(axis=0).T, strict=True)
        table = with_bounds(
            super().to_frame(), {n: (lo, hi) for n, lo, hi in ends}, ["reliability"]
        )
        return table.astype({f"actions{end}": int for end in ("", "_lo", "_hi")})

    def actions(self, policy: int) -> pd.DataFrame:
        """``time`` is of the plan to follow. ``time_lo`` and ``time_hi`` are the same action's
        under the extreme lives; ``time_hi`` is the horizon if it may not be needed by then.
        """
        table, plans = super().actions(policy), self.extreme_plans(policy)
        times = np.full(
            (len(plans), max(len(plan.times) for plan in plans)), self.model.horizon, float
        )
        for row, plan in zip(times, plans, strict=True):
            row[: len(plan.times)] = plan.times
        own = times[:, table["action"] - 1]
        return table.assign(time_lo=own.min(axis=0), time_hi=own.max(axis=0))

    def extreme_plans(self, policy: int) -> list[Plan]:
        """A policy's plans at the middle, and at the points that reach its bounds."""
        plans = (model.plan(*self.policies[policy - 1]) for model in self._models(policy))
        return [plan for plan in plans if plan]


def figures_of(front: BoundedPreventiveFront, policy: int) -> Floats:
    """(points, FIGURES) of the policy of this number. The first point is the middle."""
    require_policy(front, policy)
    return front._figures[:, policy - 1]


class BoundedPreventive:
    """Searches and prices policies over the models of a box."""

    def __init__(self, cases: Cases[PreventiveModel], rule: DecisionRule, brief: bool = False):
        """``brief`` is for models that are slow to make."""
        self._cases, self._rule, self._brief = cases, rule, brief

    def solve(self, policies: int = 50, progress: Progress | None = None) -> BoundedPreventiveFront:
        """Choose among the fronts of the middle, the harshest and the mildest case.

        Raises ThresholdNotHeld.
        """
        cases, policies = self._cases, checked_policies(policies)
        fronts = [
            solve_preventive(cases.at(cases.box.middle), policies=policies, progress=progress)
        ]
        points, figures = self.figures(fronts[0].policies[:1], _BRIEF)
        costs = np.nan_to_num(figures[:, 0, _COST], nan=np.inf)
        for place in {int(costs.argmax()), int(costs.argmin())} - {0}:
            with suppress(ThresholdNotHeld):
                fronts.append(solve_preventive(cases.at(points[place]), policies=policies))
        found = list(dict.fromkeys(policy for front in fronts for policy in front.policies))
        least = fronts[0].model.min_reliability
        heavy = (
            self._brief
            or sum(len(p._segment) * len(p.model.names) for p in fronts[0].plans) > _LIGHT
        )
        for effort in (_BRIEF,) if heavy else (replace(_BRIEF, grid=9), _CLOSE):
            points, figures = self.figures(found, effort)
            held = ~np.isnan(figures).any(axis=(0, 2))
            if not held.any():
                lowest = int(np.argmin([policy.threshold for policy in found]))
                model = cases.at(points[int(np.isnan(figures[:, lowest, _COST]).argmax())])
                raise not_held(model, found[lowest].threshold)
            enough = held & (figures[..., _RELIABILITY].min(axis=0) >= least)
            usable = np.flatnonzero(enough if enough.any() else held)
            chosen = usable[self._chosen(figures[:, usable], policies)]
            found, figures = [found[at] for at in chosen], figures[:, chosen]
        dearest = figures[..., _COST].argmax(axis=0)
        plans = [cases.at(points[at]).plan(*one) for one, at in zip(found, dearest, strict=True)]
        return BoundedPreventiveFront(
            fronts[0].model,
            tuple(found),
            tuple(filter(None, plans)),
            bool(enough.any()),
            next((front.beyond for front in fronts[::-1] if front.beyond), None),
            all(front.complete for front in fronts),
            _figures=figures,
            _extremes={at: cases.at(points[at]) for at in _extreme_places(figures)},
            _no_action=self.figures([None], effort)[1][:, 0],
            rule=self._rule,
        )

    def figures(
        self, policies: Sequence[Policy | None], effort: Effort | None = None
    ) -> tuple[list[Point], Floats]:
        """The points visited, the middle first, and the figures there; NaN if not held.

        A policy of None does nothing.
        """
        table: dict[Point, Floats] = {}

        def screen(point: Point, _: object) -> Floats:
            table[point] = np.array([_figures(self._cases.at(point), one) for one in policies])
            return logarithm(np.nan_to_num(table[point], nan=1e300), 1e-12).T[None]

        search_box(self._cases.box, screen, effort or (_BRIEF if self._brief else _CLOSE))
        return list(table), np.array(list(table.values()))

    def savings(self, policy: Policy) -> dict[str, float]:
        """By input, how far a policy's worst cost falls if that input lies at its middle."""

        def cost(point: Point) -> float:
            plan = self._cases.at(point).plan(*policy)
            return plan.cost + plan.failure_cost if plan else np.inf

        return savings(self._cases.box, cost, _BRIEF)

    def _chosen(self, figures: Floats, most: int) -> list[int]:
        """The places of some well-spread policies that the rule keeps, in its order."""
        best, worst = _ends(figures)
        values = _values(self._rule, best, worst)
        ends = (best, worst) if self._rule.name == "unbeaten" else (values, values)
        kept = kept_by(self._rule, *(end[:, :2] for end in ends))
        thrifty = [int(values[:, 2].argmin())] if figures[..., 3].any() else []
        order = list(spread_order(as_judged(values[kept])))
        spread = dict.fromkeys([*thrifty, *kept[order].tolist()])
        return sorted(islice(spread, most), key=lambda place: tuple(values[place, :2]))


def _figures(model: PreventiveModel, policy: Policy | None) -> list[float]:
    return plan_figures(model.plan(*policy) if policy else model.price(()))


def _extreme_places(figures: Floats) -> list[int]:
    """The middle, and the points at which any of these figures is least or greatest."""
    return list(dict.fromkeys([0, *figures.argmin(axis=0).flat, *figures.argmax(axis=0).flat]))


def _ends(figures: Floats) -> tuple[Floats, Floats]:
    """The best and the worst of each policy's cost, expected failures and total cost."""
    objectives = objectives_of(figures)
    return objectives.min(axis=0), objectives.max(axis=0)


def _values(rule: DecisionRule, best: Floats, worst: Floats) -> Floats:
    """What the rule makes of those. Hurwicz weighs reliabilities, here without forming them."""
    values = np.array(value_by(rule, best, worst))
    if 0 < (weight := weight_on_worst(rule)) < 1:
        least, most = best[..., 1], worst[..., 1]
        gap = np.subtract(least, most, out=np.zeros_like(least), where=least < most)
        values[..., 1] = least - np.log1p(weight * np.expm1(gap))
    return values
