"""What a threshold policy does, what it costs, and what it must respect."""

import math
from collections import Counter
from collections.abc import Iterable, Sequence, Sized
from dataclasses import KW_ONLY, dataclass, field
from functools import cached_property
from typing import Any, NamedTuple, cast

import numpy as np

from problems._checks import (
    AS_A_FRACTION,
    MOST_MONEY,
    checked_ends,
    checked_items,
    checked_number,
    require_choice,
)
from problems.preventive._kernels import System, schedule
from problems.preventive._plan import WITHIN_THE_HORIZON, Plan
from problems.preventive._segments import MOST_SEGMENTS, Segment, cubic_pieces, names_of
from reliability._arrays import Floats, Integers
from reliability._checks import checked_count
from reliability.lives import cumulative_hazard

ORDERS = ("worst", "cyclic")
_MOST_ACTIONS = 10**7
#: In all the actions of one plan.
MOST_RENEWALS = 10**8
_LONGEST_HORIZON = 10_000
_AS_A_RELIABILITY = "Write 90 % as 0.9."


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

    Parameters
    ----------
    segments
        Up to 50,000 in all.
    horizon
        In years, up to 10,000.
    threshold, renewals
        One value, or the two ends of a range.
    order
        ``worst``, ``cyclic``, or both to choose between.
    action_cost, failure_cost
        Paid for each action, on top of its segments' own costs, and for each failure.
    discount_rate
        A year, as a fraction.
    min_reliability
        The least overall reliability at the horizon.
    max_actions
        A threshold that takes more counts as not held. By default 10,000, and 100 a segment more;
        at most 10 million. So does one that takes more than 100 million renewals in all.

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
    _system: System = field(init=False, repr=False)

    def __post_init__(self) -> None:
        segments = checked_items("segments", self.segments, Segment)
        self._set("segments", tuple(sorted(segments, key=lambda kind: not kind.maintained)))
        self._set("order", checked_items("order", self.order, str))
        for name in ("threshold", "renewals"):
            self._set(name, checked_ends(name, getattr(self, name)))
        checked_count(
            "The number of segments", sum(s.count for s in self.segments), 0, MOST_SEGMENTS
        )
        if self.max_actions is None:
            self._set("max_actions", 10_000 + 100 * self._maintained)
        self._set("max_actions", checked_count("max_actions", self.max_actions, 0, _MOST_ACTIONS))
        for name, most, hint in (
            ("horizon", _LONGEST_HORIZON, "It is in years."),
            ("action_cost", MOST_MONEY, ""),
            ("failure_cost", MOST_MONEY, ""),
            ("discount_rate", 1, AS_A_FRACTION),
            ("min_reliability", 1, _AS_A_RELIABILITY),
        ):
            checked_number(name, getattr(self, name), 0, most, hint)
        if not (self.horizon > 0 and self._maintained and self.order):
            raise ValueError("The model needs a horizon, an order, and a maintained segment.")
        if twice := [name for name, count in Counter(self.names).items() if count > 1]:
            raise ValueError(f"Two segments have the name '{twice[0]}'. Give each its own.")
        for order in self.order:
            for threshold, renewals in zip(self.threshold, self.renewals, strict=True):
                self._policy(threshold, order, renewals)
        self._set("renewals", tuple(map(int, self.renewals)))
        self._set("_system", self._tabulate())

    @cached_property
    def names(self) -> list[str]:
        """Of every single segment, the maintained ones first and in their cyclic order."""
        return [name for segment in self.segments for name in names_of(segment)]

    @cached_property
    def _kinds(self) -> Integers:
        """For each of ``names``, its position in ``segments``."""
        return np.repeat(np.arange(len(self.segments)), [kind.count for kind in self.segments])

    @cached_property
    def _maintained(self) -> int:
        """How many segments can be renewed."""
        return sum(segment.count for segment in self.segments if segment.maintained)

    @cached_property
    def _renewal_costs(self) -> Floats:
        return np.array([segment.cost for segment in self.segments], float)[self._kinds]

    @cached_property
    def ceiling(self) -> float:
        """The reliability at the horizon of the part never maintained. No higher one is held."""
        rest = (segment for segment in self.segments if not segment.maintained)
        hazards = (part.count * float(cumulative_hazard(part.life, self.horizon)) for part in rest)
        return math.exp(-sum(hazards))

    def plan(
        self, threshold: float, order: str | None = None, renewals: int | None = None
    ) -> Plan | None:
        """The actions that hold a threshold, or None if it cannot be held.

        ``order`` and ``renewals`` are by default the model's first and fewest.
        """
        policy = self._policy(threshold, order, renewals)
        return self._schedule(policy, 0.0, self.max_actions) if threshold <= self.ceiling else None

    def every(self, interval: float, order: str | None = None, renewals: int | None = None) -> Plan:
        """Fixed-interval maintenance: an action every so many years, but none at the horizon."""
        interval = checked_number("interval", interval)
        if not self.horizon / (_MOST_ACTIONS + 1) <= interval < math.inf:
            raise ValueError(f"{interval:g} years is too short or too long for an interval.")
        policy, most = self._policy(0.5, order, renewals), math.ceil(self.horizon / interval)
        if most * policy.renewals > MOST_RENEWALS:
            raise ValueError(f"That takes over {MOST_RENEWALS:,} renewals. Lengthen the interval.")
        plan = self._schedule(policy, interval, most)
        assert plan is not None
        return plan

    def price(self, actions: Iterable[tuple[float, str | Sequence[str]]]) -> Plan:
        """A fixed list of actions, each a time in years with the name of a segment, or several.

        Each entry pays ``action_cost`` once.
        """
        listed = sorted(map(self._action, actions), key=lambda action: action[0])
        times, groups = np.array([time for time, _ in listed], float), [g for _, g in listed]
        positions = {name: number for number, name in enumerate(self.names[: self._maintained])}
        try:
            segments = np.array([positions[name] for names in groups for name in names], np.int64)
        except KeyError as unknown:
            raise ValueError(
                f"No maintained segment has the name {unknown}. Use the model's names in actions."
            ) from None
        sizes = np.array([len(names) for names in groups], np.int64)
        return Plan(self, times, np.repeat(np.arange(len(times)), sizes), segments)

    def _action(self, given: Any) -> tuple[float, list[str]]:
        if isinstance(given, str) or not isinstance(given, Sized) or len(given) != 2:
            raise ValueError(
                f"actions holds {given!r:.60}. Give a list of pairs: a time, and a segment's name."
            )
        time, named = cast(tuple[Any, Any], given)
        names = [named] if isinstance(named, str) or not isinstance(named, Iterable) else [*named]
        if len(set(names)) < len(names):
            raise ValueError(f"An entry of actions names a segment twice: {names}. Name it once.")
        time = checked_number("A time in actions", time, 0, self.horizon, WITHIN_THE_HORIZON)
        return time, names

    def _schedule(self, policy: Policy, interval: float, most: int) -> Plan | None:
        most = min(int(most), MOST_RENEWALS // policy.renewals)
        times, renewed = np.empty(most), np.empty((most, policy.renewals), np.int64)
        cyclic = policy.order == "cyclic"
        count = schedule(self._system, policy.threshold, float(interval), cyclic, times, renewed)
        if count < 0:
            return None
        action = np.repeat(np.arange(count), policy.renewals)
        return Plan(self, times[:count].copy(), action, renewed[:count].flatten())

    def _policy(self, threshold: float, order: str | None, renewals: int | None) -> Policy:
        order = self.order[0] if order is None else order
        renewals = self.renewals[0] if renewals is None else renewals
        if checked_number("threshold", threshold, 0, 1, _AS_A_RELIABILITY) in (0, 1):
            raise ValueError(f"A threshold lies above 0 and below 1, not at {threshold}.")
        require_choice("The order", order, ORDERS)
        if np.ndim(renewals) or renewals is True or renewals not in range(1, self._maintained + 1):
            raise ValueError(
                f"renewals is {renewals!r}. An action renews from 1 to {self._maintained} whole "
                "segments."
            )
        return Policy(float(threshold), order, int(renewals))

    def _tabulate(self) -> System:
        tables = []
        for segment in self.segments:
            try:
                tables.append(cubic_pieces(segment.life, self.horizon))
            except ValueError as error:
                raise ValueError(f"The life of {segment.name} cannot be used. {error}") from None
        first = np.cumsum([0, *map(len, tables)])[self._kinds]
        return System(np.concatenate(tables), first, self._maintained, float(self.horizon))

    def _set(self, name: str, value: object) -> None:
        object.__setattr__(self, name, value)
