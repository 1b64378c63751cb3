"""Inspection planning as a pymoo problem."""

from functools import cached_property
from typing import Any

import numpy as np
from pymoo.core.problem import Problem

from problems.inspection._model import InspectionModel
from problems.inspection._policy import InspectionPolicy
from problems.inspection._pricing import overruns
from problems.inspection._stored import Price, stored_price
from problems.inspection._terms import practice_of
from reliability._arrays import Floats

_MOST_INSPECTIONS = 100


class InspectionProblem(Problem):  # type: ignore[misc]
    """An :class:`InspectionModel` for any pymoo algorithm with real variables.

    The variables run from 0 to 1. They choose the number of inspections within ``count``, the
    tool, the criterion, and then the times on the model's grid; see :meth:`policy`. The objectives
    are the expected present cost and the probability of failure. The constraints are the limits
    on probabilities, and the longest interval. ``count`` is the least and the most, up to 100.

    Every policy is priced on the same stored histories. Price those that you keep again, with
    :func:`price_inspections`: an optimiser also finds the luck in a sample.
    """

    def __init__(self, model: InspectionModel, count: tuple[int, int] = (1, 10)) -> None:
        require_range(count, len(model.grid))
        super().__init__(n_var=3 + count[1], n_obj=2, n_ieq_constr=2, xl=0.0, xu=1.0)
        self.model, self.count = model, count

    def policy(self, variables: Floats) -> InspectionPolicy:
        """What a row of variables stands for. A time that is taken moves to the next free one."""
        model, (least, most) = self.model, self.count
        sizes = [most - least + 1, len(model.tools), len(model.criteria), *[len(model.grid)] * most]
        chosen = np.clip(np.multiply(variables, sizes).astype(int), 0, np.subtract(sizes, 1))
        extra, tool, criterion = chosen[:3].tolist()
        places = spread_out(np.sort(chosen[3 : 3 + least + extra]), len(model.grid))
        return InspectionPolicy(tuple(model.grid[places]), tool=tool, criterion=criterion)

    @cached_property
    def _price(self) -> Price:
        return stored_price(self.model, self.count)

    def _evaluate(self, x: Floats, out: dict[str, Any], *args: Any, **kwargs: Any) -> None:
        objectives, constraints = [], []
        for policy in map(self.policy, x):
            times = np.array([policy.times])
            (row,) = self._price(times, practice_of(self.model, policy))
            objectives.append(row[:2])
            constraints.append([np.log(max(row[2:].max(), 1e-3)), overruns(self.model, times)[0]])
        out["F"], out["G"] = np.array(objectives), np.array(constraints)


def spread_out(places: np.ndarray, size: int) -> np.ndarray:
    """Rows of sorted places, moved apart as far as needed to be distinct and below ``size``."""
    order = np.arange(places.shape[-1])
    slack = np.maximum.accumulate(places - order, axis=-1)
    return np.asarray(np.clip(slack, 0, size - len(order)) + order)


def require_range(count: tuple[int, int], times: int = _MOST_INSPECTIONS) -> None:
    """Refuse a range of inspections that so many different ``times`` cannot hold."""
    if np.shape(count) != (2,) or not 0 <= count[0] <= count[1] <= _MOST_INSPECTIONS:
        raise ValueError(
            "count must be a least and a most number of inspections, from 0 to "
            f"{_MOST_INSPECTIONS}, not {count}."
        )
    if count[1] > times:
        raise ValueError(
            f"count must be at most the {times} times that the step allows, not {count[1]}."
        )
