"""Against values recomputed from Pesinis (2018), and his masses and sums written out in full."""

import itertools
import math

import numpy as np
import pytest

from reliability import Interval, next_failure_cause, survival_bounds

AGES = [3, 7, 12, 18, 25, 31, 40, 52]


def masses(causes, cause):
    """Eqs. 4.2 and 4.3 as (left, right, mass), for units that fail or leave at 1, 2, 3 ..."""
    count, weight = len(causes), 1.0
    ends = [time for time, each in enumerate(causes, 1) if each == cause] + [math.inf]
    found = [(0, ends[0], 1 / (count + 1))]
    for time, each in enumerate(causes, 1):
        at_risk, end = count - time + 1, min(end for end in ends if end > time)
        if each == cause:
            found.append((time, end, weight / (count + 1)))
        else:
            found.append((time + 0.1, end, weight / (count + 1) / at_risk))
            weight *= (at_risk + 1) / at_risk
    return found


def nested_sums(causes, cause):
    """Eqs. 4.9 and 4.10."""
    others = [masses(causes, each) for each in set(causes) - {cause, None}]
    lower = upper = 0.0
    for own, *rest in itertools.product(masses(causes, cause), *others):
        mass = own[2] * math.prod(each[2] for each in rest)
        lower += mass * (own[1] < min(each[0] for each in rest))
        upper += mass * (own[0] < min(each[1] for each in rest))
    return lower, upper


@pytest.mark.parametrize(
    ("causes", "expected"),
    [
        ("BABAABAA", {"A": (0.408333, 0.722663), "B": (0.277337, 0.591667)}),
        (
            "BACAABAA",
            {"A": (0.310502, 0.722663), "B": (0.150292, 0.496429), "C": (0.081633, 0.409568)},
        ),
    ],
)
def test_the_next_cause(causes, expected):
    found = next_failure_cause(AGES[::-1], causes[::-1])
    assert found.keys() == expected.keys()
    for cause, bounds in found.items():
        assert (bounds.lo, bounds.hi) == pytest.approx(expected[cause], abs=1e-6)


@pytest.mark.parametrize(
    ("cause", "lower", "upper"),
    [
        ("A", [0.75, 0.4375, 0], [0.875, 0.583333, 0.194444]),
        ("B", [0.761905, 0.571429, 0], [0.888889, 0.761905, 0.571429]),
    ],
)
def test_survival(cause, lower, upper):
    found = survival_bounds(AGES, "BABAABAA", [10, 28, 60], cause=cause)
    assert found["lower"].tolist() == pytest.approx(lower, abs=1e-6)
    assert found["upper"].tolist() == pytest.approx(upper, abs=1e-6)


@pytest.mark.parametrize("seed", range(12))
def test_ties_and_withdrawals_give_the_widest_bounds_of_all_orders(seed):
    random = np.random.default_rng(seed)
    times = random.integers(0, 3, 7)
    causes = ["A", "B", *random.choice(np.array(["A", "B", "C", None]), 5)]
    groups = []
    for time in np.unique(times):
        tied = [cause for cause, own in zip(causes, times, strict=True) if own == time]
        orders = set(itertools.permutations(filter(None, tied)))
        groups.append([[*order, *[None] * tied.count(None)] for order in orders])
    orders = [list(itertools.chain(*parts)) for parts in itertools.product(*groups)]
    passed = np.sum(times <= 1) + 0.5
    for cause, bounds in next_failure_cause(times, causes).items():
        lower, upper = np.transpose([nested_sums(order, cause) for order in orders])
        assert (bounds.lo, bounds.hi) == pytest.approx((lower.min(), upper.max()))
        pieces = np.array([masses(order, cause) for order in orders])
        outlasts = ((pieces[..., :2] > passed) * pieces[..., 2:]).sum(axis=1)
        (found,) = survival_bounds(times, causes, [1], cause=cause).itertuples()
        assert found.lower == pytest.approx(outlasts[:, 0].min())
        assert found.upper == pytest.approx(outlasts[:, 1].max())


def test_a_units_survival_is_the_product_over_its_causes():
    causes = ["B", "A", " ", "C", np.nan, "B", None, "A"]
    each = [survival_bounds(AGES, causes, cause=cause)[["lower", "upper"]] for cause in "ABC"]
    found = survival_bounds(AGES, causes)
    assert found["age"].tolist() == [0, *AGES]
    assert found[["lower", "upper"]].to_numpy() == pytest.approx(np.prod(each, axis=0))


def test_two_causes_without_ties_have_a_known_width():
    count, random = 100_000, np.random.default_rng(1)
    found = next_failure_cause(random.random(count), random.integers(0, 2, count))
    assert found[0].lo + found[1].hi == pytest.approx(1)
    assert found[0].hi - found[0].lo == pytest.approx(np.mean(1 / np.arange(1, count + 2)))


def test_a_lone_cause_is_certain():
    assert next_failure_cause([1, 2], ["A", None]) == {"A": Interval(1, 1)}


@pytest.mark.parametrize(
    ("times", "causes", "fault"),
    [
        ([1, 2], "A", "2 times and 1 causes"),
        ([1, np.nan], "AB", "Time 2"),
        ([-1, 2], "AB", "Time 1"),
        (np.array([1, 2], "timedelta64[D]"), "AB", "spans of time"),
        ([1], [None], "no failure"),
        ([], [], "no failure"),
    ],
)
def test_faulty_records_are_named(times, causes, fault):
    with pytest.raises(ValueError, match=fault):
        next_failure_cause(times, causes)
