"""What the three pymoo problems share."""

from abc import ABC, abstractmethod
from typing import Any

from pymoo.core.problem import Problem

from reliability._arrays import Floats


class PlanningProblem(Problem, ABC):  # type: ignore[misc]
    """Without any limit it declares no constraint, as algorithms such as MOEA/D require.

    With one, ``G`` has all the columns of its kind, so that each column has one meaning.
    """

    def __init__(self, limited: bool, constraints: int, **terms: Any) -> None:
        self._limited, self._constraints = limited, constraints
        super().__init__(n_ieq_constr=constraints if limited else 0, **terms)

    @abstractmethod
    def _price_all(self, x: Floats) -> tuple[Floats, Floats]:
        """The objectives and every possible constraint, for each row of variables."""

    def _evaluate(self, x: Floats, out: dict[str, Any], *args: Any, **kwargs: Any) -> None:
        out["F"], constraints = self._price_all(x)
        out["G"] = constraints if self._limited else constraints[:, :0]
