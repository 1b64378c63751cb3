"""Threshold maintenance as a pymoo problem."""

from typing import Any

import numpy as np
from pymoo.core.problem import Problem

from problems.preventive._model import PreventiveModel
from reliability._arrays import Floats

#: Just under a half, so that rounding gives each whole number an equal share of the range.
_MARGIN = 0.499


class PreventiveProblem(Problem):  # type: ignore[misc]
    """A :class:`PreventiveModel` for any pymoo algorithm, with its default real operators.

    The variables are the threshold, the order and the segments renewed at each action, which
    ``model.policies`` reads. The objectives are the present cost and the probability of any
    failure, and the constraints are the model's ``violations``.
    """

    def __init__(self, model: PreventiveModel) -> None:
        (low, high), (fewest, most) = model.threshold, model.renewals
        super().__init__(
            n_var=3,
            n_obj=2,
            n_ieq_constr=2,
            xl=np.array([low, -_MARGIN, fewest - _MARGIN]),
            xu=np.array([high, len(model.order) - 1 + _MARGIN, most + _MARGIN]),
        )
        self.model = model

    def _evaluate(self, x: Floats, out: dict[str, Any], *args: Any, **kwargs: Any) -> None:
        out["F"], out["G"] = self.model.measure(x)
