"""The pipes and variables of the examples in Gong (2017)."""

import math
from collections.abc import Callable, Iterable, Sequence
from itertools import combinations
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

from problems import RepairModel
from reliability import (
    BURST_MODELS,
    CorrosionModel,
    Estimate,
    Gamma,
    GammaGrowth,
    Gumbel,
    LinearGrowth,
    LogNormal,
    Nataf,
    Normal,
    Parallel,
    PowerLawGrowth,
    Series,
    Variable,
    Weibull,
    failure_probability,
)

Floats = NDArray[np.float64]
Pairs = dict[tuple[str, str], float]
Case = tuple[pd.DataFrame, CorrosionModel]


class System(NamedTuple):
    """An example of chapters 2 and 3, as ``failure_probability`` takes it."""

    limit_states: Series | Parallel
    variables: dict[str, Any]
    correlation: Nataf | Pairs

    def solve(self, method: str = "auto") -> Estimate:
        limit_states, variables, correlation = self
        return failure_probability(limit_states, variables, correlation=correlation, method=method)


def members(
    function: Callable[..., Any], arguments: str, numbers: Iterable[int]
) -> list[tuple[Callable[..., Any], dict[str, str]]]:
    """One limit state for each number, in which that number follows the name of these arguments."""
    return [(function, {name: f"{name}{n}" for name in arguments.split()}) for n in numbers]


def between(name: str, count: int, rho: float) -> Pairs:
    """One correlation between all the variables of a name."""
    return {(f"{name}{a}", f"{name}{b}"): rho for a, b in combinations(range(count), 2)}


def margin_correlation(form: Estimate, first: int, second: int) -> float:
    return float(np.dot(form.design_points[first].normal, form.design_points[second].normal))


def two_defects() -> System:
    """Section 2.4.1: eq. 2.20 and table 2.2."""

    def burst(su: Floats, p: Floats, d: Floats, xi: Floats) -> Floats:
        z = 50**2 / (610 * 7.16)
        bulging = math.sqrt(1 + 0.6275 * z - 0.003375 * z**2)
        return xi * 1.8 * 7.16 * su / 610 * (1 - d / 7.16) / (1 - d / (bulging * 7.16)) - p

    variables: dict[str, Any] = {}
    for n, depth in enumerate((0.25, 0.30)):
        variables[f"su{n}"] = LogNormal(1.09 * 517, cov=0.03)
        variables[f"p{n}"] = Gumbel(1.05 * 6, cov=0.1)
        variables[f"d{n}"] = Weibull(depth * 7.16, cov=0.2)
        variables[f"xi{n}"] = LogNormal(1.1, cov=0.172)
    pairs: Pairs = {}
    for name, rho in {"su": 0.3, "p": 0.8, "d": 0.5, "xi": 0.5}.items():
        pairs |= between(name, 2, rho)
    return System(Series(*members(burst, "su p d xi", range(2))), variables, pairs)


def degrading_components(year: float, rho: float) -> System:
    """Section 2.4.2. The thresholds' correlation of 0.5 is 0.5076 in normal space."""
    variables: dict[str, Any] = {f"limit{n}": LogNormal(2.7, cov=0.25) for n in range(5)}
    variables |= {f"loss{n}": Gamma(0.1 * year, math.sqrt(0.009 * year)) for n in range(5)}
    pairs = Nataf(between("limit", 5, 0.5076) | between("loss", 5, rho), normal_space=True)
    system = Parallel(*members(lambda limit, loss: limit - loss, "limit loss", range(5)))
    return System(system, variables, pairs)


def towers() -> System:
    """Section 2.4.3: resistance r and wind load w of eleven towers, 0.5 km apart."""
    variables: dict[str, Any] = {f"r{n}": LogNormal(1.25, cov=0.12) for n in range(11)}
    variables |= {f"w{n}": Gumbel(1, cov=0.05) for n in range(11)}
    pairs = between("r", 11, 0.2)
    for a, b in combinations(range(11), 2):
        pairs[f"w{a}", f"w{b}"] = math.exp(-0.02 * (0.5 * (b - a)) ** 0.65)
    return System(Series(*members(lambda r, w: r - w, "r w", range(11))), variables, pairs)


def equal(count: int, rho: float) -> Floats:
    """The correlations of section 3.3.1."""
    return np.where(np.eye(count) > 0, 1.0, rho)


def fading(count: int) -> Floats:
    """Eq. 3.12."""
    places = np.arange(count)
    return np.asarray(1 - np.abs(places[:, None] - places) / (count - 1))


def banded(count: int, least: float = 0.0) -> Floats:
    """Eq. 3.15, from the least correlation to 0.98."""
    apart = fading(count) * (count - 1) / (count - 2) * (0.98 - least) + least
    return np.where(np.eye(count) > 0, 1.0, apart)


def chapter_3_burst(
    wt: Floats, sy: Floats, p: Floats, year: float, start: float, gd: Floats, gl: Floats
) -> Floats:
    """Eq. 3.17, written out: the package's model stops at the wall, and his goes to wt / 0.85."""
    loss, z = 0.85 * (start + gd * year) / wt, (50 + gl * year) ** 2 / (914 * wt)
    bulging = np.where(z <= 50, np.sqrt(1 + 0.6275 * z - 0.003375 * z**2), 3.3 + 0.032 * z)
    remaining = np.where(loss < 1, (1 - loss) / (1 - loss / bulging), 0)
    return 2 * wt * (sy + 68.95) / 914 * remaining - p


def chapter_3(study: str, rho: float, year: float) -> System:
    """Table 3.3. Study A correlates each rate between defects, and B the two rates of a defect."""
    variables: dict[str, Any] = {
        "wt": Normal(13.2, cov=0.015),
        "sy": Normal(1.1 * 483, cov=0.035),
        "p": Gumbel(1.05 * 8.5, cov=0.03),
    }
    for n in range(10):
        variables[f"start{n}"] = 13.2 * (0.25 if n < 5 else 0.30)
        variables |= {f"gd{n}": Weibull(0.3, cov=0.5), f"gl{n}": Weibull(3, cov=0.5)}
    across = between("gd", 10, rho) | between("gl", 10, rho)
    within = {(f"gd{n}", f"gl{n}"): rho for n in range(10)}
    pairs = Nataf(across if study == "A" else within, normal_space=True)
    defects = Series(*members(chapter_3_burst, "start gd gl", range(10)))
    return System(defects, variables | {"year": year}, pairs)


def joint(
    diameter: float,
    wall: float,
    pressure: float,
    depths: ArrayLike,
    lengths: ArrayLike = 50.0,
    smys: float = 400.0,
    smts: float = 500.0,
    name: str = "A",
) -> pd.DataFrame:
    """One joint; depths are shares of the wall."""
    return pd.DataFrame(
        {
            "joint": name,
            "depth": np.array(depths) * wall,
            "length": lengths,
            "wall": wall,
            "diameter": diameter,
            "pressure": pressure,
            "yield_strength": smys,
            "tensile_strength": smts,
        }
    )


def chapter_4(example: int, growth: str, rho: float) -> Case:
    """Tables 4.1 and 4.2."""
    diameter, wall, smys, pressure, rate, factor = {
        1: (324, 4.32, 359, 5, 0.1, 0.332),
        2: (610, 7.16, 414, 6, 0.2, 0.663),
        3: (914, 13.15, 483, 10, 0.3, 0.995),
    }[example]
    law, depth_rate = {
        "linear": (LinearGrowth(), Variable(Weibull, mean=rate, cov=0.5, rho=rho)),
        "power": (PowerLawGrowth(0.5), Variable(Weibull, mean=factor, cov=0.5, rho=rho)),
        "gamma": (GammaGrowth(), Variable(Gamma, mean=rate, cov=0.5, rho=0)),
    }[growth]
    variables = {
        "wall": Variable(Normal, cov=0.015, rho=rho),
        "yield_strength": Variable(Normal, bias=1.1, cov=0.035, rho=rho),
        "pressure": Variable(Gumbel, bias=1.05, cov=0.03, rho=rho),
        "length": Variable(Normal, cov=0.15, rho=rho),
        "depth": Variable(Normal, cov=0.15, rho=rho),
        "length_rate": Variable(Weibull, mean=3.0, cov=0.15, rho=rho),
        "model_error": Variable(Gumbel, mean=1.297, cov=0.258, rho=rho),
        "depth_rate": depth_rate,
    }
    defects = joint(diameter, wall, pressure, [0.25] * 5 + [0.3] * 5, smys=smys)
    return defects, CorrosionModel(variables, growth=law)


def _variables(rate: float, size_rho: float = 0.0, rate_rho: float = 0.0) -> dict[str, Variable]:
    return {
        "wall": Variable(Normal, cov=0.015),
        "tensile_strength": Variable(LogNormal, bias=1.09, cov=0.03),
        "pressure": Variable(Gumbel, cov=0.03),
        "model_error": Variable(LogNormal, mean=1.0, cov=0.1),
        "depth": Variable(Normal, cov=0.2, rho=size_rho),
        "length": Variable(Normal, cov=0.2, rho=size_rho),
        "length_rate": Variable(LogNormal, mean=5.0, cov=0.5, rho=rate_rho),
        "depth_rate": Variable(Weibull, mean=rate, cov=0.5, rho=rate_rho),
    }


def chapter_5(example: int, growth: str, count: int, correlation: float = 0.5) -> Case:
    """Tables 5.1 and 5.2, with so many defects."""
    diameter, wall, smts, pressure, rate = {
        1: (914, 13.14, 565, 10, 0.4),
        2: (610, 8.62, 517, 7, 0.3),
        3: (508, 7.38, 517, 6, 0.2),
        4: (406, 7.07, 455, 5, 0.2),
    }[example]
    defects = joint(diameter, wall, pressure, ([0.2] * 5 + [0.3] * 5)[:count], smts=smts)
    variables, burst = _variables(rate), BURST_MODELS["pcorrc"]
    if growth == "gamma":
        variables["depth_rate"] = Variable(Gamma, mean=rate, cov=0.5, rho=correlation)
        return defects, CorrosionModel(variables, burst, GammaGrowth())
    pair = {("depth_rate", "length_rate"): correlation}
    return defects, CorrosionModel(variables, burst, correlations=pair)


def chapter_6(depths: ArrayLike, lengths: ArrayLike, rate: float = 0.3) -> Case:
    """One joint of section 6.5 and table 6.1."""
    defects = joint(508, 5.56, 5.7, depths, lengths, smys=414, smts=517)
    return defects, CorrosionModel(_variables(rate, 1.0, 0.5), BURST_MODELS["pcorrc"])


#: Section 6.5: each year's budget in present value, constant, variable or none.
BUDGETS = {
    "SC": [math.inf, 3e6, 3e6, 3e6, 3e6],
    "SV": [math.inf, 3e6, 2e6, 1.5e6, 1e6],
    "SN": [math.inf] * 5,
}
#: Tables 6.2 and 6.3: the repairs in years 0 to 4.
PLANS = {
    "SC1": (0, 0, 9, 24, 15),
    "SC2": (0, 0, 24, 25, 8),
    "SC3": (0, 17, 24, 18, 12),
    "SV1": (0, 15, 14, 11, 8),
    "SV2": (0, 22, 16, 12, 7),
    "SN1": (0, 0, 7, 23, 18),
    "SN2": (0, 4, 27, 21, 6),
}


def due_in(counts: Sequence[int], budget: ArrayLike = math.inf) -> RepairModel:
    """His costs, for joints that each pass the leak limit just after their year of repair."""
    leak = (np.arange(5) >= np.repeat(np.arange(5), counts)[:, None]) * 0.1
    return RepairModel(
        leak,
        0 * leak,
        joint_cost=125e3,
        mobilisation_cost=200e3,
        discount_rate=0.05,
        budget=budget,
        max_leak=0.01,
    )
