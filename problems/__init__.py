"""Planning problems: pymoo Problem classes, their operators and their exact solvers."""

from problems.repair._front import RepairFront
from problems.repair._genetic import repair_nsga2, threshold_plans
from problems.repair._infeasible import NoFeasiblePlan
from problems.repair._model import RepairModel
from problems.repair._problem import RepairProblem
from problems.repair._solve import solve_repairs

__all__ = [
    "NoFeasiblePlan",
    "RepairFront",
    "RepairModel",
    "RepairProblem",
    "repair_nsga2",
    "solve_repairs",
    "threshold_plans",
]
