"""The inputs of the examples in Pesinis (2018), sections 3.5 and 3.6."""

from reliability import (
    BURST_MODELS,
    CorrosionModel,
    Gumbel,
    LogNormal,
    NewDefects,
    Normal,
    PowerLawGrowth,
    SquareWaveGrowth,
    Variable,
)
from reliability.variables import InverseGaussian, StudentT

EXPONENT = Variable(InverseGaussian, mean=0.762, sd=(0.762**3 / 27.016) ** 0.5)
POWER_LAW, SQUARE_WAVE = PowerLawGrowth(EXPONENT), SquareWaveGrowth(EXPONENT, pulse_rate=1)

PIPE_35 = {"diameter": 493, "wall": 7.09, "pressure": 5.51, "tensile_strength": 434}
PIPE_36 = {"diameter": 762, "wall": 8.96, "pressure": 10.34, "tensile_strength": 550}
DEFECTS_35 = NewDefects(0.0278, Variable(LogNormal, mean=80, cov=1.3), exponent=1)


def defects_36(rate=0.0128):
    return NewDefects(rate, Variable(LogNormal, mean=105, cov=1.3), exponent=1)


def _model(growth, strength, pressure, factor):
    variables = {
        "wall": Variable(Normal, cov=0.015),
        "tensile_strength": Variable(Normal, bias=strength, cov=0.03),
        "pressure": pressure,
        "model_error": Variable(mean=factor),
        "depth_rate": Variable(StudentT(0.168, 0.063, 4.78), low=0),
    }
    return CorrosionModel(variables, BURST_MODELS["pcorrc"], growth, leak_depth=1)


def model_35(factor=1.33):
    return _model(SQUARE_WAVE, 1.09, Variable(Gumbel, cov=0.03), factor)


def model_36(growth=POWER_LAW):
    return _model(growth, 1.08, Variable(Gumbel, bias=1.05, cov=0.02), 1.33)
