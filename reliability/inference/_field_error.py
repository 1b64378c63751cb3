"""The errors of two field instruments, from their readings of the same defects."""

import math
from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from reliability._checks import plain_numbers

LEAST_PAIRS = 3


@dataclass(frozen=True)
class FieldError:
    """The error variances of two instruments, in the square of their readings' unit.

    Attributes
    ----------
    grubbs
        Unbiased, but one may be negative.
    jaech
        Never negative, and so the ones to use.
    difference
        The first instrument's mean less the second's. Neither variance includes it.
    pairs
        The defects that both measured.
    """

    grubbs: tuple[float, float]
    jaech: tuple[float, float]
    difference: float
    pairs: int

    @property
    def sd(self) -> tuple[float, float]:
        """Each instrument's standard deviation, by Jaech."""
        return math.sqrt(self.jaech[0]), math.sqrt(self.jaech[1])

    @property
    def sd_of_mean(self) -> float:
        """The standard deviation of the mean of the two readings, by Jaech."""
        return math.sqrt(sum(self.jaech)) / 2

    def to_frame(self) -> pd.DataFrame:
        """A row for each instrument."""
        columns = {"grubbs_variance": self.grubbs, "jaech_variance": self.jaech, "sd": self.sd}
        return pd.DataFrame({"instrument": ["first", "second"], **columns})


def field_error(first: ArrayLike, second: ArrayLike) -> FieldError:
    """Part the scatter between two unbiased, independent instruments (Al-Amin 2012, App. 2B).

    Jaech's total variance is that of the differences, where eq. 2B.5 misprints a factor 2.
    The readings share any unit. A pair with a NaN is left out.

    >>> error = field_error([21, 29, 41, 49], [19, 31, 39, 51])
    >>> error.pairs, round(error.sd_of_mean, 6)
    (4, 1.0)
    """
    first, second = plain_numbers(first, "first"), plain_numbers(second, "second")
    if first.ndim != 1 or first.shape != second.shape or np.isinf([first, second]).any():
        raise ValueError("The readings are not finite pairs. Give two lists of the same length.")
    both = ~np.isnan(first + second)
    first, second, pairs = first[both], second[both], int(both.sum())
    if pairs < LEAST_PAIRS:
        raise ValueError(f"Both instruments measured {pairs} defects. Give {LEAST_PAIRS} or more.")
    (first_total, shared), (_, second_total) = np.cov(first, second).tolist()
    grubbs = first_total - shared, second_total - shared
    shares = np.linspace(0, 1, 20_001)
    spread = sum(grubbs) * shares**2 - 2 * grubbs[0] * shares + first_total
    # Eq. 2B.6 over its greatest value, or it underflows.
    logarithm = -pairs / 2 * np.log(np.maximum(spread, 1e-300))
    weights = np.exp(logarithm - logarithm.max())
    from scipy import integrate  # slow to import

    share = float(integrate.simpson(shares * weights) / integrate.simpson(weights))
    total = float(np.var(first - second))
    jaech = total * share, total * (1 - share)
    return FieldError(grubbs, jaech, float(np.mean(first - second)), pairs)
