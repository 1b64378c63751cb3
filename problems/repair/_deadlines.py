"""The cheapest plan that repairs every joint by its deadline.

The bound lets a repair be split between years, and drops what the working-year method cannot
hold: limits for a km, years barred to some joints, and caps on digs of unequal cost.
"""

import math

import numpy as np

from problems.repair._model import ROUNDING, RepairModel
from problems.repair._packing import pack
from problems.repair._terms import (
    budget_factor,
    discounts,
    kilometre_limits,
    kilometre_numbers,
    kilometre_sums,
    shared_savings,
)
from problems.repair._working_years import Choice, choose_years
from reliability._arrays import Floats, Integers


class DeadlineSolver:
    """Plans, and proven bounds on their cost, for any deadlines in one model."""

    def __init__(self, model: RepairModel) -> None:
        self.model = model
        self._fixed = np.flatnonzero(~np.isnan(model.committed))
        self._fixed_years = model.committed[self._fixed].astype(np.int64)
        # Counting money in the costs' common divisor shows the room that no joints could use.
        divisor = _common_divisor(np.append(model.joint_cost, model.shared_saving or []))
        self._unit = divisor or 1.0
        money = model.budget * (1 + ROUNDING) / budget_factor(model) - model.mobilisation_cost
        room = np.floor(money / divisor) if divisor else money
        sizes = np.round(model.joint_cost / divisor) if divisor else model.joint_cost
        # A free joint still needs a working year.
        self._sizes = np.maximum(sizes, 1e-10 * (sizes.sum() or 1.0))
        largest = np.concatenate([[0], np.cumsum(np.sort(self._sizes)[::-1])])
        capped = largest[np.minimum(model.max_digs, model.joints).astype(int)]
        self._room = np.where(model.barred.all(axis=0), 0.0, np.minimum(room, capped))
        self._choices: dict[bytes, Choice] = {}

    def bound(self, deadlines: Integers) -> float:
        """No plan costs less; infinite if there is provably none."""
        return self._choose(deadlines, self._room).cost

    def plan(self, deadlines: Integers) -> Integers | None:
        """A feasible plan that meets the deadlines, if one is found."""
        model, best, least = self.model, None, math.inf
        deadlines = self._within_kilometre_limits(deadlines)
        # Whole joints never quite fill a year, so the years best for less room may do better.
        unused = np.where(np.isfinite(self._room), self._sizes.max(), 0.0)
        for years in (
            self._choose(deadlines, self._room).years,
            self._choose(deadlines, self._room - unused).years,
            2**model.horizon - 1,
        ):
            plan = self._fill(deadlines, years)
            if plan is not None and model.feasible(plan)[0]:
                cost = float(model.measure("cost", plan)[0])
                best, least = (plan, cost) if cost < least else (best, least)
            if least <= self.bound(deadlines) * (1 + 1e-9):
                break
        return best

    def _choose(self, deadlines: Integers, room: Floats) -> Choice:
        model = self.model
        if (deadlines[self._fixed] < self._fixed_years).any():
            return Choice(0.0, math.inf, 0)
        sizes, free = self._sizes, deadlines.copy()
        free[self._fixed] = model.horizon
        if len(model.neighbours):
            dug = (deadlines < model.horizon) | ~np.isnan(model.committed)
            sizes = sizes - shared_savings(model, dug) / 2 / self._unit
        due = np.bincount(free, sizes, model.horizon + 1)[:-1]
        load = np.bincount(self._fixed_years, sizes[self._fixed], model.horizon)
        key = due.tobytes() + load.tobytes() + room.tobytes()
        if key not in self._choices:
            price, opening = (
                self._unit * discounts(model),
                model.mobilisation_cost * discounts(model),
            )
            lists = (due, room - load, price, opening * (load == 0))
            choice = choose_years(*(values.tolist() for values in lists))
            fits = (load <= np.maximum(room, 0) * (1 + ROUNDING)).all()
            cost = choice.cost + load @ price + opening @ (load > 0) if fits else math.inf
            self._choices[key] = choice._replace(cost=float(cost))
        return self._choices[key]

    def _fill(self, deadlines: Integers, years: int) -> Integers | None:
        """Fill the working years from the last. Where one is full, the riskiest go earlier."""
        model = self.model
        plan = np.where(deadlines == model.horizon, model.horizon, -1)
        plan[self._fixed] = self._fixed_years
        working = np.array([years >> year & 1 for year in range(model.horizon)], bool)
        first_chance = (model.allowed[:, :-1] & working).argmax(axis=1)
        for year in np.flatnonzero(working)[::-1]:
            waiting = np.flatnonzero((plan < 0) & (deadlines >= year) & model.allowed[:, year])
            fixed = self._fixed[self._fixed_years == year]
            room, most = (
                self._room[year] - self._sizes[fixed].sum(),
                model.max_digs[year] - len(fixed),
            )
            if self._sizes[waiting].sum() > room or len(waiting) > most:
                # Under a cap on digs, the dearest gain most from waiting.
                size = -self._sizes[waiting] * (most < len(waiting))
                risk, can_move = (
                    model.risks["expected_failures"][waiting, year],
                    first_chance[waiting] < year,
                )
                waiting = waiting[np.lexsort((risk, model.priority[waiting], size, can_move))]
                waiting = waiting[pack(self._sizes[waiting], room, most)]
            plan[waiting] = year
        return None if (plan < 0).any() or (plan > deadlines).any() else plan

    def _within_kilometre_limits(self, deadlines: Integers) -> Integers:
        """Earlier deadlines where a km needs them, taking the most risk for the money first."""
        model, deadlines = self.model, deadlines.copy()
        deadlines[self._fixed] = np.minimum(deadlines[self._fixed], self._fixed_years)
        numbers = kilometre_numbers(model)
        for year in range(model.horizon):
            for annual, limit in kilometre_limits(model):
                excess = kilometre_sums(model, annual, deadlines)[:, year] - limit
                movable = (deadlines > year) & model.allowed[:, : year + 1].any(axis=1)
                for kilometre in np.flatnonzero(excess > 0):
                    joints = np.flatnonzero(movable & (numbers == kilometre))
                    joints = joints[np.argsort(-annual[joints, year] / self._sizes[joints])]
                    enough = np.searchsorted(np.cumsum(annual[joints, year]), excess[kilometre]) + 1
                    deadlines[joints[:enough]] = year
        return deadlines


def _common_divisor(costs: Floats) -> float:
    """The largest amount of which every cost is a multiple; 0 if there is none to a hundredth."""
    if (costs == costs[0]).all():
        return float(costs[0])
    hundredths = np.round(costs * 100)
    whole = np.allclose(hundredths, costs * 100, rtol=1e-14, atol=0)
    return float(np.gcd.reduce(hundredths.astype(np.int64))) / 100 if whole else 0.0
