"""The cost and the risk of policies, on one set of stored histories."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from enum import IntEnum
from typing import Self

import numpy as np
from scipy import special

from problems._money import discount_factor
from problems.inspection._model import InspectionModel
from problems.inspection._policy import InspectionPolicy
from problems.inspection._tally import Stored, Tally, tally_policies
from problems.inspection._terms import (
    annual_limits,
    failure_costs,
    inspection_costs,
    practice_of,
    practices,
    whole_years,
)
from reliability._arrays import Floats, Integers
from reliability.evaluator import SPENT
from reliability.evaluator.histories import Histories, Request

#: The columns of ``Prices.totals``. Each is a mean over histories, so sets can be averaged.
TOTALS = (
    "cost",
    "inspection_cost",
    "repair_cost",
    "failure_cost",
    "failure_probability",
    "expected_failures",
    "expected_repairs",
)
COST, FAILURE_PROBABILITY = 0, 4
_DIGITS = 9
_NUMBERS_AT_ONCE = 2_000_000
#: Up to so many parts, the usual set serves each one well. A search then takes a multiple of it.
FEW_PARTS, _FOR_SEARCH = 4, 3


class Use(IntEnum):
    """What a set of histories is for. No two uses share a history."""

    SEARCH = 0
    FRESH = 1
    PILOT = 2
    WATCH = 3
    SETTLE = 4
    BOX = 5


@dataclass(frozen=True, eq=False)
class Prices:
    """``totals`` by policy; and first failures ``by_year``: (policies, parts, years + 1, modes)."""

    totals: Floats
    by_year: Floats

    @property
    def failing(self) -> Floats:
        """``by_year`` with one more mode, which is any."""
        any_mode = self.by_year @ np.ones((self.by_year.shape[-1], 1))
        return np.concatenate([self.by_year, any_mode], axis=-1)

    @property
    def annual(self) -> Floats:
        """``failing`` from year 1, given that the part stood at its start (Gong 2017, eq. 6.1)."""
        failing = self.failing
        standing = 1 - np.cumsum(failing[:, :, :-1, -1:], axis=2)
        annual = np.minimum(failing[:, :, 1:] / np.maximum(standing, SPENT), 1.0)
        return np.where(standing > SPENT, annual, 1.0)


class Pricer:
    """One set of histories, on which policies with some of these times can be priced."""

    def __init__(
        self,
        model: InspectionModel,
        schedules: Iterable[Floats],
        stream: tuple[Use, int],
        counts: Integers | None = None,
        sets: int = 1,
    ) -> None:
        """``schedules`` are the times of the policies to come; a policy may skip some of one's.

        ``counts`` are each part's histories, if not the usual ones. A part with none never fails.
        With several ``sets``, each policy gets a row of prices for each.
        """
        self.model, self._sampler, self._sets = model, model._sampler, sets
        schedules = [np.zeros(0), *schedules]
        request = request_for(model, schedules, stream, sets)
        counts = self._sampler.counts if counts is None else counts
        self._histories = self._sampler.draw(request, counts)
        self._known, self._new = self._stored(self._histories), None
        if request.whole_part and self._sampler.renews:
            gaps = np.concatenate([np.subtract.outer(one, one).ravel() for one in schedules])
            self._ages = np.unique(gaps[gaps > 0].round(_DIGITS - 2))
            self._new = self._stored(self._sampler.draw_new(request._replace(times=self._ages)))

    @classmethod
    def for_search(cls, model: InspectionModel) -> Self:
        """For any times on the model's grid. A search finds the luck in too small a set."""
        counts = model._sampler.counts
        larger = _FOR_SEARCH if len(counts) <= FEW_PARTS else 1
        return cls(model, [model.grid], (Use.SEARCH, 0), larger * counts)

    @property
    def at_once(self) -> int:
        """How many policies to price in one call, for the sake of memory."""
        return (
            _NUMBERS_AT_ONCE // ((len(self._sampler.copies) + 1) * (whole_years(self.model) + 10))
            + 1
        )

    def price_policies(self, policies: Sequence[InspectionPolicy]) -> list[Prices]:
        """For each set."""
        model, alike = self.model, defaultdict(list)
        for place, policy in enumerate(policies):
            alike[len(policy.times), practice_of(model, policy)].append(place)
        each = (len(policies), self._sets)
        totals = np.empty((*each, len(TOTALS)))
        by_year = np.empty(
            (*each, len(self._sampler.copies), whole_years(model) + 1, len(model.modes))
        )
        for (count, practice), places in alike.items():
            times = np.array([policies[place].times for place in places])
            some = self.price(times.reshape(len(places), count), practice)
            totals[places] = some.totals.reshape(len(places), *totals.shape[1:])
            by_year[places] = some.by_year.reshape(len(places), *by_year.shape[1:])
        return [Prices(totals[:, number], by_year[:, number]) for number in range(self._sets)]

    def price(self, times: Floats, practice: int) -> Prices:
        """Policies with a row of times each (Opeyemi 2016, eqs. 5.9 to 5.12)."""
        model, copies, times = self.model, self._sampler.copies, np.array(times, float)
        tally = self._tally(self._known[practice], times, _columns(self._histories.times, times), 0)
        if self._new:
            self._add_renewed(self._new[practice], times, tally)
        ends = np.column_stack([times, np.full(len(times), model.horizon)]).repeat(self._sets, 0)
        discount = discount_factor(model.discount_rate, ends)
        failing = tally.by_interval @ np.ones(len(model.modes))
        failed = np.minimum(np.cumsum(failing, axis=2), 1.0)
        standing = 1 - np.prod(failed[:, :, :-1] ** copies[:, None], axis=1) * bool(len(copies))
        repairs = copies @ tally.repairs[..., 0]
        if model.discount_failure == "interval-end":
            failures = ((copies @ (tally.by_interval @ failure_costs(model))) * discount).sum(
                axis=1
            )
        else:
            failures = tally.discounted[:, :, 0] @ failure_costs(model) @ copies
        inspection_cost = inspection_costs(model)[practice // len(model.criteria)]
        costs = (
            inspection_cost * (standing * discount[:, :-1]).sum(axis=1),
            model.repair_cost * (repairs * discount[:, :-1]).sum(axis=1),
            failures,
        )
        probability = 0.0 - np.expm1(special.xlog1py(copies, -failed[:, :, -1]).sum(axis=1))
        others = (probability, failed[:, :, -1] @ copies, repairs.sum(axis=1))
        return Prices(np.column_stack([sum(costs), *costs, *others]), tally.by_year)

    def _add_renewed(self, new: Stored, times: Floats, tally: Tally) -> None:
        """Add what becomes of the parts that each inspection renews (Pesinis 2018, eq. 3.16)."""
        for first in range(1, times.shape[1] + 1):
            columns = np.zeros(times.shape, np.int64)
            columns[:, first:] = _columns(self._ages, times[:, first:] - times[:, first - 1, None])
            later = self._tally(new, times, columns, first)
            starts = times[:, first - 1, None, None, None].repeat(self._sets, axis=0)
            later.discounted[:] *= discount_factor(self.model.discount_rate, starts)
            # By now this holds the parts that are renewed a second time, too.
            renewed = tally.repairs[:, :, first - 1, None].copy()
            for total, each in zip(tally, later, strict=True):
                total += renewed * each[:, self._sampler.renews]

    def _tally(self, stored: Stored, times: Floats, columns: Integers, first: int) -> Tally:
        model, count, each = self.model, times.shape[1], (len(times), len(stored.starts) - 1)
        rows = ((count + 1, len(model.modes)), (whole_years(model) + 1, len(model.modes)))
        shapes = (*rows, (1, len(model.modes)), (count, 1))
        tally = Tally(*(np.zeros((*each, *shape)) for shape in shapes))
        tally_policies(stored, times, columns, first, float(model.horizon), tally)
        parts, rows_in_all = each[1] // self._sets, len(times) * self._sets
        return Tally(
            *(
                table.reshape(len(times), parts, self._sets, *shape)
                .swapaxes(1, 2)
                .reshape(rows_in_all, parts, *shape)
                for table, shape in zip(tally, shapes, strict=True)
            )
        )

    def _stored(self, histories: Histories) -> list[Stored]:
        times, modes = histories.failure_times, histories.modes.astype(np.int8)
        discounts = discount_factor(self.model.discount_rate, np.minimum(times, self.model.horizon))
        flaws = (histories.starts, histories.weights, histories.history, times)
        return [
            Stored(*flaws, modes, discounts, spared, histories.lone) for spared in histories.spared
        ]


def request_for(
    model: InspectionModel, schedules: list[Floats], stream: tuple[Use, int], sets: int
) -> Request:
    times = np.unique(np.concatenate(schedules).round(_DIGITS))
    return Request(times, practices(model), model.repair == "part", stream, sets)


def _columns(known: Floats, times: Floats) -> Integers:
    columns = np.searchsorted(known, times - 1e-6)
    if not (np.abs(np.append(known, np.inf)[columns] - times) < 2e-6).all():
        raise ValueError("These histories were not stored for such times. Use the model's grid.")
    return columns


def overruns(model: InspectionModel, times: Floats) -> Floats:
    """By how much of the longest interval each row's intervals are too long, in all."""
    intervals = np.diff(times, prepend=0.0, append=model.horizon, axis=-1)
    return np.asarray(np.maximum(intervals / model.longest_interval - 1 - 1e-9, 0).sum(axis=-1))


def annual_loads(model: InspectionModel, annual: Floats) -> Floats:
    """Annual probabilities over their limits; 0 in a mode that has none."""
    return np.asarray(annual * ((annual_limits(model) < 1) / annual_limits(model)))


def loads(model: InspectionModel, totals: Floats, watched: Prices) -> Floats:
    """Probability over its limit: the worst of each year, and then that of any failure at all."""
    overall = totals[:, FAILURE_PROBABILITY, None] / model.max_failure_probability
    overall *= model.max_failure_probability < 1
    if (annual_limits(model) == 1).all():
        return overall
    worst = annual_loads(model, watched.annual).max(axis=1, initial=0.0).max(axis=2)
    return np.hstack([worst, overall])
