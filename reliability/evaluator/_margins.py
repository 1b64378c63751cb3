"""One defect's state at a time, from the values of its variables."""

import math

from reliability._arrays import Floats, Records
from reliability._compile import inner
from reliability.evaluator._layout import (
    DEPTH,
    DEPTH_RATE,
    DEPTH_RATIO,
    DIAMETER,
    LENGTH,
    LENGTH_RATE,
    RATE_BY_DEPTH,
    SMYS,
    TENSILE,
    TERMS,
    WALL,
    YIELD,
    Physics,
    Scatter,
)
from reliability.models import Pipe
from reliability.models._burst import rupture_pressure
from reliability.models._callbacks import call
from reliability.variables._splines import spline_value

_THINNEST = 1e-6


@inner
def value_at(scatter: Scatter, marginals: Records, column: int, score: float) -> float:
    """The value of one of a defect's variables at a normal score."""
    marginal = marginals[column]
    standard = spline_value(scatter.splines, marginal["spline"], score)
    return float(marginal["location"] + marginal["scale"] * standard)


@inner
def realise(scatter: Scatter, marginals: Records, scores: Floats, values: Floats) -> None:
    """Write the values of a defect's random variables."""
    for index, column in enumerate(scatter.columns):
        values[column] = value_at(scatter, marginals, column, scores[index])


@inner
def pipe_of(values: Floats) -> Pipe:
    wall = max(values[WALL], _THINNEST)
    return Pipe(max(values[DIAMETER], 2 * wall), wall, values[YIELD], values[TENSILE], values[SMYS])


@inner
def depth_at(physics: Physics, values: Floats, time: float) -> float:
    """Depth in mm. Metal never grows back, so a negative gain counts as none."""
    rate = values[DEPTH_RATE] + values[RATE_BY_DEPTH] * values[DEPTH]
    gain = call(physics.growth, float(time), rate, values[TERMS:])
    return float(values[DEPTH] + (0.0 if gain < 0 else gain))


@inner
def length_at(values: Floats, time: float) -> float:
    return float(max(values[LENGTH] + max(values[LENGTH_RATE], 0.0) * time, 0.0))


@inner
def long_length(physics: Physics, values: Floats) -> float:
    """The length just past the burst formula's jump."""
    pipe = pipe_of(values)
    return math.sqrt(physics.burst_jump * pipe.diameter * pipe.wall) * (1 + 1e-9)


@inner
def room_to_leak(physics: Physics, values: Floats, depth: float) -> float:
    """Gong (2017), eq. 4.1."""
    return float(physics.leak_depth * values[WALL] - depth)


@inner
def leak_margin(physics: Physics, values: Floats, time: float) -> float:
    return room_to_leak(physics, values, depth_at(physics, values, time))


@inner
def capacity(physics: Physics, values: Floats, depth: float, length: float) -> float:
    """Burst pressure without model error."""
    average = (0.0 if depth < 0 else depth) * (1 / max(values[DEPTH_RATIO], 1.0))
    return call(physics.burst, pipe_of(values), average, length)


@inner
def rupture_capacity(values: Floats, time: float) -> float:
    return rupture_pressure(pipe_of(values), length_at(values, time))
