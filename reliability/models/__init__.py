"""Physics: burst, growth and pressure."""

from reliability.models._buried import BuriedPipe
from reliability.models._burst import BURST_MODELS, BurstModel, Pipe
from reliability.models._corrosion import DEFECT_VARIABLES, PIPE_VARIABLES, CorrosionModel
from reliability.models._deterioration import Deterioration
from reliability.models._fatigue import FatigueCrack
from reliability.models._growth import (
    GROWTH_MODELS,
    CustomGrowth,
    GammaGrowth,
    Growth,
    LinearGrowth,
    PowerLawGrowth,
    SquareWaveGrowth,
)
from reliability.models._inspection import RepairCriterion, Sizing, Tool
from reliability.models._new_defects import NewDefects
from reliability.models._pressure import PressurePulses

__all__ = [
    "BURST_MODELS",
    "DEFECT_VARIABLES",
    "GROWTH_MODELS",
    "PIPE_VARIABLES",
    "BuriedPipe",
    "BurstModel",
    "CorrosionModel",
    "CustomGrowth",
    "Deterioration",
    "FatigueCrack",
    "GammaGrowth",
    "Growth",
    "LinearGrowth",
    "NewDefects",
    "Pipe",
    "PowerLawGrowth",
    "PressurePulses",
    "RepairCriterion",
    "Sizing",
    "SquareWaveGrowth",
    "Tool",
]
