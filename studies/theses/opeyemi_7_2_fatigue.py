"""Opeyemi 7.2: inspecting a fatigue crack.

One inspection of a welded bridge stiffener, whose initial crack has a fuzzy mean. The source's
2.4e6 cycles "per year" are taken as the whole life, since it inspects from 1.0e6 to 2.3e6.
"""

import math
from collections.abc import Iterator
from functools import cache

import pandas as pd
from comparison import Row, show
from opeyemi import (
    CYCLES_A_YEAR,
    FATIGUE_COSTS,
    FATIGUE_LIFE,
    FATIGUE_TOOL,
    INITIAL_CRACK,
    stiffener,
)

from problems import InspectionModel, solve_inspections

#: The geometry factor: the source's correction for a free surface, and one that cancels the pi.
SURFACE, WITHOUT_PI = 1.12, math.pi**-0.5
PUBLISHED = "1.5e6 to 1.8e6"


@cache
def best(mean: float, geometry: float) -> pd.Series:
    """The cheapest policy for a mean initial crack in mm."""
    crack = stiffener(mean, geometry)
    model = InspectionModel(
        crack, FATIGUE_LIFE, tools=[FATIGUE_TOOL], histories=5000, **FATIGUE_COSTS
    )
    return solve_inspections(model, (1, 1), max_samples=100_000, jobs=1).to_frame().iloc[0]


def best_cycles(geometry: float) -> list[float]:
    """The earliest and the latest of the best times, at the ends and the peak of the fuzzy mean."""
    means = INITIAL_CRACK.lo, INITIAL_CRACK.peak, INITIAL_CRACK.hi
    cycles = [float(best(mean, geometry)["times"]) * CYCLES_A_YEAR for mean in means]
    return [min(cycles), max(cycles)]


def rows() -> Iterator[Row]:
    yield Row(
        "Best time to inspect, in cycles, for mean initial cracks of 0.5, 1.5 and 3 mm",
        PUBLISHED,
        best_cycles(SURFACE),
        "The geometry factor needs sizes that are not given, so its surface correction of 1.12 "
        "stands alone. A crack of 1.5 mm then fails before the first time that the source tries.",
    )
    crack = stiffener(geometry=SURFACE)
    life = float(crack.life(crack.variables | {"initial_size": INITIAL_CRACK.peak}))
    yield Row("Cycles to failure of that crack", "not given", life, "The source tries from 1.0e6.")
    yield Row(
        "Best time if the stress intensity leaves out pi",
        PUBLISHED,
        best_cycles(WITHOUT_PI),
        "This is not the stated formula but a guess at what was run. It comes closer.",
    )
    policy = best(INITIAL_CRACK.peak, WITHOUT_PI)
    yield Row(
        "Probability of failure under that guess, at the best time for 1.5 mm",
        None,
        policy["failure_probability"],
        error=policy["failure_probability_se"],
    )


if __name__ == "__main__":
    show(rows())
