"""Pesinis 3.5: a segment that is inspected every ten years.

Its pipe is the average of those that ruptured from external corrosion in the United States from
2002 to 2014. Section 4.5.2.1 sets its reliability against the hazard fitted to those ruptures.
"""

import math
from collections.abc import Iterator

import numpy as np
import pesinis
from comparison import Row, show

from problems import averaged_repairs
from reliability import Settings, corrosion_life

YEAR = 50


def rupture_by_records(age: float) -> float:
    """The probability by an age in years, from the hazard of Table 4.7."""
    wear = 1.958e-6 * max(age - 37, 0) ** 1.418 / 1.418
    return -math.expm1(-2.228e-7 * age - wear)


def rows() -> Iterator[Row]:
    repairs = averaged_repairs(
        pesinis.model_35(),
        pesinis.DEFECTS_35,
        pesinis.PIPE_35,
        interval=pesinis.INTERVAL,
        horizon=pesinis.HORIZON,
        first_birth=pesinis.FIRST_BIRTH,
    )
    yield Row("Years of the repairs within 100", "50", repairs.times.tolist())

    life = corrosion_life(
        pesinis.model_35(pesinis.RUPTURE_FACTOR),
        pesinis.DEFECTS_35,
        pesinis.RUPTURE_PIPE_35,
        YEAR,
        settings=Settings(method="mc", max_samples=50_000),
        failure="rupture",
    )
    rupture, error = 1 - float(life.survival(YEAR)), np.interp(YEAR, life.ages, life.standard_error)
    yield Row(
        "Probability of rupture by year 50",
        None,
        rupture,
        "The growth's pulse rate is not given, and one a year stands in. The pressure is constant "
        "in time, and no first defect is forced.",
        error=error,
    )
    recorded = rupture_by_records(YEAR)
    yield Row("The same from the hazard of Table 4.7", None, recorded)
    yield Row(
        "The first over the second",
        '"sufficiently good agreement"',
        rupture / recorded,
        "The agreement is not reproduced. The source shows it only in a figure, and its rules for "
        "telling a rupture from a leak contradict each other.",
        error=error / recorded,
    )


if __name__ == "__main__":
    show(rows())
