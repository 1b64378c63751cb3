"""From a bounded problem to its front, by the method that suits the problem within."""

from typing import Any, Literal

from pymoo.core.problem import Problem

from problems._checks import checked_progress, require_choice
from problems.bounded._inspection import BoundedInspectionFront, BoundedInspections
from problems.bounded._preventive import BoundedPreventive, BoundedPreventiveFront
from problems.bounded._problem import BoundedProblem
from problems.bounded._repair import BoundedRepairFront, solve_bounded_repairs
from problems.inspection._fresh import sampling
from problems.inspection._front import shortlist, with_baselines
from problems.inspection._model import Spacing
from problems.inspection._problem import InspectionProblem
from problems.preventive._problem import PreventiveProblem
from problems.repair._problem import RepairProblem
from reliability._kinds import require_kind
from reliability._progress import Progress

_OPTIONS = {
    RepairProblem: ("plans", "solver", "generations", "seed", "floor"),
    InspectionProblem: ("spacing", "target_cov", "floor", "max_samples", "jobs"),
    PreventiveProblem: ("policies",),
}


def solve_bounded(
    problem: BoundedProblem,
    *,
    plans: int | None = None,
    solver: Literal["exact", "nsga2"] | None = None,
    generations: int | None = None,
    seed: int | None = None,
    spacing: Spacing | None = None,
    target_cov: float | None = None,
    floor: float | None = None,
    max_samples: int | None = None,
    jobs: int | None = None,
    policies: int | None = None,
    progress: Progress | None = None,
) -> BoundedRepairFront | BoundedInspectionFront | BoundedPreventiveFront:
    """The front under the problem's rule, whose ``to_frame`` has ``_lo`` and ``_hi`` columns.

    Worst-case repair plans keep their proven gap. Each option means what it does for the precise
    solver, whose default applies. One that is meant for another kind of problem is refused.

    Parameters
    ----------
    plans, solver, generations, seed, floor
        As for :func:`solve_repairs`.
    spacing, target_cov, floor, max_samples, jobs
        As for :func:`solve_inspections`.
    policies
        As for :func:`solve_preventive`.
    progress
        Called with the steps done and the steps in all, for each stage.
    """
    require_kind("problem", problem, BoundedProblem, "a BoundedProblem")
    middle, rule, progress = problem._middle, problem.rule, checked_progress(progress)
    options = _given(
        middle, plans=plans, solver=solver, generations=generations, seed=seed, spacing=spacing,
        target_cov=target_cov, floor=floor, max_samples=max_samples, jobs=jobs, policies=policies,
    )  # fmt: skip
    if isinstance(middle, RepairProblem):
        return solve_bounded_repairs(problem._repair_bounds, rule, progress=progress, **options)
    if isinstance(middle, PreventiveProblem):
        return BoundedPreventive(problem._models, rule).solve(progress=progress, **options)
    spacing = options.pop("spacing", "free")
    search = BoundedInspections(problem._models, rule, progress=progress, **sampling(**options))
    found = search.candidates(middle.count, spacing, progress)
    return shortlist(
        with_baselines(search.price, *found), middle.count, every_count=spacing != "free"
    )


def _given(problem: Problem, **options: Any) -> dict[str, Any]:
    """The options that were given, which must all be those of this problem's solver."""
    given = {name: value for name, value in options.items() if value is not None}
    for kind, names in _OPTIONS.items():
        if isinstance(problem, kind):
            for name in given:
                require_choice(f"An option for {kind.__name__}", name, names)
            return given
    raise TypeError("Only Decide's own problems have a solver. Give any other to pymoo.")
