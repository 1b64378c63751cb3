"""A variable of a pipe or a defect, whose distribution follows each defect's nominal value."""

import math
from collections.abc import Mapping
from dataclasses import KW_ONLY, dataclass
from numbers import Real
from typing import Any, TypeVar

import numpy as np

from reliability._arrays import Floats
from reliability._kinds import require_numbers
from reliability.variables._distributions import Distribution, Family, as_distribution
from reliability.variables._imprecise import checked_at_ends

Wall = TypeVar("Wall", float, Floats)

_NUMBERS = ("mean", "bias", "cov", "rho", "low", "high", "shift")


@dataclass(frozen=True)
class WallShare:
    """A size as a share of the nominal wall: ``WallShare(0.078)`` is 7.8 % of it."""

    share: float

    def __post_init__(self) -> None:
        require_numbers(share=self.share)


def millimetres(size: float | WallShare, wall: Wall | None) -> Wall | float:
    """A size in mm, at this nominal wall."""
    if not isinstance(size, WallShare):
        return size
    if wall is None:
        raise ValueError("This structure has no wall to take a share of. Give sizes in mm.")
    return size.share * wall


@dataclass(frozen=True)
class Variable:
    """How one quantity scatters at each defect, in mm, MPa and years.

    Any of the numbers may be an ``Interval`` or ``Fuzzy``, and the distribution a ``PBox``.

    Parameters
    ----------
    distribution
        A family such as ``Normal``, which the other arguments complete; or a finished
        distribution, ours or scipy's; or None for a quantity without scatter.
    mean, bias
        The mean itself, or the mean over the nominal value. With neither, the bias is 1.
    cov, sd
        The scatter, relative to the mean or absolute. ``sd`` may name a column of the defects.
    rho
        Normal-space correlation between the defects of one joint. By default 1 for the pipe's
        variables and 0 for a defect's.
    low, high
        Truncation. The mean and scatter describe the family before it is cut.
    shift
        Where a positive family starts, if not at 0. The mean includes it.
    nominal
        The column of the defects that ``bias`` refers to, if not the variable's own.

    Examples
    --------
    >>> from reliability import Normal
    >>> depth = Variable(Normal, bias=1.0, sd=WallShare(0.078))
    """

    distribution: Any = None
    _: KW_ONLY
    mean: float | WallShare | None = None
    bias: float | None = None
    cov: float | None = None
    sd: float | WallShare | str | None = None
    rho: float | None = None
    low: float = -math.inf
    high: float = math.inf
    shift: float = 0.0
    nominal: str | None = None

    def __post_init__(self) -> None:
        if checked_at_ends(self):
            return
        if isinstance(self.distribution, Real):
            raise TypeError(
                f"The first argument is a distribution. Write mean={self.distribution}."
            )
        if isinstance(self.distribution, str):
            raise TypeError(
                f"The distribution is the text {self.distribution!r}. Give a family, such as "
                "Normal, without quotes."
            )
        numbers = {name: getattr(self, name) for name in _NUMBERS}
        require_numbers(**numbers, sd=None if isinstance(self.sd, str) else self.sd)
        if not math.isfinite(self.shift):
            raise ValueError(f"shift must be a finite number, not {self.shift}.")
        given = {name for name in ("mean", "bias", "cov", "sd") if getattr(self, name) is not None}
        if {"mean", "bias"} <= given:
            raise ValueError("Give mean or bias, not both.")
        for name in given:
            if isinstance(number := getattr(self, name), str) and name == "sd":
                continue
            number = number.share if isinstance(number, WallShare) else number
            if not math.isfinite(number) or (number < 0 and name != "mean"):
                raise ValueError(f"{name} must be a finite number, 0 or more, not {number}.")
        if self.rho is not None and not 0 <= self.rho <= 1:
            raise ValueError(f"rho must lie between 0 and 1, not {self.rho}.")
        if not self.low < self.high:
            raise ValueError("low must be below high.")
        if family_of(self) is not None:
            if len(given & {"cov", "sd"}) != 1:
                raise ValueError("Give either cov or sd.")
        elif self.distribution is None:
            if given & {"cov", "sd"}:
                raise ValueError("A variable with cov or sd needs a distribution.")
        elif given or self.shift:
            raise ValueError("A finished distribution takes no mean, bias, cov, sd or shift.")
        else:
            object.__setattr__(self, "distribution", as_distribution(self.distribution))


def as_variable(value: float | Variable) -> Variable:
    """A number as a variable without scatter."""
    if isinstance(value, Distribution):
        raise TypeError(f"Give a number or a Variable, such as Variable({value}).")
    return value if isinstance(value, Variable) else Variable(mean=value)


def family_of(variable: Variable) -> type[Family] | None:
    """The family that its mean and scatter complete, if one was given."""
    given = variable.distribution
    return given if isinstance(given, type) and issubclass(given, Family) else None


def scatters(variable: Variable) -> bool:
    """Whether it is random at all."""
    fixed = variable.cov == 0 or variable.sd in (0, WallShare(0))
    return variable.distribution is not None and not fixed


def needs_nominal(variable: Variable) -> bool:
    """Whether its mean comes from a nominal value."""
    finished = variable.distribution is not None and family_of(variable) is None
    return variable.mean is None and not finished


def moments_of(
    variable: Variable, nominal: Floats, wall: Floats, columns: Mapping[str, Floats] | None = None
) -> tuple[Floats, Floats]:
    """Mean and standard deviation at defects with these nominal values and walls."""
    if variable.mean is None:
        mean = (1.0 if variable.bias is None else variable.bias) * nominal
    else:
        mean = np.full(wall.shape, millimetres(variable.mean, wall), float)
    if variable.sd is None:
        return mean, (variable.cov or 0.0) * np.abs(mean)
    if isinstance(variable.sd, str):
        return mean, (columns or {})[variable.sd]
    return mean, np.full(wall.shape, millimetres(variable.sd, wall), float)
