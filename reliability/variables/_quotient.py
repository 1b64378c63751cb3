"""The quotient of two independent variables."""

from dataclasses import dataclass

import numpy as np
from scipy import special

from reliability._arrays import Floats
from reliability.variables._distributions import Distribution, score_of


@dataclass(frozen=True)
class Quotient(Distribution):
    """One variable over another that is positive and scatters little more, by quadrature."""

    numerator: Distribution
    denominator: Distribution

    def from_normal(self, score: Floats) -> Floats:
        from scipy.interpolate import PchipInterpolator  # slow to import

        nodes, fine = np.linspace(-17, 17, 545), np.linspace(-17, 17, 8001)
        divisors = np.maximum(self.denominator.from_normal(nodes), 1e-9)
        values = self.numerator.from_normal(fine)
        quotients = np.unique(self.numerator.from_normal(nodes) / divisors[::-1])
        reached = np.interp(np.outer(quotients, divisors), values, fine, left=-40, right=40)
        weights = special.softmax(-(nodes**2) / 2)
        below, above = special.ndtr(reached) @ weights, special.ndtr(-reached) @ weights
        scores = score_of(below, above)
        scores, first = np.unique(np.maximum.accumulate(scores.clip(-30, 30)), return_index=True)
        spline = PchipInterpolator(scores, quotients[first])
        return np.asarray(spline(np.clip(score, scores[0], scores[-1])))
