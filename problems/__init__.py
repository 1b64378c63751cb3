"""Planning problems: pymoo Problem classes, their operators and their exact solvers."""

from problems.bounded._problem import BoundedProblem
from problems.bounded._rule import DecisionRule
from problems.bounded._solve import solve_bounded
from problems.inspection._fresh import price_inspections
from problems.inspection._model import InspectionModel
from problems.inspection._policy import InspectionPolicy
from problems.inspection._problem import InspectionProblem
from problems.inspection._solve import solve_inspections
from problems.preventive._inspected import averaged_repairs
from problems.preventive._model import PreventiveModel
from problems.preventive._problem import PreventiveProblem
from problems.preventive._segments import Segment
from problems.preventive._solve import solve_preventive
from problems.preventive._thresholds import ThresholdNotHeld
from problems.repair._genetic import repair_nsga2, threshold_plans
from problems.repair._infeasible import NoFeasiblePlan
from problems.repair._model import RepairModel
from problems.repair._problem import RepairProblem
from problems.repair._solve import solve_repairs

__all__ = [
    "BoundedProblem",
    "DecisionRule",
    "InspectionModel",
    "InspectionPolicy",
    "InspectionProblem",
    "NoFeasiblePlan",
    "PreventiveModel",
    "PreventiveProblem",
    "RepairModel",
    "RepairProblem",
    "Segment",
    "ThresholdNotHeld",
    "averaged_repairs",
    "price_inspections",
    "repair_nsga2",
    "solve_bounded",
    "solve_inspections",
    "solve_preventive",
    "solve_repairs",
    "threshold_plans",
]
