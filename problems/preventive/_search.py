"""The search over thresholds, along which cost and reliability jump with each added action."""

from collections.abc import Iterable, Iterator
from itertools import groupby, pairwise
from typing import NamedTuple

import numpy as np

from problems.preventive._model import Policy, PreventiveModel
from problems.preventive._thresholds import between
from reliability._progress import Progress

#: Thresholds at first, for each order and number of renewals. Each grid holds the one before.
_GRIDS = (9, 17, 33, 65, 129, 257)
_MOST_RENEWAL_COUNTS = 40
#: Work is counted in actions times segments, not in seconds, so that every run finds the same.
_MOST_WORK, _WORK_A_POLICY, _WORK_AN_ACTION = 5e8, 20_000, 30


class Outcome(NamedTuple):
    """What a policy comes to. ``step`` is the same along a stretch of thresholds without a jump."""

    cost: float
    expected_failures: float
    failure_cost: float
    reliable_enough: bool
    step: int


class Search:
    """Tries a grid of thresholds, then halves the gaps at each jump and around each best policy.

    Attributes
    ----------
    tried
        Every policy, with None if it cannot be held.
    complete
        False if there were too many jumps or numbers of renewals to try them all.
    """

    def __init__(self, model: PreventiveModel, progress: Progress) -> None:
        self._model, self._progress, self._work = model, progress, 0.0
        self.tried: dict[Policy, Outcome | None] = {}
        (low, high), (fewest, most) = model.threshold, model.renewals
        counts = list(range(fewest, most + 1))
        self.complete = len(counts) <= _MOST_RENEWAL_COUNTS
        if not self.complete:
            counts = sorted({round(n) for n in np.geomspace(fewest, most, _MOST_RENEWAL_COUNTS)})
        #: By order and renewals, the lowest threshold that was not held.
        self._limits = {(order, count): 1.0 for order in model.order for count in counts}
        top = max(low, min(high, model.ceiling))
        for size in _GRIDS:
            if size == _GRIDS[0] or self._work < _MOST_WORK / 3:
                inner = (between(low, top, share) for share in np.linspace(0, 1, size)[1:-1])
                grid = (low, *inner, top, high)
                self._try(Policy(threshold, *rest) for rest in self._limits for threshold in grid)
        while gaps := self._gaps(self._best_of_steps(), at_jumps=True):
            if self._work + len(gaps) * self._work / len(self.tried) > _MOST_WORK:
                self.complete = False
                break
            self._try(gaps)
        while gaps := self._gaps(self._best(self.held), at_jumps=False):
            self._try(gaps)
        progress(len(self.tried), len(self.tried))

    @property
    def held(self) -> dict[Policy, Outcome]:
        return {policy: outcome for policy, outcome in self.tried.items() if outcome}

    def _try(self, policies: Iterable[Policy]) -> None:
        model, wanted = self._model, [policy for policy in policies if policy not in self.tried]
        total, each = len(self.tried) + len(wanted), len(model.names) + _WORK_AN_ACTION
        for policy in dict.fromkeys(wanted):
            family = policy.order, policy.renewals
            plan = model.plan(*policy) if policy.threshold < self._limits[family] else None
            if plan:
                enough = plan.reliability >= model.min_reliability
                figures = plan.cost, plan.expected_failures, plan.failure_cost
                step = hash((plan._segment.tobytes(), enough))
                self.tried[policy] = Outcome(*figures, enough, step)
                self._work += len(plan._segment) * each
            else:
                self.tried[policy] = None
                if policy.threshold < min(self._limits[family], model.ceiling):
                    self._work += model.max_actions * each
                self._limits[family] = min(self._limits[family], policy.threshold)
            self._work += _WORK_A_POLICY
            self._progress(len(self.tried), total + 1)

    def _rows(self) -> Iterator[list[Policy]]:
        """For each order and number of renewals, the policies by rising threshold."""
        ordered = sorted(self.tried, key=lambda policy: (policy[1:], policy.threshold))
        return (list(row) for _, row in groupby(ordered, key=lambda policy: policy[1:]))

    def _step(self, policy: Policy) -> int | None:
        outcome = self.tried[policy]
        return outcome.step if outcome else None

    def _best(self, among: dict[Policy, Outcome]) -> set[Policy]:
        """The most reliable, and the cheapest that is reliable enough: failures aside, and not."""
        best = {min(among, key=lambda policy: among[policy].expected_failures)} if among else set()
        if enough := {p: outcome for p, outcome in among.items() if outcome.reliable_enough}:
            best.add(min(enough, key=lambda p: (enough[p].cost, enough[p].expected_failures)))
            best.add(min(enough, key=lambda p: enough[p].cost + enough[p].failure_cost))
        return best

    def _best_of_steps(self) -> set[Policy]:
        held = self.held
        steps = (step for row in self._rows() for _, step in groupby(row, key=self._step))
        return {p for step in steps for p in self._best({p: held[p] for p in step if p in held})}

    def _gaps(self, around: set[Policy], at_jumps: bool) -> list[Policy]:
        """The middles of the gaps beside these policies, and of those that hide a jump."""
        middles = []
        for lower, upper in (pair for row in self._rows() for pair in pairwise(row)):
            jumps = at_jumps and self._step(lower) != self._step(upper)
            if jumps or lower in around or upper in around:
                threshold = between(lower.threshold, upper.threshold)
                if lower.threshold < threshold < upper.threshold:
                    middles.append(lower._replace(threshold=threshold))
        return middles
