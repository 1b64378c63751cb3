"""From a bounded problem to its front, by the method that suits the problem within."""

from typing import Any

from problems.bounded._inspection import BoundedInspectionFront, BoundedInspections
from problems.bounded._preventive import BoundedPreventive, BoundedPreventiveFront
from problems.bounded._problem import BoundedProblem
from problems.bounded._repair import BoundedRepairFront, solve_bounded_repairs
from problems.inspection._problem import InspectionProblem
from problems.inspection._solve import shortlist, with_baselines
from problems.preventive._problem import PreventiveProblem
from problems.repair._problem import RepairProblem


def solve_bounded(
    problem: BoundedProblem, **options: Any
) -> BoundedRepairFront | BoundedInspectionFront | BoundedPreventiveFront:
    """The front under the problem's rule, whose ``to_frame`` has ``_lo`` and ``_hi`` columns.

    The ``options`` are those of ``solve_repairs``, ``solve_inspections`` or ``solve_preventive``.
    Worst-case repair plans keep their proven gap.
    """
    models = problem.models
    if isinstance(problem.middle, RepairProblem):
        return solve_bounded_repairs(problem.repair_bounds, problem.rule, **options)
    if isinstance(problem.middle, PreventiveProblem):
        return BoundedPreventive(models, problem.rule).solve(**options)
    if not isinstance(problem.middle, InspectionProblem):
        raise TypeError("Only Decide's own problems have a solver. Give any other to pymoo.")
    spacing = options.pop("spacing", "free")
    search = BoundedInspections(models, problem.rule, **options)
    found = search.candidates(problem.middle.count, spacing, lambda done, total: None)
    return shortlist(with_baselines(search.price, *found), every_count=spacing != "free")
