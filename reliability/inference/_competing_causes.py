"""Nonparametric predictive inference for competing causes (Pesinis 2018, section 4.2).

With the units in order of age and ``r`` of them at risk at each, a cause's upper survival is the
product of ``r / (r + 1)`` over its own failures so far. Its lower survival has that factor once
more, for the next unit in the order. These are eqs. 4.11 and 4.12, and sums of their steps
replace the nested sums of eqs. 4.9 and 4.10.
"""

from collections.abc import Hashable, Iterable, Mapping, Set
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from reliability._arrays import Floats, Integers
from reliability._checks import plain_numbers
from reliability._doubts import warn
from reliability._kinds import require_lists
from reliability.variables import Interval

_WITHDRAWN = -1
_IN_SERVICE = ("0", "false", "no", "none", "nan", "censored", "suspended", "in service", "survived")
_REMEDY = (
    "Mark a unit that had not failed with None, as in "
    '["failure" if flag else None for flag in failed].'
)


class _Records(NamedTuple):
    times: Floats
    codes: Integers
    causes: list[Any]

    def in_order(self, code: int, first: bool) -> Integers:
        """The codes by age. Among ties one cause comes first or last, and withdrawals after all."""
        rank = np.where(self.codes == code, 0 if first else 2, 1)
        return self.codes[np.lexsort((np.where(self.codes == _WITHDRAWN, 3, rank), self.times))]

    @property
    def factors(self) -> Floats:
        """``r / (r + 1)`` at each place in the order, and 0 past the last."""
        at_risk = np.arange(len(self.times), -1, -1)
        return np.asarray(at_risk / (at_risk + 1))

    def upper(self, counted: ArrayLike) -> Floats:
        """The upper survival of the counted failures: at the start, and after each place."""
        return np.cumprod(np.append(1.0, np.where(counted, self.factors[:-1], 1.0)))


def next_failure_cause(times: ArrayLike, causes: Iterable[Hashable]) -> dict[Any, Interval]:
    """For each cause, bounds on the probability that the next unit fails by it.

    The next unit is one like those recorded, and the causes are independent. A cause that is not
    in the records is taken to be impossible. Ties are broken each way, so as to widen the bounds
    (Pesinis 2018, eqs. 4.9 and 4.10).

    Parameters
    ----------
    times
        Each unit's age at its failure or withdrawal, in any order and any one unit.
    causes
        Of each failure. None, NaN or an empty text marks a unit that had not failed by that age.
        False is refused, since a flag may mark either the failures or the others.

    Examples
    --------
    >>> bounds = next_failure_cause([3, 7, 12, 18, 25, 31, 40, 52], "BABAABAA")["A"]
    >>> round(bounds.lo, 4), round(bounds.hi, 4)
    (0.4083, 0.7227)
    """
    records = _checked(times, causes)
    _check_zero(records, refuse=False)
    if len(records.causes) == 1:
        return {records.causes[0]: Interval(1.0, 1.0)}
    return {
        cause: Interval(_lower_chance(records, code), _upper_chance(records, code))
        for code, cause in enumerate(records.causes)
    }


def survival_bounds(
    times: ArrayLike,
    causes: Iterable[Hashable],
    ages: ArrayLike | None = None,
    *,
    cause: Hashable = None,
) -> pd.DataFrame:
    """The ``lower`` and ``upper`` probability that the next unit outlasts each ``age``.

    Where the records hold failures only, this is a unit that is known to fail. It says nothing
    of a pipe in service (Pesinis 2018, eqs. 4.11 and 4.12).

    Parameters
    ----------
    times, causes
        As for :func:`next_failure_cause`.
    ages
        By default 0 and each recorded age. The bounds step there, and are level between.
    cause
        One cause, as if it acted alone. By default all together.

    Examples
    --------
    >>> survival_bounds([3, 7, 12, 18, 25, 31, 40, 52], "BABAABAA", [10], cause="A")
        age  lower  upper
    0  10.0   0.75  0.875
    """
    records = _checked(times, causes)
    _check_zero(records, refuse=cause is None)
    if cause is not None and cause not in records.causes:
        raise ValueError(f"No failure has the cause {cause!r}. Choose from {records.causes}.")
    wanted = np.union1d(0.0, records.times) if ages is None else plain_numbers(ages, "ages")
    if wanted.ndim != 1 or not (wanted >= 0).all():
        raise ValueError("ages must be a list of numbers, 0 or more.")
    places = np.searchsorted(np.sort(records.times), wanted, side="right")
    if cause is None:
        upper = records.upper(records.in_order(0, True) != _WITHDRAWN)
        lower = upper * records.factors ** len(records.causes)
    else:
        code = records.causes.index(cause)
        upper = records.upper(records.in_order(code, True) == code)
        lower = records.upper(records.in_order(code, False) == code) * records.factors
    return pd.DataFrame({"age": wanted, "lower": lower[places], "upper": upper[places]})


def _lower_chance(records: _Records, code: int) -> float:
    """The cause as late as it can be, against the others as early."""
    codes = records.in_order(code, first=False)
    others = records.upper((codes != code) & (codes != _WITHDRAWN))
    others *= records.factors ** (len(records.causes) - 1)
    return float(-np.diff(records.upper(codes == code)) @ others[:-1])


def _upper_chance(records: _Records, code: int) -> float:
    """The cause as early as it can be, against the others as late."""
    codes = records.in_order(code, first=True)
    steps = -np.diff(records.upper(codes == code) * records.factors, prepend=1.0)
    return min(float(steps @ records.upper((codes != code) & (codes != _WITHDRAWN))), 1.0)


def _check_zero(records: _Records, refuse: bool) -> None:
    """Other programs write 0 or a word for a unit still in service. Here it would be a cause."""
    if (records.codes == _WITHDRAWN).any():
        return
    for label in records.causes:
        if label == 0 or str(label).lower() in _IN_SERVICE:
            words = f"{label!r} counts as a cause of failure. {_REMEDY}"
            if refuse and set(records.causes) <= {0, 1}:
                raise ValueError(f"{words} If it is a cause, give it a name.")
            warn(words)


def _checked(times: ArrayLike, causes: Iterable[Hashable]) -> _Records:
    if isinstance(causes, Mapping | Set):
        require_lists(causes=causes)
    trimmed = [(cause.strip() or None) if isinstance(cause, str) else cause for cause in causes]
    ages, labels = plain_numbers(times, "times"), pd.Series(trimmed, dtype=object)
    if any(label is False or label is np.False_ for label in trimmed):
        raise TypeError(f"causes holds False, which is no cause of failure. {_REMEDY}")
    if ages.ndim != 1 or len(ages) != len(labels):
        raise ValueError(f"There are {ages.size} times and {len(labels)} causes. Give one of each.")
    if (wrong := ~(np.isfinite(ages) & (ages >= 0))).any():
        raise ValueError(
            f"Time {wrong.argmax() + 1} is {ages[wrong][0]}. Give ages of 0 or more, and leave "
            "out units whose age is unknown."
        )
    codes, names = pd.factorize(labels)
    if not len(names):
        raise ValueError("The records hold no failure. Give at least one with its cause.")
    return _Records(ages, codes, list(names))
