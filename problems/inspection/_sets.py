"""Policies priced on many independent sets of histories, whose scatter gives the errors."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from itertools import chain

import joblib
import numpy as np

from problems.inspection._model import InspectionModel
from problems.inspection._policy import InspectionPolicy
from problems.inspection._pricing import FEW_PARTS, Pricer, Prices, Use, request_for
from reliability._arrays import Floats, Integers

#: So many sets of a line are drawn at once, if that stores fewer numbers than this.
TOGETHER, _SMALL = 5, 5e7


class Mean:
    """A running mean with its standard error (Welford 1962)."""

    def __init__(self) -> None:
        self.value, self._squares, self._count = np.zeros(()), np.zeros(()), 0

    def add(self, sample: Floats) -> None:
        self._count += 1
        change = sample - self.value
        self.value = self.value + change / self._count
        self._squares = self._squares + change * (sample - self.value)

    @property
    def error(self) -> Floats:
        return np.sqrt(np.maximum(self._squares, 0) / (self._count * (self._count - 1)))


@dataclass
class FreshSets:
    """Sets are numbered from ``first``, and added in order whatever the number of workers."""

    model: InspectionModel
    policies: Sequence[InspectionPolicy]
    use: Use
    jobs: int
    counts: Integers | None = None
    first: int = 0
    count: int = field(default=0, init=False)
    totals: Mean = field(default_factory=Mean, init=False)
    failing: Mean = field(default_factory=Mean, init=False)

    def add(self, sets: int, progress: Callable[[int], None] = lambda done: None) -> None:
        """Add a multiple of ``TOGETHER`` sets."""
        model, schedules = self.model, [np.array(policy.times) for policy in self.policies]
        counts = model._sampler.counts if self.counts is None else self.counts
        size = model._sampler.chances(
            request_for(model, schedules, (self.use, 0), TOGETHER), counts
        )
        together = TOGETHER if np.count_nonzero(counts) > FEW_PARTS and size < _SMALL else 1

        def price(number: int) -> list[Prices]:
            pricer = Pricer(model, schedules, (self.use, self.first + number), counts, together)
            return pricer.price_policies(self.policies)

        parallel = joblib.Parallel(self.jobs, backend="threading", return_as="generator")
        numbers = range(self.count, self.count + sets, together)
        for prices in chain.from_iterable(parallel(map(joblib.delayed(price), numbers))):
            self.count += 1
            self.totals.add(prices.totals)
            self.failing.add(prices.failing)
            progress(self.count)

    def annual(self) -> tuple[Floats, Floats]:
        """Each part's annual probabilities as ``Prices.annual`` has them, and their errors."""
        failing, errors = self.failing.value, self.failing.error
        annual = Prices(self.totals.value, failing[..., :-1]).annual
        return annual, annual * errors[:, :, 1:] / np.maximum(failing[:, :, 1:], 1e-300)
