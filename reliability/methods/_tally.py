"""The mean of independent draws, and when it can be trusted."""

import math
from dataclasses import dataclass

from reliability._arrays import Floats
from reliability.methods._estimate import Estimate

#: While one draw carries more of the sum than this, the sample variance says little.
LARGEST_SHARE = 0.01
TOO_FEW_CALLS = "Too few calls to reach target_cov with an error that is reliable."


@dataclass
class Tally:
    """Running sums of draws whose mean is the probability."""

    count: int = 0
    total: float = 0.0
    squares: float = 0.0
    largest: float = 0.0
    undefined: float = 0.0

    def add(self, draws: Floats, undefined: float) -> None:
        """Add draws, of whose sum ``undefined`` comes from points where g is NaN."""
        self.count += len(draws)
        self.total += float(draws.sum())
        self.squares += float(draws @ draws)
        self.largest = max(self.largest, float(draws.max()))
        self.undefined += undefined

    @property
    def mean(self) -> float:
        return self.total / max(self.count, 1)

    @property
    def error(self) -> float:
        if self.count < 2:
            return self.mean
        return math.sqrt(max(self.squares / self.count - self.mean**2, 0) / (self.count - 1))

    def meets(self, target_cov: float, largest_share: float = LARGEST_SHARE) -> bool:
        return (
            self.squares > 0
            and self.error <= target_cov * self.mean
            and self.largest <= largest_share * self.total
        )

    def estimate(self, method: str, converged: bool, least_error: float = 0.0) -> Estimate:
        return Estimate(
            min(self.mean, 1.0),
            max(self.error, least_error),
            method,
            "ok" if converged else "unconverged",
            "" if converged else TOO_FEW_CALLS,
            undefined_probability=self.undefined / max(self.count, 1),
        )
