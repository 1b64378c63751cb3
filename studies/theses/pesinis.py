"""The inputs of the examples in Pesinis (2018), sections 3.5 and 3.6."""

from typing import NamedTuple

from reliability import (
    BURST_MODELS,
    CorrosionModel,
    Gumbel,
    InverseGaussian,
    LogNormal,
    NewDefects,
    Normal,
    PowerLawGrowth,
    SquareWaveGrowth,
    StudentT,
    Variable,
)
from reliability.models import Growth

EXPONENT = Variable(InverseGaussian, mean=0.762, sd=(0.762**3 / 27.016) ** 0.5)
POWER_LAW, SQUARE_WAVE = PowerLawGrowth(EXPONENT), SquareWaveGrowth(EXPONENT, pulse_rate=1)

PIPE_35 = {"diameter": 493, "wall": 7.09, "pressure": 5.51, "tensile_strength": 434}
PIPE_36 = {"diameter": 762, "wall": 8.96, "pressure": 10.34, "tensile_strength": 550}
DEFECTS_35 = NewDefects(0.0278, Variable(LogNormal, mean=80, cov=1.3), exponent=1)
#: The middle of the first defect's birth, which is uniform from 2.57 to 3.06 years.
FIRST_BIRTH = 2.815
#: Years of service in both examples, and between the inspections of 3.5.
HORIZON, INTERVAL = 100, 10
#: With ``model_35(RUPTURE_FACTOR)``, this leaves the burst pressure as it is and makes the rupture
#: pressure eq. 3.9, which has the whole tensile strength where CSA Z662 has 0.9 of it. The yield
#: strength only marks the steel as not mild.
RUPTURE_PIPE_35 = PIPE_35 | {"tensile_strength": 434 / 0.9, "yield_strength": 359}
RUPTURE_FACTOR = 1.33 * 0.9


class Scenario(NamedTuple):
    """A column of Table 3.5."""

    arrival_rate: float = 0.0128
    pressure_pulses: float = 1.0
    threshold: float = 0.9


SCENARIOS = {
    "baseline": Scenario(),
    "I": Scenario(arrival_rate=0.0256),
    "II": Scenario(arrival_rate=0.0064),
    "III": Scenario(pressure_pulses=1.5),
    "IV": Scenario(pressure_pulses=0.75),
    "V": Scenario(threshold=0.95),
    "VI": Scenario(threshold=0.975),
}


def defects_36(rate: float = SCENARIOS["baseline"].arrival_rate) -> NewDefects:
    return NewDefects(rate, Variable(LogNormal, mean=105, cov=1.3), exponent=1)


def _model(growth: Growth, strength: float, pressure: Variable, factor: float) -> CorrosionModel:
    variables = {
        "wall": Variable(Normal, cov=0.015),
        "tensile_strength": Variable(Normal, bias=strength, cov=0.03),
        "pressure": pressure,
        "model_error": Variable(mean=factor),
        "depth_rate": Variable(StudentT(0.168, 0.063, 4.78), low=0),
    }
    return CorrosionModel(variables, BURST_MODELS["pcorrc"], growth, leak_depth=1)


def model_35(factor: float = 1.33) -> CorrosionModel:
    return _model(SQUARE_WAVE, 1.09, Variable(Gumbel, cov=0.03), factor)


def model_36(growth: Growth = POWER_LAW) -> CorrosionModel:
    return _model(growth, 1.08, Variable(Gumbel, bias=1.05, cov=0.02), 1.33)
