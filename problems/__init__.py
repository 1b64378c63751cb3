"""Planning problems: pymoo Problem classes, their operators and their exact solvers."""

from problems.inspection._fresh import price_inspections
from problems.inspection._front import InspectionFront
from problems.inspection._model import InspectionModel, InspectionPolicy
from problems.inspection._problem import InspectionProblem
from problems.inspection._solve import solve_inspections
from problems.repair._front import RepairFront
from problems.repair._genetic import repair_nsga2, threshold_plans
from problems.repair._infeasible import NoFeasiblePlan
from problems.repair._model import RepairModel
from problems.repair._problem import RepairProblem
from problems.repair._solve import solve_repairs

__all__ = [
    "InspectionFront",
    "InspectionModel",
    "InspectionPolicy",
    "InspectionProblem",
    "NoFeasiblePlan",
    "RepairFront",
    "RepairModel",
    "RepairProblem",
    "price_inspections",
    "repair_nsga2",
    "solve_inspections",
    "solve_repairs",
    "threshold_plans",
]
