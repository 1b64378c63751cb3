"""Inspection planning as a pymoo problem."""

from functools import cached_property
from typing import Any

import numpy as np

from problems._checks import checked_ends, checked_numbers
from problems._problem import PlanningProblem
from problems.inspection._model import InspectionModel
from problems.inspection._policy import InspectionPolicy
from problems.inspection._pricing import overruns
from problems.inspection._stored import Price, stored_price
from problems.inspection._terms import has_limits, practice_of
from reliability._arrays import Floats
from reliability._checks import checked_count
from reliability._kinds import require_kind

MOST_INSPECTIONS = 100


class InspectionProblem(PlanningProblem):
    """An :class:`InspectionModel` for any pymoo algorithm with real variables.

    The variables run from 0 to 1. They choose the number of inspections within ``count``, the
    tool, the criterion, and then the times on the model's grid; see :meth:`policy`. The objectives
    are the expected present cost and the probability of failure. The constraints are the limits
    on probabilities, and the longest interval; a model with neither has none.
    ``count`` is one number, or the least and the most, up to 100.

    Every policy is priced on the same stored histories. Price those that you keep again, with
    :func:`price_inspections`: an optimiser also finds the luck in a sample.
    """

    def __init__(self, model: InspectionModel, count: tuple[int, int] = (1, 10)) -> None:
        require_kind("model", model, InspectionModel, "an InspectionModel")
        self.model, self.count = model, checked_range(count, len(model.grid))
        limited = has_limits(model) or model.longest_interval < model.horizon
        super().__init__(limited, constraints=2, n_var=3 + self.count[1], n_obj=2, xl=0.0, xu=1.0)

    def __getstate__(self) -> dict[str, Any]:
        # The stored histories are large, and follow from the seed.
        return {name: value for name, value in super().__getstate__().items() if name != "_price"}

    def policy(self, variables: Floats) -> InspectionPolicy:
        """What a row of variables stands for. A time that is taken moves to the next free one."""
        model, (least, most) = self.model, self.count
        sizes = [most - least + 1, len(model.tools), len(model.criteria), *[len(model.grid)] * most]
        row = checked_numbers("variables", variables, -1, 2, "Each runs from 0 to 1.")
        if row.shape != (self.n_var,):
            raise ValueError(
                f"variables has the shape {row.shape}. Give one row of {self.n_var} numbers."
            )
        chosen = np.clip(np.multiply(row, sizes).astype(int), 0, np.subtract(sizes, 1))
        extra, tool, criterion = chosen[:3].tolist()
        places = spread_out(np.sort(chosen[3 : 3 + least + extra]), len(model.grid))
        return InspectionPolicy(tuple(model.grid[places]), tool=tool, criterion=criterion)

    @cached_property
    def _price(self) -> Price:
        return stored_price(self.model, self.count)

    def _price_all(self, x: Floats) -> tuple[Floats, Floats]:
        objectives, constraints = [], []
        for policy in map(self.policy, x):
            times = np.array([policy.times])
            (row,) = self._price(times, practice_of(self.model, policy))
            objectives.append(row[:2])
            constraints.append([np.log(max(row[2:].max(), 1e-3)), overruns(self.model, times)[0]])
        return np.reshape(objectives, (-1, 2)), np.reshape(constraints, (-1, 2))


def spread_out(places: np.ndarray, size: int) -> np.ndarray:
    """Rows of sorted places, moved apart as far as needed to be distinct and below ``size``."""
    order = np.arange(places.shape[-1])
    slack = np.maximum.accumulate(places - order, axis=-1)
    return np.asarray(np.clip(slack, 0, size - len(order)) + order)


def checked_range(count: Any, times: int = MOST_INSPECTIONS) -> tuple[int, int]:
    """The least and the most inspections, which so many different ``times`` must hold."""
    least, most = (
        checked_count("count", end, 0, MOST_INSPECTIONS) for end in checked_ends("count", count)
    )
    if most > times:
        raise ValueError(
            f"count must be at most the {times} times that the step allows, not {most}."
        )
    return least, most
