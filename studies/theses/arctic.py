"""The inputs of the above-ground examples in chapter 6 of Opeyemi (2016)."""

import math
from dataclasses import replace

import numpy as np
from comparison import published_table
from numpy.typing import NDArray

from reliability import AboveGroundPipe, BirthDeathLoad, Gumbel, LogNormal, Normal, WindExposure

#: Table 6.1 and section 6.4.1, at the pressure of the published limit wind. The source takes the
#: bare pipe's width, and the height of the axis as 2 m plus half of 350 mm.
CASE_1 = AboveGroundPipe(
    spans=[4000, 5000, 4000, 5000, 3000, 5000],
    diameter=325,
    wall=9,
    yield_strength=245,
    pressure=5.4,
    dead_load=1.99345,
    temperature_change=52,
    loss_factor=0.2,
    exposure=WindExposure(height=2175, width=325),
)

#: Table 6.2, which gives no dead load. This is that of steel and oil, by eqs. 6.14 and 6.15.
CASE_2 = AboveGroundPipe(
    spans=[17_000, 18_000, 16_000, 18_000, 15_000, 18_000],
    diameter=1020,
    wall=16,
    yield_strength=460,
    pressure=7.5,
    dead_load=9.8e-9 * math.pi / 4 * (7850 * (1020**2 - 988**2) + 863.7 * 988**2),
    temperature_change=52,
)
#: The source's support 3, taken as counted from 1 at the first end.
MOVING_SUPPORT = 2

#: Made up, as the source gives no rates: two loads that rise and fall, and their safe levels.
LOADS = (BirthDeathLoad([0.5] * 4, [1.0] * 4), BirthDeathLoad([0.3] * 4, [0.8] * 4))
ADMISSIBLE = np.add.outer(range(5), range(5)) < 4


def random_case_2(moment: float = 4e9, *, tension_only: bool = True) -> AboveGroundPipe:
    """Table 6.3, where one moment with this mean in N mm stands for all the bending."""
    return replace(
        CASE_2,
        elastic_modulus=LogNormal(2.06e5, cov=0.0327),
        yield_strength=LogNormal(460, cov=0.035),
        wall=Normal(16, cov=0.06),
        pressure=Gumbel(7.5, cov=0.007),
        diameter=Normal(1020, cov=0.03),
        poisson_ratio=LogNormal(0.3, cov=0.023),
        expansion=Normal(1.2e-5, cov=0.01),
        temperature_change=Normal(12, cov=0.15),
        loss_factor=Normal(0.3, cov=0.3),
        loss_exponent=Normal(0.6, cov=0.2),
        added_moment=LogNormal(moment, cov=0.15),
        dead_load=0,
        tension_only=tension_only,
    )


def wind_record(station: str) -> NDArray[np.float64]:
    """Table B-1: each year's highest wind in m/s, at ``"svalbard"`` or ``"kotlas"``."""
    table = published_table("opeyemi-2016-wind-annual-maxima")
    return table[f"{station}_m_per_s"].dropna().to_numpy(float)
