"""Pesinis 5.6: updating metal loss by its readings."""

from collections.abc import Iterator

import numpy as np
from al_amin import CORRELATION, OFFSET, RUNS, SD, SLOPE
from comparison import Row, show
from numpy.typing import ArrayLike

from reliability import (
    BURST_MODELS,
    Exponential,
    Gumbel,
    Normal,
    Sizing,
    Tool,
    Uniform,
    WallShare,
    update_flaw,
)
from reliability.inference import FlawPosterior

WALL = 5.56
#: In mm, of 1 % of the wall: the unit of the source's constants and of its prior of beta.
PERCENT = WALL / 100
VARIABLES = {
    "shape": Exponential(mean=1),
    "inverse_scale": Exponential(mean=1 / PERCENT),
    "start": Uniform(low=1972, high=2000),
    "diameter": Normal(508, cov=0.0006),
    "wall": Normal(WALL, 0.25),
    "tensile_strength": Normal(1.08 * 456, cov=0.03),
    "pressure": Gumbel(1.02 * 5.654, cov=0.02),
    "length": Normal(40, 7.8),
}
TOOLS = [
    Tool(depth=Sizing(WallShare(sd / 100), offset=WallShare(offset / 100), slope=slope))
    for sd, offset, slope in zip(SD, OFFSET, SLOPE, strict=True)
]


def pit(
    years: list[int], percents: list[int], tools: list[Tool], correlation: ArrayLike
) -> FlawPosterior:
    """The readings and the length are made up, since the source only plots its own."""
    return update_flaw(
        VARIABLES,
        BURST_MODELS["pcorrc"],
        years=years,
        readings=PERCENT * np.array(percents),
        tools=tools,
        correlation=correlation,
    )


def early_pit() -> FlawPosterior:
    correlation = [[1, 0.82, 0.70], [0.82, 1, 0.70], [0.70, 0.70, 1]]
    return pit([2000, 2004, 2007], [30, 36, 42], [TOOLS[run] for run in RUNS], correlation)


def constant_in_percent(flaw: FlawPosterior) -> float:
    return float(np.exp(flaw.posterior.log_constant) / PERCENT ** len(flaw.years))


def rows() -> Iterator[Row]:
    yield Row("Constant c, runs of 2000 to 2007", "1975", constant_in_percent(early_pit()))
    late = pit([2004, 2007, 2009, 2011], [30, 30, 32, 38], TOOLS, CORRELATION)
    yield Row(
        "Constant c, runs of 2004 to 2011",
        "20792",
        constant_in_percent(late),
        "The difference is 0.04 %, within the rounding of the printed scatters and correlations.",
    )
    yield Row(
        "Forecasts within 10 % of the wall of the dig",
        "14 of 17",
        None,
        "The depths are only plotted.",
    )
    leak, burst = (late.failure_probability(2021, failure) for failure in ("leak", "burst"))
    yield Row(
        "Leak and burst by 2021",
        None,
        (leak.probability, burst.probability),
        "For one made-up pit, 40 mm long and read as 30, 30, 32 and 38 % deep, at a constant "
        "length and pressure.",
        error=(leak.standard_error, burst.standard_error),
    )


if __name__ == "__main__":
    show(rows())
