"""NSGA-II on a repair problem, with operators that keep years whole."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.core.duplicate import DuplicateElimination
from pymoo.core.mutation import Mutation
from pymoo.core.repair import Repair
from pymoo.core.sampling import Sampling
from pymoo.operators.crossover.ux import UniformCrossover
from pymoo.optimize import minimize

from problems._checks import checked_numbers
from problems.repair._inputs import checked_plans
from problems.repair._model import RepairModel
from problems.repair._problem import RepairProblem
from problems.repair._terms import WORST, budget_factor, last_year
from reliability._arrays import Floats, Integers
from reliability._checks import checked_count
from reliability._kinds import require_kind

_LARGEST_POPULATION = 5000


def threshold_plans(model: RepairModel, count: int) -> Integers:
    """About ``count`` plans, up to 5,000, to start a search from (Gong 2017, section 6.4.2).

    For a sweep of thresholds on one mode, each joint is repaired in the last year before it
    passes the threshold or breaks a limit. Budgets are ignored.
    """
    require_kind("model", model, RepairModel, "a RepairModel")
    count = checked_count("count", count, 0, _LARGEST_POPULATION)
    plans = [model.latest]
    for name in WORST:
        risk = model.risks[name]
        levels = np.unique(risk[np.arange(model.horizon + 1) <= model.latest[:, None]])
        for level in np.quantile(levels, np.linspace(0, 1, count // 2), method="nearest"):
            plans.append(np.minimum(last_year(model, name, level), model.latest))
    return np.unique(plans, axis=0)


class _SeededSampling(Sampling):  # type: ignore[misc]
    def __init__(self, seeds: Floats | None) -> None:
        super().__init__()
        self.seeds = seeds

    def _do(
        self, problem: RepairProblem, n_samples: int, *, random_state: Any, **kwargs: Any
    ) -> Integers:
        model = getattr(problem, "model", None)
        if not isinstance(model, RepairModel):
            raise TypeError("repair_nsga2 suits only repair problems. Use pymoo's NSGA2 instead.")
        plans = random_state.integers(0, model.horizon + 1, (n_samples, problem.n_var))
        if self.seeds is None or not self.seeds.size:
            return np.asarray(plans)
        seeds = checked_plans("initial_plans", self.seeds, model.joints, model.horizon)
        return np.vstack([seeds, plans[len(seeds) :]])


class _YearMutation(Mutation):  # type: ignore[misc]
    """Give a few joints of each plan a new year: any year, or the last that their limits allow."""

    def _do(
        self, problem: RepairProblem, X: Integers, *, random_state: Any, **kwargs: Any
    ) -> Integers:
        plans, model = X.copy(), problem.model
        # Mostly one or two, and now and then very many, so that long lines make headway too.
        counts = (model.joints ** random_state.random(len(plans)) ** 3).astype(int)
        rows = np.repeat(np.arange(len(plans)), counts)
        joints = random_state.integers(0, model.joints, len(rows))
        postponed = (random_state.random(len(plans)) < 0.5)[rows]
        years = random_state.integers(0, model.horizon + 1, len(rows))
        plans[rows, joints] = np.where(postponed, model.latest[joints], years)
        return plans


class _BringForward(Repair):  # type: ignore[misc]
    """Meet commitments and deadlines, then move what a year cannot take to the year before."""

    def _do(
        self, problem: RepairProblem, X: Integers, *, random_state: Any, **kwargs: Any
    ) -> Integers:
        model, free = problem.model, np.isnan(problem.model.committed)
        plans = np.where(free, np.minimum(X, model.latest), model.committed).astype(np.int64)
        room = model.budget / budget_factor(model) - model.mobilisation_cost
        for plan in plans:
            for year in range(model.horizon - 1, 0, -1):
                dug = np.flatnonzero(plan == year)
                if model.joint_cost[dug].sum() > room[year] or len(dug) > model.max_digs[year]:
                    dug = dug[np.argsort(free[dug] * random_state.random(len(dug)))]
                    over = np.cumsum(model.joint_cost[dug]) > room[year]
                    over |= np.arange(len(dug)) + 1 > model.max_digs[year]
                    plan[dug[over & free[dug]]] = year - 1
        return plans


class _EqualPlans(DuplicateElimination):  # type: ignore[misc]
    """Finds equal plans by hashing; pymoo's own measures every pair's distance."""

    def _do(self, pop: Any, other: Any, is_duplicate: Any) -> Any:
        seen = set() if other is None else {plan.X.tobytes() for plan in other}
        for number, plan in enumerate(pop):
            is_duplicate[number] = plan.X.tobytes() in seen
            seen.add(plan.X.tobytes())
        return is_duplicate


def repair_nsga2(population: int = 100, *, initial_plans: ArrayLike | None = None) -> NSGA2:
    """NSGA-II for a :class:`RepairProblem`, with a population of up to 5,000 plans.

    It starts from the ``initial_plans``, such as :func:`threshold_plans`, and then random ones.
    """
    population = checked_count("population", population, 2, _LARGEST_POPULATION)
    given = None if initial_plans is None else checked_numbers("initial_plans", initial_plans)
    return NSGA2(
        pop_size=population,
        sampling=_SeededSampling(given),
        crossover=UniformCrossover(),
        mutation=_YearMutation(),
        repair=_BringForward(),
        eliminate_duplicates=_EqualPlans(),
    )


def search_from(
    model: RepairModel, seeds: Integers, population: int, generations: int, seed: int
) -> Integers:
    """The feasible plans of NSGA-II's last generation."""
    algorithm = repair_nsga2(max(population, 20), initial_plans=seeds)
    result = minimize(RepairProblem(model), algorithm, ("n_gen", generations), seed=seed)
    last = np.asarray(result.pop.get("X"), np.int64)
    return last[model.feasible(last)]
