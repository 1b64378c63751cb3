"""Models and methods together, over many joints: kernels, cache and workers."""

from reliability.evaluator._cache import Cache, CacheWarning
from reliability.evaluator._evaluate import check_joints, evaluate_joints
from reliability.evaluator._forecast import mean_growth
from reliability.evaluator._joint_bounds import JointBounds
from reliability.evaluator._result import JointProbabilities
from reliability.evaluator._settings import Settings

__all__ = [
    "Cache",
    "CacheWarning",
    "JointBounds",
    "JointProbabilities",
    "Settings",
    "check_joints",
    "evaluate_joints",
    "mean_growth",
]
