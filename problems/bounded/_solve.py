"""From a bounded problem to its front, by the method that suits the problem within."""

from typing import Any

import numpy as np

from problems.bounded._cases import Cases, logarithm
from problems.bounded._inspection import BoundedInspectionFront, BoundedInspections
from problems.bounded._preventive import BoundedPreventive, BoundedPreventiveFront
from problems.bounded._problem import BoundedProblem
from problems.bounded._repair import BoundedRepairFront, RepairBounds, solve_bounded_repairs
from problems.inspection._problem import InspectionProblem
from problems.inspection._solve import shortlist, with_baselines
from problems.preventive._problem import PreventiveProblem
from problems.repair._model import RepairModel
from problems.repair._problem import RepairProblem
from reliability._arrays import Floats
from reliability.methods._box_search import Effort, search_box
from reliability.variables._box import Point


def solve_bounded(
    problem: BoundedProblem, **options: Any
) -> BoundedRepairFront | BoundedInspectionFront | BoundedPreventiveFront:
    """The front under the problem's rule, whose ``to_frame`` has ``_lo`` and ``_hi`` columns.

    The ``options`` are those of ``solve_repairs``, ``solve_inspections`` or ``solve_preventive``.
    Worst-case repair plans keep their proven gap.
    """
    models = Cases(problem.box, lambda point: problem.cases.at(point).model)
    if isinstance(problem.middle, RepairProblem):
        return solve_bounded_repairs(RepairBounds.of(_visited(models)), problem.rule, **options)
    if isinstance(problem.middle, PreventiveProblem):
        return BoundedPreventive(models, problem.rule).solve(**options)
    if not isinstance(problem.middle, InspectionProblem):
        raise TypeError("Only Decide's own problems have a solver. Give any other to pymoo.")
    spacing = options.pop("spacing", "free")
    search = BoundedInspections(models, problem.rule, **options)
    found = search.candidates(problem.middle.count, spacing, lambda done, total: None)
    return shortlist(with_baselines(search.price, *found), every_count=spacing != "free")


def _visited(cases: Cases[RepairModel]) -> list[RepairModel]:
    """The models at which some probability, cost or budget, or a sum of risks, is at an end."""
    models = []

    def screen(point: Point, _: object) -> Floats:
        models.append(model := cases.at(point))
        sums = [risk[:, -1].sum() for risk in model.risks.values()]
        money = [model.mobilisation_cost, model.discount_rate, model.shared_saving, *model.budget]
        joints = [model.joint_cost, model.leak_cost, model.burst_cost]
        values = np.hstack(
            [model.annual_leak.ravel(), model.annual_burst.ravel(), *joints, sums, money]
        )
        return logarithm(values, 1e-12).reshape(1, -1, 1)

    search_box(cases.box, screen, Effort(tolerance=0.02, grid=5))
    return models
