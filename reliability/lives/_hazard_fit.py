"""A hybrid hazard from counts of failures by age, by non-linear quantile regression."""

from dataclasses import dataclass, field

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from reliability._arrays import Floats
from reliability._checks import OLDEST, plain_numbers
from reliability._kinds import require_numbers
from reliability.lives._hazard import STEEPEST, HybridHazard

_EXPONENTS = np.linspace(0, STEEPEST, 1001)
_POLISHED = 5
_LEAST_AGES = 3
_FEW_FAILURES = 10


@dataclass(frozen=True, eq=False)
class HazardFit:
    """A fitted life, and the records beside it.

    Attributes
    ----------
    life
        The curve, which can be a segment's life in threshold maintenance.
    loss
        The least sum of Pesinis (2018), eq. 4.22, in failures a segment-year.
    ages, failures, exposure
        The records that were used, youngest first.
    """

    life: HybridHazard
    quantile: float
    loss: float
    ages: Floats = field(repr=False)
    failures: Floats = field(repr=False)
    exposure: Floats = field(repr=False)

    @property
    def expected_failures(self) -> float:
        """What the curve gives over the records' exposure. A high quantile gives more than seen."""
        return float(self.life.hazard(self.ages) @ self.exposure)

    @property
    def warnings(self) -> tuple[str, ...]:
        """What the records leave in doubt."""
        seen, life, doubts = self.failures.sum(), self.life, []
        if self.expected_failures < seen - np.sqrt(seen):
            doubts.append(
                f"The fitted hazard gives {self.expected_failures:.3g} failures where {seen:g} "
                "were recorded, so it understates the risk. Fit a higher quantile."
            )
        if seen > self.exposure.sum():
            doubts.append("There are more failures than segment-years. Are the two swapped?")
        if seen < _FEW_FAILURES:
            doubts.append(f"The hazard rests on only {seen:g} failures, so it is rough.")
        if life.constant == 0:
            doubts.append(
                f"No failure was recorded up to age {life.wear_out_age:g}, so the fitted hazard "
                "is 0 until then. The true one is small, not 0."
            )
        if life.factor * life.exponent == 0:
            doubts.append(
                f"The fitted hazard does not rise after age {life.wear_out_age:g}, and so will "
                "not past the records' last age. Check wear_out_age."
            )
        if life.exponent > STEEPEST - 1e-6:
            doubts.append(
                f"The exponent is at its limit of {STEEPEST:g}: the oldest ages alone set the "
                "curve. Check their exposure, or start the wear-out later."
            )
        return tuple(doubts)

    def to_frame(self) -> pd.DataFrame:
        """A row for each age, with the ``observed`` and the ``fitted`` hazard."""
        records = {"age": self.ages, "failures": self.failures, "exposure": self.exposure}
        hazards = {"observed": self.failures / self.exposure, "fitted": self.life.hazard(self.ages)}
        return pd.DataFrame(records | hazards)


def fit_hazard(
    ages: ArrayLike,
    failures: ArrayLike,
    exposure: ArrayLike,
    *,
    wear_out_age: float,
    quantile: float = 0.99,
) -> HazardFit:
    """Fit a :class:`HybridHazard` to failures by age (Pesinis 2018, eqs. 4.20 to 4.23).

    The constant is the mean observed hazard up to ``wear_out_age``. The wear-out is the curve
    under which that ``quantile`` of the later hazards lies. Each age counts alike.

    Parameters
    ----------
    ages
        In years, each once. Include those at which nothing failed.
    failures
        The count at each age.
    exposure
        Segment-years at each age, or one number for all: the segments of that age, added up
        over every calendar year in which failures were recorded.
    wear_out_age
        Where the observed hazard starts to rise.
    quantile
        With under 100 ages the default, which is the source's, gives an upper envelope.

    Examples
    --------
    >>> fit = fit_hazard(range(1, 7), [1, 1, 3, 5, 7, 9], 1000, wear_out_age=2)
    >>> [round(value, 6) for value in (fit.life.constant, fit.life.factor, fit.life.exponent)]
    [0.001, 0.002, 1.0]
    """
    require_numbers(wear_out_age=wear_out_age, quantile=quantile)
    if not 0 < quantile < 1:
        raise ValueError(f"The quantile is {quantile}. Give one between 0 and 1, such as 0.99.")
    years, counts, segment_years = _checked(ages, failures, exposure)
    hazards, worn = counts / segment_years, years > wear_out_age
    if worn.all() or worn.sum() < _LEAST_AGES:
        raise ValueError(
            f"The records run from age {years[0]:g} to {years[-1]:g}. Give a wear_out_age with "
            f"an age up to it and {_LEAST_AGES} after it."
        )
    constant = float(hazards[~worn].mean())
    loss, factor, exponent = _power_law(
        years[worn] - wear_out_age, hazards[worn] - constant, quantile
    )
    life = HybridHazard(constant, wear_out_age, factor, exponent)
    return HazardFit(life, quantile, loss, years, counts, segment_years)


def _power_law(years: Floats, excess: Floats, quantile: float) -> tuple[float, float, float]:
    """The least loss, with its factor and exponent. The loss has many local minima."""
    from scipy.optimize import minimize_scalar  # slow to import

    def best_at(exponent: float) -> tuple[float, float, float]:
        # The loss is that of the ratios, weighted by the powers, so the factor is their quantile.
        powers = years**exponent
        ratio = np.quantile(excess / powers, quantile, weights=powers, method="inverted_cdf")
        errors = excess - (factor := max(float(ratio), 0.0)) * powers
        return float(np.maximum(quantile * errors, (quantile - 1) * errors).sum()), factor, exponent

    fits = [best_at(float(exponent)) for exponent in _EXPONENTS]
    for _, _, start in sorted(fits)[:_POLISHED]:
        found = minimize_scalar(
            lambda exponent: best_at(exponent)[0],
            bounds=np.clip([start - _EXPONENTS[1], start + _EXPONENTS[1]], 0, STEEPEST),
            options={"xatol": 1e-10},
        )
        fits.append(best_at(float(found.x)))
    return min(fits)


def _checked(ages: ArrayLike, failures: ArrayLike, exposure: ArrayLike) -> Floats:
    """Rows of the three, youngest first, without the ages that nothing reached."""
    years, counts = plain_numbers(ages, "ages"), plain_numbers(failures, "failures")
    segment_years = plain_numbers(exposure, "exposure")
    if years.ndim != 1 or counts.shape != years.shape or segment_years.size not in (1, len(years)):
        raise ValueError("The records are incomplete. Give failures and an exposure for each age.")
    rows = np.array(np.broadcast_arrays(years, counts, segment_years))[:, years.argsort()]
    if not (np.isfinite(rows) & (rows >= 0)).all():
        raise ValueError("A value is missing or negative. Give numbers, with 0 for no failures.")
    for wrong, fault in (
        (rows[0] > OLDEST, "is too old. Give ages in years, not calendar years or days"),
        (np.diff(rows[0], prepend=-1) == 0, "stands twice. Add up the records of each age"),
        ((rows[1] > 0) & (rows[2] == 0), "has failures and no exposure. Give its segment-years"),
    ):
        if wrong.any():
            raise ValueError(f"Age {rows[0][wrong][0]:g} {fault}.")
    if not rows[1].any():
        raise ValueError("The records hold no failure. A hazard needs at least one.")
    return np.asarray(rows[:, rows[2] > 0])
