"""What a threshold policy does, what it costs, and what it must respect."""

import math
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import KW_ONLY, dataclass, field
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from problems.preventive._kernels import System, schedule
from problems.preventive._plan import Plan
from problems.preventive._segments import Segment, cubic_pieces
from reliability._arrays import Floats, Integers

ORDERS = ("worst", "cyclic")
_MOST_ACTIONS = 10**7


class Policy(NamedTuple):
    """At the ``threshold``, renew so many segments: the ``worst``, or in ``cyclic`` turn."""

    threshold: float
    order: str = "worst"
    renewals: int = 1


@dataclass(frozen=True, eq=False)
class PreventiveModel:
    """Threshold maintenance by the split system approach, after Pesinis (2018), section 3.4.

    Segments are in series, independent, and new at time 0. Whenever the product of their
    reliabilities falls to a threshold, an action makes some of them as good as new.

    A row of decision variables is the threshold, the position of an order among ``order``, and
    the segments renewed at each action. The last two are rounded.

    Parameters
    ----------
    horizon
        In years.
    threshold, renewals
        One value, or the two ends of a range.
    order
        ``worst``, ``cyclic``, or both to choose between.
    action_cost, failure_cost
        Paid for each action, on top of its segments' own costs, and for each failure.
    min_reliability
        The least overall reliability at the horizon.
    max_actions
        A threshold that takes more counts as not held. By default 10,000, and 100 a segment more.

    Examples
    --------
    >>> from reliability import Weibull
    >>> model = PreventiveModel([Segment("Pipe", Weibull(scale=70, shape=5), count=3)], 100)
    >>> model.plan(0.9).times.round(1).tolist()
    [35.8, 38.9, 44.6, 74.9, 80.2, 89.2]
    """

    segments: Sequence[Segment]
    horizon: float
    _: KW_ONLY
    threshold: Any = (0.8, 0.99)
    order: Any = "worst"
    renewals: Any = 1
    action_cost: float = 1.0
    discount_rate: float = 0.0
    failure_cost: float = 0.0
    min_reliability: float = 0.0
    max_actions: Any = None
    system: System = field(init=False, repr=False)

    def __post_init__(self) -> None:
        self._set("segments", tuple(sorted(self.segments, key=lambda kind: not kind.maintained)))
        self._set("order", (self.order,) if isinstance(self.order, str) else tuple(self.order))
        for name in ("threshold", "renewals"):
            ends = np.broadcast_to(getattr(self, name), 2).tolist()
            if ends[0] > ends[1]:
                raise ValueError(f"The range of {name} ends before it starts.")
            self._set(name, tuple(ends))
        if self.max_actions is None:
            self._set("max_actions", 10_000 + 100 * self.maintained)
        if not (0 < self.horizon < math.inf and self.maintained and self.order):
            raise ValueError("The model needs a horizon, an order, and a maintained segment.")
        for name, most in (
            ("action_cost", 1e15),
            ("failure_cost", 1e15),
            ("discount_rate", 1),
            ("min_reliability", 1),
            ("max_actions", _MOST_ACTIONS),
        ):
            if not 0 <= getattr(self, name) <= most:
                raise ValueError(f"{name} must lie between 0 and {most:g}.")
        if twice := [name for name, count in Counter(self.names).items() if count > 1]:
            raise ValueError(f"Two segments have the name '{twice[0]}'.")
        for order in self.order:
            for threshold, renewals in zip(self.threshold, self.renewals, strict=True):
                self._check(Policy(threshold, order, renewals))
        self._set("renewals", tuple(map(int, self.renewals)))
        self._set("system", self._tabulate())

    @cached_property
    def names(self) -> list[str]:
        """Of every single segment, the maintained ones first and in their cyclic order."""
        return [name for segment in self.segments for name in segment.names]

    @cached_property
    def kinds(self) -> Integers:
        """For each of ``names``, its position in ``segments``."""
        return np.repeat(np.arange(len(self.segments)), [kind.count for kind in self.segments])

    @cached_property
    def maintained(self) -> int:
        """How many segments can be renewed."""
        return sum(segment.count for segment in self.segments if segment.maintained)

    @cached_property
    def renewal_costs(self) -> Floats:
        return np.array([segment.cost for segment in self.segments], float)[self.kinds]

    @cached_property
    def ceiling(self) -> float:
        """The reliability at the horizon of the part never maintained. No higher one is held."""
        rest = (segment for segment in self.segments if not segment.maintained)
        return math.prod(float(part.life.survival(self.horizon)) ** part.count for part in rest)

    def plan(self, threshold: float, order: str = "", renewals: int = 0) -> Plan | None:
        """The actions that hold a threshold, or None if it cannot be held.

        ``order`` and ``renewals`` are by default the model's first and fewest.
        """
        policy = self._check(
            Policy(threshold, order or self.order[0], renewals or self.renewals[0])
        )
        return self._schedule(policy, 0.0, self.max_actions) if threshold <= self.ceiling else None

    def every(self, interval: float, order: str = "", renewals: int = 0) -> Plan:
        """Fixed-interval maintenance: an action every so many years, but none at the horizon."""
        if not self.horizon / (_MOST_ACTIONS + 1) <= interval < math.inf:
            raise ValueError(f"{interval:g} years is too short or too long for an interval.")
        policy = self._check(Policy(0.5, order or self.order[0], renewals or self.renewals[0]))
        plan = self._schedule(policy, interval, math.ceil(self.horizon / interval))
        assert plan is not None
        return plan

    def price(self, actions: Iterable[tuple[float, str | Sequence[str]]]) -> Plan:
        """A fixed list of actions, each a time in years with the name of a segment, or several.

        Each entry pays ``action_cost`` once.
        """
        listed = sorted(actions, key=lambda action: action[0])
        times = np.array([time for time, _ in listed], float)
        if not ((times >= 0) & (times <= self.horizon)).all():
            raise ValueError(f"Actions must lie between 0 and the horizon, {self.horizon:g}.")
        groups = [[names] if isinstance(names, str) else names for _, names in listed]
        positions = {name: number for number, name in enumerate(self.names[: self.maintained])}
        try:
            segments = np.array([positions[name] for names in groups for name in names], np.int64)
        except KeyError as unknown:
            raise ValueError(f"No maintained segment has the name {unknown}.") from None
        sizes = np.array([len(names) for names in groups], np.int64)
        return Plan(self, times, np.repeat(np.arange(len(times)), sizes), segments)

    def policies(self, x: ArrayLike) -> list[Policy]:
        """What rows of decision variables stand for."""
        rows = np.atleast_2d(np.asarray(x, float))
        if rows.shape[1] != 3 or not np.isin(rows[:, 1].round(), range(len(self.order))).all():
            raise ValueError("A row is a threshold, the position of an order, and the renewals.")
        return [
            self._check(Policy(threshold, self.order[round(order)], round(renewals)))
            for threshold, order, renewals in rows.tolist()
        ]

    def measure(self, x: ArrayLike) -> tuple[Floats, Floats]:
        """Both :meth:`evaluate` and :meth:`violations`, for the work of one."""
        rows = []
        for policy in self.policies(x):
            if plan := self.plan(*policy):
                short = self.min_reliability - plan.reliability
                rows.append([plan.cost, 1 - plan.reliability, 0.0, short])
            else:
                dearest = self.action_cost + policy.renewals * self.renewal_costs.max()
                rows.append([dearest * (self.max_actions + 1), 1.0, 1 + policy.threshold, 0.0])
        table = np.array(rows).reshape(-1, 4)
        return table[:, :2], table[:, 2:]

    def evaluate(self, x: ArrayLike) -> Floats:
        """For each row, the present cost and the probability of any failure within the horizon.

        A threshold that cannot be held gets a cost above any plan's, and a probability of 1.
        """
        return self.measure(x)[0]

    def violations(self, x: ArrayLike) -> Floats:
        """For each row, two constraints. A policy is feasible if neither is above 0.

        The first is above 1, and rises with the threshold, if that cannot be held. The second is
        the shortfall from ``min_reliability``.
        """
        return self.measure(x)[1]

    def _schedule(self, policy: Policy, interval: float, most: int) -> Plan | None:
        times, renewed = np.empty(int(most)), np.empty((int(most), policy.renewals), np.int64)
        cyclic = policy.order == "cyclic"
        count = schedule(self.system, policy.threshold, float(interval), cyclic, times, renewed)
        if count < 0:
            return None
        action = np.repeat(np.arange(count), policy.renewals)
        return Plan(self, times[:count].copy(), action, renewed[:count].flatten())

    def _check(self, policy: Policy) -> Policy:
        if not 0 < policy.threshold < 1:
            raise ValueError(f"A threshold lies above 0 and below 1, not at {policy.threshold}.")
        if policy.order not in ORDERS:
            raise ValueError(f"The order must be one of: {', '.join(ORDERS)}.")
        if policy.renewals not in range(1, self.maintained + 1):
            raise ValueError(f"An action renews from 1 to {self.maintained} whole segments.")
        return Policy(float(policy.threshold), policy.order, int(policy.renewals))

    def _tabulate(self) -> System:
        tables = []
        for segment in self.segments:
            try:
                tables.append(cubic_pieces(segment.life, self.horizon))
            except ValueError as error:
                raise ValueError(f"The life of {segment.name} cannot be used. {error}") from None
        first = np.cumsum([0, *map(len, tables)])[self.kinds]
        return System(np.concatenate(tables), first, self.maintained, float(self.horizon))

    def _set(self, name: str, value: object) -> None:
        object.__setattr__(self, name, value)
