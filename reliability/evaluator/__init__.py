"""Models and methods together, over many joints: kernels, cache and workers."""

from reliability.evaluator._cache import Cache, CacheWarning
from reliability.evaluator._evaluate import check_joints, evaluate_joints
from reliability.evaluator._forecast import mean_growth
from reliability.evaluator._joint_bounds import BoxOfJoints, JointBounds, everywhere
from reliability.evaluator._joints import check_defects
from reliability.evaluator._layout import SPENT
from reliability.evaluator._result import JointProbabilities
from reliability.evaluator._settings import CLEARANCE, LONGEST_HORIZON, Settings
from reliability.evaluator._settle import Evaluate, Limits, settle_joints

__all__ = [
    "CLEARANCE",
    "LONGEST_HORIZON",
    "SPENT",
    "BoxOfJoints",
    "Cache",
    "CacheWarning",
    "Evaluate",
    "JointBounds",
    "JointProbabilities",
    "Limits",
    "Settings",
    "check_defects",
    "check_joints",
    "evaluate_joints",
    "everywhere",
    "mean_growth",
    "settle_joints",
]
