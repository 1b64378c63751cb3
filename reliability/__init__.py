"""How likely failure is: variables, physics, methods, and the evaluator of corroding joints."""

from reliability.evaluator import Cache, JointProbabilities, Settings, evaluate_joints
from reliability.models import (
    BURST_MODELS,
    BurstModel,
    CorrosionModel,
    CustomGrowth,
    GammaGrowth,
    LinearGrowth,
    PowerLawGrowth,
    PressurePulses,
    SquareWaveGrowth,
)
from reliability.variables import (
    Distribution,
    Exponential,
    Gamma,
    Gumbel,
    LogNormal,
    Normal,
    Truncated,
    Uniform,
    Variable,
    WallShare,
    Weibull,
)

__all__ = [
    "BURST_MODELS",
    "BurstModel",
    "Cache",
    "CorrosionModel",
    "CustomGrowth",
    "Distribution",
    "Exponential",
    "Gamma",
    "GammaGrowth",
    "Gumbel",
    "JointProbabilities",
    "LinearGrowth",
    "LogNormal",
    "Normal",
    "PowerLawGrowth",
    "PressurePulses",
    "Settings",
    "SquareWaveGrowth",
    "Truncated",
    "Uniform",
    "Variable",
    "WallShare",
    "Weibull",
    "evaluate_joints",
]
