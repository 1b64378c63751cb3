"""Repair scheduling as a pymoo problem."""

import numpy as np

from problems._problem import PlanningProblem
from problems.repair._model import RepairModel
from problems.repair._terms import kilometre_limits
from reliability._arrays import Floats
from reliability._kinds import require_kind


class RepairProblem(PlanningProblem):
    """A :class:`RepairModel` for any pymoo algorithm with integer operators.

    A variable is a joint's year of repair, or the horizon for none. The objectives are the
    model's. The constraints are its ``violations``, or none if it states no limit, budget or
    fixed year. A whole population is priced at once.
    """

    def __init__(self, model: RepairModel) -> None:
        require_kind("model", model, RepairModel, "a RepairModel")
        bound_to_years = (
            (np.minimum(model.max_leak, model.max_burst) < 1)
            | (model.deadline < model.horizon)
            | ~np.isnan(model.committed)
            | model.barred.any(axis=1)
        )
        capped = np.isfinite([model.budget, model.max_digs]).any()
        super().__init__(
            bool(capped or bound_to_years.any() or kilometre_limits(model)),
            model.violations([model.latest]).shape[1],
            n_var=model.joints,
            n_obj=len(model.objectives),
            xl=0,
            xu=model.horizon,
            vtype=int,
        )
        self.model = model

    def _price_all(self, x: Floats) -> tuple[Floats, Floats]:
        return self.model.evaluate(x), self.model.violations(x)
