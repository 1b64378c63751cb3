"""Plain Monte Carlo."""

import numpy as np

from reliability.methods._estimate import Estimate
from reliability.methods._limit_state import UNDEFINED, LimitState
from reliability.methods._tally import Tally

BLOCK = 10_000


class PlainSampler:
    """Monte Carlo that can be resumed. It keeps the first failures that it sees."""

    def __init__(self, state: LimitState, random: np.random.Generator) -> None:
        self._state, self._random = state, random
        self.tally = Tally()
        self.failures = np.empty((0, state.dimension))

    def run(self, target_cov: float, most: int) -> Estimate:
        """Sample until the target is met, or ``most`` points have been drawn in all."""
        state, tally = self._state, self.tally
        while not tally.meets(target_cov):
            count = min(BLOCK, most - tally.count, state.budget.left)
            if count <= 0:
                break
            points = self._random.standard_normal((count, state.dimension))
            margins = state(points)
            tally.add((margins <= 0).astype(float), float((margins == UNDEFINED).sum()))
            self.failures = np.vstack([self.failures, points[margins <= 0]])[:100]
        if tally.total:  # with no survivor the error is still not 0
            return tally.estimate("mc", tally.meets(target_cov), 1 / tally.count)
        bound = 1 - 0.05 ** (1 / tally.count) if tally.count else 1.0
        message = f"No failure in {tally.count:,} plain samples: this is a 95 % upper bound."
        return Estimate(bound, bound, "mc", "upper-bound", message)
