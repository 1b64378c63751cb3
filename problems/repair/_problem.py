"""Repair scheduling as a pymoo problem."""

from typing import Any

from pymoo.core.problem import Problem

from problems.repair._model import RepairModel
from reliability._arrays import Floats


class RepairProblem(Problem):  # type: ignore[misc]
    """A :class:`RepairModel` for any pymoo algorithm with integer operators.

    A variable is a joint's year of repair, or the horizon for none. The objectives are the
    model's, and the constraints are its ``violations``. A whole population is priced at once.
    """

    def __init__(self, model: RepairModel) -> None:
        super().__init__(
            n_var=model.joints,
            n_obj=len(model.objectives),
            n_ieq_constr=model.violations([model.latest]).shape[1],
            xl=0,
            xu=model.horizon,
            vtype=int,
        )
        self.model = model

    def _evaluate(self, x: Floats, out: dict[str, Any], *args: Any, **kwargs: Any) -> None:
        out["F"], out["G"] = self.model.evaluate(x), self.model.violations(x)
