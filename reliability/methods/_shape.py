"""Steps of Markov chains that suit a region which data have narrowed in some directions."""

from typing import NamedTuple, Self

import numpy as np

from reliability._arrays import Floats

#: The normal distribution that a step keeps is so many times as wide as the cloud.
_WIDENING = (2.0, 4.0)


class Shape(NamedTuple):
    """A cloud of points: its centre, its principal axes as columns, and its spread along each."""

    centre: Floats
    axes: Floats
    spreads: Floats

    @classmethod
    def of(cls, points: Floats) -> Self:
        centre, dimension = points.mean(axis=0), points.shape[1]
        if len(np.unique(points[:, 0])) < 5 * dimension:  # too few to show any other axes
            spreads = np.where(np.ptp(points, axis=0), points.std(axis=0), 1)
            return cls(centre, np.eye(dimension), spreads)
        variances, axes = np.linalg.eigh(np.atleast_2d(np.cov(points.T)))
        return cls(centre, axes, np.sqrt(np.maximum(variances, 1e-16 * variances.max())))

    def propose(
        self, points: Floats, steps: Floats, random: np.random.Generator
    ) -> tuple[Floats, Floats]:
        """Trials, and the logarithm of their Metropolis ratio for a standard normal target.

        Each step keeps a normal distribution about the centre as it is. One as wide as the cloud
        sticks in any heavier tail, and one as wide as the prior mixes slowly.
        """
        widening = np.exp(random.uniform(np.log(_WIDENING[0]), np.log(_WIDENING[1]), steps.shape))
        widths = np.minimum(widening * self.spreads, np.maximum(self.spreads, 1))
        sizes = np.minimum(steps * self.spreads / widths, 1)
        start = (points - self.centre) @ self.axes / widths
        end = np.sqrt(1 - sizes**2) * start + sizes * random.normal(size=start.shape)
        trials = self.centre + (end * widths) @ self.axes.T
        return trials, (end**2 - start**2 + points**2 - trials**2).sum(axis=1) / 2
