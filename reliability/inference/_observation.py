"""Data as an event, so that a reliability method can sample it (Pesinis 2018, eq. 5.20)."""

import math
from collections import defaultdict

import numpy as np
from scipy import special

from reliability._arrays import Floats
from reliability._kinds import require_numbers
from reliability.methods._limit_state import Budget, LimitState, Space
from reliability.methods._shape import Shape
from reliability.methods._subset import Guide, Level, descend, run_chains
from reliability.methods._systems import Function

#: An adaptive ceiling stands this far above the greatest log-likelihood seen, so it seldom moves.
_HEADROOM = 1.0
_PILOTS = 3
_ROUNDING = 1e-9
#: The engine clips infinite values to 1e300.
_INFINITE = 1e299


def spread(seeds: Floats, length: int, guide: Guide, random: np.random.Generator) -> Floats:
    """The states of a chain from each seed, over the whole posterior. The last states come last."""
    everywhere = Level(seeds, np.zeros(len(seeds)), 0.0, 1.0)
    level, _ = run_chains(lambda _: everywhere.margins, everywhere, length, 1.5, random, guide)
    return level.points


def _decade(level: Level) -> int:
    return round(-math.log10(level.probability))


class Observation:
    """The event ``p <= c L``, with p uniform. A point's first axis is p, and the rest the prior's.

    Attributes
    ----------
    ceiling
        ``-ln c``, which no log-likelihood may pass. Unless ``fixed``, it rises when one does.
    shapes
        Of the steps, by the decade of a level's probability.
    """

    def __init__(
        self,
        log_likelihood: Function,
        space: Space,
        budget: Budget,
        ceiling: float,
        fixed: bool,
    ) -> None:
        self.log_likelihood, self.space, self.budget = log_likelihood, space, budget
        self.ceiling, self.fixed = ceiling, fixed
        axes = np.eye(len(space.random) + 1)
        self.shapes: dict[int, Shape] = {0: Shape(np.zeros(len(axes)), axes, np.ones(len(axes)))}
        self._highest = -_INFINITE
        self._state = LimitState(log_likelihood, space, budget)
        self._state.prepare(shared=True)

    def log_weight(self, points: Floats) -> Floats:
        """The log-likelihood, at points without the axis of p."""
        logarithms = self._state(points)
        if self.budget.undefined or logarithms.max() > _INFINITE:
            raise ValueError(
                "The log-likelihood is NaN or +inf at values that the prior allows. "
                "Return -inf where the data are impossible, or narrow the prior."
            )
        return logarithms

    def __call__(self, points: Floats) -> Floats:
        """The margin, which is 0 or less within the event."""
        logarithms = self.log_weight(points[:, 1:])
        self._highest = max(self._highest, float(logarithms.max()))
        return np.asarray(special.log_ndtr(points[:, 0]) + (self.ceiling - logarithms))

    def raise_ceiling(self) -> bool:
        """Mend c if ``c L`` has passed 1, and say so: all that was sampled before is then void."""
        excess = self._highest - self.ceiling
        if excess <= _ROUNDING:
            return False
        if self.fixed:
            raise ValueError(
                f"The constant times the likelihood reached exp({excess:.3g}), and above 1 it "
                "biases the posterior. Give a smaller constant, or none."
            )
        self.ceiling = self._highest + _HEADROOM
        return True

    def explore(self, random: np.random.Generator) -> None:
        """Find the ceiling, and the shape of each level, from pilot runs that do not count.

        Steps fitted to a run's own seeds bias its evidence: by 80 % with ten variables.
        """
        seen: dict[int, list[Floats]] = defaultdict(list)

        def record(seeds: Level) -> Shape:
            seen[_decade(seeds)].append(seeds.points)
            return Shape.of(np.vstack(seen[_decade(seeds)]))

        settled = 0
        while settled < _PILOTS:
            self._descend(Guide(record), random)
            settled = 0 if self.raise_ceiling() else settled + 1
        self.shapes |= {decade: Shape.of(np.vstack(points)) for decade, points in seen.items()}

    def reach(self, random: np.random.Generator) -> Level:
        """One subset run to the event. Its probability is 0 if no point could explain the data."""
        return self._descend(Guide(self._nearest_shape), random)

    def _nearest_shape(self, seeds: Level) -> Shape:
        return self.shapes[min(self.shapes, key=lambda decade: abs(decade - _decade(seeds)))]

    def _descend(self, guide: Guide, random: np.random.Generator) -> Level:
        level = descend(self, self._state.dimension + 1, random, guide=guide)
        if 0 < level.threshold < math.inf:
            raise ValueError(
                "The data single out too small a part of the prior for subset levels to reach. "
                "Check the likelihood, its units and any constant, or narrow the prior."
            )
        return level if level.threshold == 0 else level._replace(probability=0.0)

    @classmethod
    def of(
        cls,
        log_likelihood: Function,
        space: Space,
        budget: Budget,
        constant: float | None,
    ) -> "Observation":
        """With a given constant, or else with one that any possible point will correct."""
        if constant is None:
            return cls(log_likelihood, space, budget, -_INFINITE, False)
        require_numbers(constant=constant)
        if not 0 < constant < math.inf:
            raise ValueError(f"The constant is {constant}. Give a number above 0, or none.")
        return cls(log_likelihood, space, budget, -math.log(constant), True)
