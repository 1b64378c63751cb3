"""Physics: burst, growth and pressure."""

from reliability.models._above_ground import AboveGroundPipe
from reliability.models._birth_death import BirthDeathLoad, load_reliability
from reliability.models._buried import BuriedPipe
from reliability.models._burst import BURST_MODELS, BurstModel, Pipe
from reliability.models._corrosion import LEFT_OUT, PIPE_VARIABLES, CorrosionModel
from reliability.models._cracks import battelle_crack
from reliability.models._defect_checks import (
    BIAS,
    MOST_COV,
    columns_read,
    defect_doubts,
    variable_doubts,
)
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
from reliability.models._plausible import RANGES, odd_pressure, too_thick
from reliability.models._pressure import PressurePulses
from reliability.models._wind import WindExposure

__all__ = [
    "BIAS",
    "BURST_MODELS",
    "GROWTH_MODELS",
    "LEFT_OUT",
    "MOST_COV",
    "PIPE_VARIABLES",
    "RANGES",
    "AboveGroundPipe",
    "BirthDeathLoad",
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
    "WindExposure",
    "battelle_crack",
    "columns_read",
    "defect_doubts",
    "load_reliability",
    "odd_pressure",
    "too_thick",
    "variable_doubts",
]
