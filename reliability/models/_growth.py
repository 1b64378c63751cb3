"""How a defect deepens with time. Depths are in mm, times in years since the inspection."""

import math
from collections.abc import Callable, Mapping
from dataclasses import KW_ONLY, dataclass, field, replace
from typing import Any

import numba
from scipy import special

from reliability._arrays import Floats
from reliability._checks import OLDEST
from reliability._compile import inner
from reliability._kinds import require_kind, require_numbers
from reliability.models._callbacks import Callback, compile_callback
from reliability.variables import Exponential, Gamma, Imprecise, Variable, WallShare, family_of
from reliability.variables._variable import as_variable

Formula = Callable[[float, float, Floats], float]

_SIGNATURE = numba.float64(numba.float64, numba.float64, numba.float64[::1])
#: The chance that a square wave needs more pulses than are drawn, and its last one lasts on.
_PULSES_RUN_OUT = 1e-9


def _linear(time: float, rate: float, terms: Floats) -> float:
    return rate * time


@inner
def _power_gain(start: float, end: float, terms: Floats) -> float:
    exponent, age = max(terms[0], 1e-9), max(terms[1], 0.0)
    return float(
        end - start if exponent == 1 else (age + end) ** exponent - (age + start) ** exponent
    )


def _power_law(time: float, rate: float, terms: Floats) -> float:
    return rate * _power_gain(0.0, time, terms)


@inner
def _added_up(time: float, gains: Floats) -> float:
    years = min(int(time), len(gains) - 1)
    total = gains[years] * (time - years)
    for year in range(years):
        total += gains[year]
    return float(total)


def _yearly_gains(time: float, rate: float, terms: Floats) -> float:
    return _added_up(time, terms)


def _learned(time: float, root: float, terms: Floats) -> float:
    power, exponent, depth, root = terms[0], terms[1], max(terms[2], 1e-6), max(root, 0.0)
    gain = root * (root if power > 1.5 else 1.0) * (root if power > 2.5 else 1.0)
    gain *= _added_up(time, terms[3:]) if len(terms) > 3 else time
    return float(
        gain if exponent == 1 else depth * ((1 + gain / (exponent * depth)) ** exponent - 1)
    )


def _square_wave(time: float, rate: float, terms: Floats) -> float:
    depth, start, height = 0.0, 0.0, rate
    for pulse in range(2, len(terms), 2):
        end = start + terms[pulse]
        if end >= time:
            break
        depth += max(height, 0.0) * _power_gain(start, end, terms)
        start, height = end, terms[pulse + 1]
    return depth + max(height, 0.0) * _power_gain(start, time, terms)


class Growth:
    """A law of depth growth: ``formula(time, rate, terms)`` and the variables that it reads."""

    name: str

    @property
    def _formula(self) -> Formula:
        """The depth gained by a time, in mm."""
        return _linear

    def _variables(self, rate: Variable, horizon: int) -> dict[str, Variable]:
        return {"depth_rate": rate}


def compile_growth(growth: Growth) -> Callback:
    """A law's formula as machine code."""
    return compile_callback(growth._formula, _SIGNATURE)


def growth_variables(growth: Growth, rate: Variable, horizon: int) -> dict[str, Variable]:
    """What a law's formula reads up to the horizon: ``depth_rate``, then its terms in order."""
    return growth._variables(rate, horizon)


@dataclass(frozen=True)
class LinearGrowth(Growth):
    """Depth gains ``depth_rate`` every year (Gong 2017, eq. 4.13)."""

    name = "linear"


@dataclass(frozen=True)
class PowerLawGrowth(Growth):
    """Depth gains ``depth_rate * ((age + t)^exponent - age^exponent)``.

    ``age`` is the years from the defect's start to the inspection, and ``depth_rate`` is in
    mm/yr^exponent. The defaults give Gong (2017), eq. 4.14; see also Al-Amin (2012), eq. 3.7.
    """

    exponent: float | Variable = 0.5
    _: KW_ONLY
    age: float | Variable = 0.0
    name = "power-law"

    def __post_init__(self) -> None:
        require_numbers(exponent=self.exponent, age=self.age)
        if not isinstance(self.exponent, Variable) and not 0 < self.exponent < math.inf:
            raise ValueError(f"The exponent must be above 0, not {self.exponent}.")
        if not isinstance(self.age, Variable) and not 0 <= self.age <= OLDEST:
            raise ValueError(
                f"The age must be 0 or more, and at most {OLDEST:,}, not {self.age}. "
                "Give the years from the defect's start to the inspection."
            )

    @property
    def _formula(self) -> Formula:
        return _power_law

    def _variables(self, rate: Variable, horizon: int) -> dict[str, Variable]:
        exponent, age = as_variable(self.exponent), as_variable(self.age)
        return {"depth_rate": rate, "exponent": exponent, "age": age}


@dataclass(frozen=True)
class SquareWaveGrowth(PowerLawGrowth):
    """A power law whose ``depth_rate`` is drawn anew at Poisson times (Pesinis 2018, eq. 3.6).

    ``pulse_rate`` is the mean number of draws a year. Each defect has its own times; the rate's
    ``rho`` joins the first draws of a joint's defects, their second draws, and so on.
    """

    exponent: float | Variable = 1.0
    _: KW_ONLY
    pulse_rate: float = 1.0
    name = "square-wave"

    def __post_init__(self) -> None:
        super().__post_init__()
        require_numbers(pulse_rate=self.pulse_rate)
        if not 0 < self.pulse_rate <= 52:
            raise ValueError(
                f"The pulse rate must be above 0 and at most 52, not {self.pulse_rate}."
            )

    @property
    def _formula(self) -> Formula:
        return _square_wave

    def _variables(self, rate: Variable, horizon: int) -> dict[str, Variable]:
        variables = super()._variables(rate, horizon)
        pulses = math.ceil(special.pdtrik(1 - _PULSES_RUN_OUT, self.pulse_rate * horizon))
        duration = Variable(Exponential(1 / self.pulse_rate))
        for pulse in range(pulses):
            variables[f"duration {pulse}"] = duration
            variables[f"depth_rate {pulse + 1}"] = replace(
                rate, nominal=rate.nominal or "depth_rate"
            )
        return variables


@dataclass(frozen=True)
class GammaGrowth(Growth):
    """A gamma process: independent yearly gains, spread evenly within each year.

    ``depth_rate`` must be a gamma variable. It is one year's gain, and its ``rho`` is the Gaussian
    copula between the same year's gains of a joint's defects (Gong 2017, eq. 4.15). With an
    exponent other than 1 the shape grows as ``(age + t)^exponent`` (Pesinis 2018, eq. 5.10).
    """

    exponent: float = 1.0
    _: KW_ONLY
    age: float = 0.0
    name = "gamma"

    def __post_init__(self) -> None:
        if isinstance(self.exponent, Variable) or isinstance(self.age, Variable):
            raise ValueError("The exponent and age of a gamma process must be plain numbers.")
        PowerLawGrowth(self.exponent, age=self.age)

    @property
    def _formula(self) -> Formula:
        return _yearly_gains

    def _variables(self, rate: Variable, horizon: int) -> dict[str, Variable]:
        gains = {
            f"gain {year + 1}": mean_rate(self, rate, year, year + 1) for year in range(horizon)
        }
        return {"depth_rate": Variable(mean=0.0)} | gains


def mean_rate(growth: GammaGrowth, rate: Variable, start: float, end: float) -> Variable:
    """The gain from ``start`` to ``end`` over that time: again a gamma variable."""
    if (
        family_of(rate) is not Gamma
        or rate.shift
        or math.isfinite(rate.low)
        or rate.high < math.inf
    ):
        raise ValueError("Gamma growth needs a gamma depth_rate, neither shifted nor truncated.")
    shape = (growth.age + end) ** growth.exponent - (growth.age + start) ** growth.exponent
    level, scatter = shape / (end - start), shape**-0.5

    def scaled(size: Any, factor: float) -> Any:
        if isinstance(size, WallShare):
            return WallShare(size.share * factor)
        return None if size is None else size * factor

    return replace(
        rate,
        mean=scaled(rate.mean, level),
        bias=(1.0 if rate.bias is None else rate.bias) * level if rate.mean is None else None,
        sd=scaled(rate.sd, level * scatter),
        cov=None if rate.cov is None else rate.cov * scatter,
        nominal=rate.nominal or "depth_rate",
    )


@dataclass(frozen=True)
class CustomGrowth(Growth):
    """A user's own law: ``function(time, rate, terms)`` gives the depth gained, in mm.

    ``rate`` is the value of ``depth_rate`` and ``terms`` an array with the values of the
    variables named here, in order. numba compiles the function. It must not fall with time.

    >>> import math
    >>> def levelling(time, rate, terms):
    ...     return rate * terms[0] * (1 - math.exp(-time / terms[0]))
    >>> growth = CustomGrowth(levelling, {"years": Variable(mean=8.0)})
    """

    function: Formula
    terms: Mapping[str, Variable] = field(default_factory=dict)
    _: KW_ONLY
    name: str = "custom"

    def __post_init__(self) -> None:
        require_kind("function", self.function, Callable, "a function")
        require_kind("terms", self.terms, Mapping, "a mapping from names to Variables")
        for name, term in self.terms.items():
            wanted = "a Variable, such as Variable(mean=8.0)"
            require_kind(f"The growth term {name!r}", term, Variable | Imprecise, wanted)
        if "depth_rate" in self.terms:
            raise ValueError("The growth term 'depth_rate' needs a name of its own.")

    @property
    def _formula(self) -> Formula:
        return self.function

    def _variables(self, rate: Variable, horizon: int) -> dict[str, Variable]:
        return {"depth_rate": rate, **self.terms}


#: What a posterior adds to each defect.
LEARNED_COLUMNS = (
    *("learned_depth", "learned_depth_sd", "learned_exponent"),
    *("rate_root", "rate_root_sd", "rate_by_depth", "rate_power"),
)


@dataclass(frozen=True)
class LearnedGrowth(Growth):
    """Each defect's own law, from its posterior. ``depth_rate`` is a root of its present rate.

    With a ``shape`` a year, the rate drives a gamma process.
    """

    shape: float | None = None
    name = "learned"

    @property
    def _formula(self) -> Formula:
        return _learned

    def _variables(self, rate: Variable, horizon: int) -> dict[str, Variable]:
        fixed = ("rate_power", "learned_exponent", "learned_depth")
        terms = {"depth_rate": rate} | {name: Variable(nominal=name) for name in fixed}
        for year in range(horizon if self.shape else 0):
            terms[f"gain {year + 1}"] = Variable(Gamma, mean=1.0, cov=(self.shape or 1) ** -0.5)
        return terms


#: The laws that study files can name.
GROWTH_MODELS: dict[str, type[Growth]] = {
    law.name: law for law in (LinearGrowth, PowerLawGrowth, GammaGrowth, SquareWaveGrowth)
}
