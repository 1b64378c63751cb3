"""Any pymoo problem, with imprecise inputs."""

from collections.abc import Callable, Mapping
from contextlib import nullcontext
from copy import copy
from dataclasses import dataclass, field
from functools import cached_property, partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from pymoo.core.problem import Problem

from problems._checks import checked_number
from problems._problem import PlanningProblem
from problems.bounded._cases import Cases
from problems.bounded._repair import RepairBounds, extreme_cases
from problems.bounded._rule import DecisionRule, value_by
from problems.preventive._problem import PreventiveProblem, most_actions
from problems.repair._model import RepairModel
from reliability._arrays import Floats
from reliability._doubts import already_checked
from reliability._kinds import require_kind
from reliability.methods import MOST_CORNER_AXES, Effort, Mask, search_box
from reliability.variables import Box, Point

_EFFORT = Effort(tolerance=1e-3, grid=9, finest=1 / 32, work=40, corners=MOST_CORNER_AXES)


@dataclass(frozen=True, eq=False)
class ProblemBounds:
    """``[lo, hi]`` in the last axis, for each row of variables: the extremes that a search found.

    Attributes
    ----------
    objectives, constraints
        (rows, objectives, 2) and (rows, constraints, 2).
    reached_at
        By row and objective, the inputs' values at the lower bound and at the upper.
    """

    objectives: Floats
    constraints: Floats
    reached_at: list[list[list[dict[str, Any]]]] = field(repr=False)


class BoundedProblem(Problem):  # type: ignore[misc]
    """A repair, inspection, preventive or any other problem whose inputs are known only in part.

    Its objectives are those that the ``rule`` makes of their bounds; under ``unbeaten``, the upper
    bounds and then the lower. Its constraints are their upper bounds, or none if it has none at
    either end of the inputs. :func:`solve_bounded` solves Decide's three problems by their own
    methods.

    Parameters
    ----------
    build
        Makes the precise problem, from the ``inputs`` by name. It must share its random numbers
        between calls, as a fixed seed does.
    inputs
        Each is, or holds, an ``Interval``, a ``Fuzzy`` number, a p-box, or ``OneOf`` some values.
    rule
        By default, the worst case.
    level
        The cut of any fuzzy numbers, from 0 for their whole range to 1 for their peak.

    Examples
    --------
    >>> from problems import RepairModel, RepairProblem
    >>> from reliability import Interval
    >>> def build(cost):
    ...     return RepairProblem(RepairModel([[0.01]], [[0.0]], joint_cost=cost))
    >>> BoundedProblem(build, {"cost": Interval(90, 120)}).intervals([[0]]).objectives[0, 0]
    array([ 90., 120.])
    """

    def __init__(
        self,
        build: Callable[..., Problem],
        inputs: Mapping[str, Any],
        rule: DecisionRule | None = None,
        *,
        level: float = 0.0,
    ) -> None:
        require_kind("build", build, Callable, "a function that makes the precise problem")
        require_kind("inputs", inputs, Mapping, "a dict of build's arguments, by name")
        self.rule = DecisionRule(rule) if isinstance(rule, str) else rule or DecisionRule()
        require_kind("rule", self.rule, DecisionRule, "a DecisionRule")
        self._box = Box.of(inputs, checked_number("level", level, 0, 1))
        self._cases = Cases(self._box, partial(_built, build, self._box))
        if isinstance(self._cases.at(self._box.middle), PlanningProblem):
            limited = _limited_anywhere(self._cases)
            self._cases = Cases(self._box, partial(_declaring, limited, self._cases))
        self._middle = middle = self._cases.at(self._box.middle)
        super().__init__(
            n_var=middle.n_var,
            n_obj=middle.n_obj * (2 if self.rule.name == "unbeaten" else 1),
            n_ieq_constr=middle.n_ieq_constr,
            xl=middle.xl,
            xu=middle.xu,
            vtype=middle.vtype,
        )

    @cached_property
    def _models(self) -> Cases[Any]:
        """The models of Decide's own problems."""
        return Cases(self._box, partial(_model_at, self._cases))

    @cached_property
    def _repair_bounds(self) -> RepairBounds:
        return RepairBounds.of(extreme_cases(self._models))

    @property
    def model(self) -> RepairModel:
        """A repair problem's worst case, which the operators of ``repair_nsga2`` keep plans to."""
        return self._repair_bounds.worst

    def intervals(self, variables: ArrayLike) -> ProblemBounds:
        """Each objective's and constraint's own bounds, for rows of variables."""
        rows, exact = np.atleast_2d(variables), {}
        if rows.ndim != 2 or rows.shape[1] != self.n_var:
            raise ValueError(
                f"variables has the shape {rows.shape}. Give a row of {self.n_var} for each plan."
            )

        def screen(point: Point, _: Mask) -> Floats:
            found = self._cases.at(point).evaluate(rows, return_values_of=["F", "G"])
            exact[point] = np.hstack(found)
            # A logarithm, but for the sign, so that the tolerance is a share of any value.
            return np.asarray(np.arcsinh(1e15 * exact[point]).T[None])

        search_box(self._box, screen, _EFFORT)
        table, values = np.array(list(exact.values())), list(map(self._box.values, exact))
        both = np.stack([table.min(axis=0), table.max(axis=0)], axis=-1)
        places = np.stack([table.argmin(axis=0), table.argmax(axis=0)], axis=-1)
        count = self._middle.n_obj
        reached = [[[values[at] for at in pair] for pair in row] for row in places[:, :count]]
        return ProblemBounds(both[:, :count], both[:, count:], reached)

    def _evaluate(self, x: Floats, out: dict[str, Any], *args: Any, **kwargs: Any) -> None:
        bounds = self.intervals(x)
        best, worst = np.moveaxis(bounds.objectives, -1, 0)
        both = self.rule.name == "unbeaten"
        out["F"] = np.hstack([worst, best]) if both else value_by(self.rule, best, worst)
        out["G"] = bounds.constraints[..., 1]


def _built(build: Callable[..., Problem], box: Box, point: Point) -> Problem:
    # Unusual values draw their warnings once, at the middle, and not at every point of a search.
    with nullcontext() if point == box.middle else already_checked():
        problem = build(**box.at(point))
    require_kind("What build returns", problem, Problem, "a problem, such as RepairProblem(model)")
    if problem.n_eq_constr:
        raise ValueError(
            "build returns a problem with equality constraints, which cannot hold for all of the "
            "inputs' values. State them as inequalities."
        )
    return problem


def _model_at(problems: Cases[Problem], point: Point) -> Any:
    return problems.at(point).model


def _limited_anywhere(problems: Cases[Problem]) -> bool:
    """Whether the problem has a constraint at the middle of the box, or at an end."""

    def strain(point: Point) -> list[float]:
        model = problems.at(point).model
        return [model.ceiling, most_actions(model)]

    box = problems.box
    if any(problems.at(point)._limited for point in (box.middle, *box.ends())):
        return True
    renews = isinstance(problems.at(box.middle), PreventiveProblem)
    return renews and any(problems.at(point)._limited for point in box.corners(strain))


def _declaring(limited: bool, problems: Cases[Problem], point: Point) -> Problem:
    """The problem at a point, with the same constraints as at every other."""
    problem = problems.at(point)
    if problem._limited == limited:
        return problem
    if problem._limited:
        raise ValueError(
            f"build returns a constraint at {problems.box.values(point)} that it has at no end of "
            "the inputs. State each limit for all of their values."
        )
    problem = copy(problem)
    problem._limited = True
    problem.n_ieq_constr += problem._constraints
    return problem
