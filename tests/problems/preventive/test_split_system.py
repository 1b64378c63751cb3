"""Schedules on given curves: Pesinis (2018), section 3.4, recomputed independently."""

from dataclasses import replace

import numpy as np
import pytest
from scipy import integrate, optimize, stats

from problems import PreventiveModel, Segment
from reliability import Exponential, LifeTable, Normal, Weibull

TABLE = LifeTable([0, 20, 30, 40, 50, 60, 100], [1, 1, 0.99, 0.95, 0.85, 0.65, 0])


def weibull(name, scale, shape, **more):
    return Segment(name, Weibull(scale=scale, shape=shape), **more)


UNLIKE = [weibull("1", 50, 3), weibull("2", 70, 4), weibull("3", 90, 2.5)]
#: Segments, order, times, and the conditional and overall reliability in years 50 and 100.
CASES = {
    "S1": (
        [weibull("A", 70, 5, count=3)], "cyclic",
        [35.8269, 38.8533, 44.6277, 74.8886, 80.1680, 89.2248],
        [0.999555, 0.992178], [0.824011, 0.649423],
    ),
    "S2": (
        UNLIKE, "worst",
        [20.7931, 30.1031, 36.4373, 43.7150, 59.5858, 64.9740, 74.4884, 84.8727, 94.2845],
        [0.973969, 0.954706], [0.716941, 0.480148],
    ),
    "S3": (
        UNLIKE, "cyclic",
        [20.7931, 30.1031, 33.9250, 43.9741, 59.5889, 62.3238, 67.5173, 85.9391, 87.5101, 91.1066],
        [0.978474, 0.985674], [0.729957, 0.513880],
    ),
    "S4": (
        [Segment("A", TABLE, count=3)], "cyclic",
        [36.1277, 40.1317, 45.0000, 76.3878, 81.6951, 90.0000],
        [1.0, 0.996388], [0.824349, 0.654383],
    ),
    "S5": (
        [weibull("Rest", 400, 2, maintained=False), weibull("A", 70, 5, count=2)], "cyclic",
        [38.1577, 43.5763, 76.1692, 83.6641],
        [0.984354, 0.934480], [0.854371, 0.727458],
    ),
}  # fmt: skip


@pytest.mark.parametrize("case", CASES)
def test_reference_schedules(case):
    segments, order, times, conditional, overall = CASES[case]
    plan = PreventiveModel(segments, 100, order=order).plan(0.9)
    assert plan.times == pytest.approx(times, abs=1e-4)
    assert plan.conditional([50, 100]) == pytest.approx(conditional, abs=1e-6)
    assert plan.overall([50, 100]) == pytest.approx(overall, abs=1e-6)
    assert plan.lowest == pytest.approx(0.9, abs=1e-9)


def test_the_worst_segment_is_renewed():
    assert "".join(PreventiveModel(UNLIKE, 100).plan(0.9).to_frame()["segment"]) == "132131213"


def test_the_saw_tooth_has_both_sides_of_each_action():
    plan = PreventiveModel(CASES["S1"][0], 100).plan(0.9)
    curves = plan.curves()
    teeth = curves[curves["time"].isin(plan.times[:3])]["conditional"]
    assert teeth.tolist() == pytest.approx([0.9, 0.932170, 0.9, 0.948683, 0.9, 0.999965], abs=1e-6)
    assert curves["overall"].is_monotonic_decreasing


def plain_schedule(lives, threshold, order, renewals, horizon):
    """The algorithm as written, on scipy's curves."""
    born, times, carried, turn = np.zeros(len(lives)), [], 1.0, 0

    def each(time):
        return np.array([life.sf(time - start) for life, start in zip(lives, born, strict=True)])

    while each(horizon).prod() < threshold:
        time = optimize.brentq(lambda t: each(t).prod() - threshold, born.max(), horizon)
        chosen = each(time).argsort()[:renewals]
        if order == "cyclic":
            chosen, turn = (turn + np.arange(renewals)) % len(lives), turn + renewals
        carried *= each(time)[chosen].prod()
        born[chosen] = time
        times.append(time)
    return times, carried * each(horizon).prod()


@pytest.mark.parametrize(("order", "renewals"), [("worst", 1), ("worst", 2), ("cyclic", 3)])
def test_awkward_lives_match_a_plain_solution(order, renewals):
    lives = [
        stats.weibull_min(0.6, scale=3000),  # an infinite hazard when new
        stats.uniform(7.3, 90),  # a kink
        stats.lognorm(0.02, scale=21),  # a cliff
        stats.gamma(3, scale=30),
    ]
    model = PreventiveModel([Segment(str(n), life) for n, life in enumerate(lives)], 60)
    plan = model.plan(0.85, order, renewals)
    times, overall = plain_schedule(lives, 0.85, order, renewals, 60)
    assert plan.times == pytest.approx(times, abs=1e-6)
    assert plan.reliability == pytest.approx(overall, rel=1e-7)


def test_a_thousand_segments_renewed_together_have_a_closed_form():
    model = PreventiveModel([weibull("A", 70, 4, count=1000)], 100)
    interval = 70 * (-np.log(0.9) / 1000) ** 0.25
    assert model.plan(0.9, renewals=1000).times == pytest.approx(interval * np.arange(1, 15))
    one_by_one = model.plan(0.9)
    assert one_by_one.times[0] == pytest.approx(interval)
    # Once ages are spread evenly up to the oldest, the hazards average a fifth of the oldest's.
    assert len(one_by_one.times) == pytest.approx(1000 * 100 / (interval * 5**0.25), rel=0.05)


def test_renewal_gains_nothing_at_a_constant_hazard():
    plan = PreventiveModel([Segment("A", Exponential(200), count=2)], 100).plan(0.9)
    assert len(plan.times) > 5
    assert plan.reliability == pytest.approx(np.exp(-1))


def test_renewing_a_segment_as_good_as_new_leaves_the_next_action_due():
    segments = [Segment("Sound", LifeTable([0, 100], [1, 1])), Segment("Worn", TABLE)]
    plan = PreventiveModel(segments, 60, order="cyclic").plan(0.9)
    assert plan.actions == [(pytest.approx(45), ["Sound"]), (pytest.approx(45), ["Worn"])]
    assert PreventiveModel(segments, 60).plan(0.9).actions == [(pytest.approx(45), ["Worn"])]


def test_no_action_is_taken_at_the_horizon():
    assert len(PreventiveModel([Segment("A", TABLE)], 45).plan(0.9).times) == 0
    assert PreventiveModel([Segment("A", TABLE)], 90).plan(0.9).times == pytest.approx([45])


def test_a_fixed_list_is_priced():
    segments = [weibull("A", 50, 2, cost=10), weibull("B", 80, 3, cost=20)]
    model = PreventiveModel(segments, 60, action_cost=100, discount_rate=0.05, failure_cost=1000)
    plan = model.price([(45, ["A", "B"]), (20, "A")])
    assert plan.cost == pytest.approx(110 / 1.05**20 + 130 / 1.05**45)
    hazards = np.array([20, 25, 15]) ** 2 / 50**2, np.array([45, 15]) ** 3 / 80**3
    assert plan.reliability == pytest.approx(np.exp(-sum(map(sum, hazards))))
    assert plan.lowest == pytest.approx(np.exp(-hazards[0][1] - hazards[1][0]))

    def present_hazard(time):
        a, b = time - (45 if time > 45 else 20 if time > 20 else 0), time - 45 * (time > 45)
        return (2 * a / 50**2 + 3 * b**2 / 80**3) / 1.05**time

    expected = 1000 * integrate.quad(present_hazard, 0, 60, points=[20, 45])[0]
    assert plan.failure_cost == pytest.approx(expected, rel=1e-5)


def test_a_plan_is_priced_under_other_lives():
    model = PreventiveModel([weibull("A", 70, 5, count=3)], 100)
    plan = model.plan(0.9, renewals=2)
    other = replace(model, segments=[weibull("A", 70 / 2**0.2, 5, count=3)]).price(plan.actions)
    assert (other.cost, other.lowest) == pytest.approx((plan.cost, 0.81))
    assert other.reliability == pytest.approx(plan.reliability**2)


def test_a_fixed_interval_follows_equation_3_17():
    plan = PreventiveModel([weibull("A", 70, 4)], 100).every(25)
    assert plan.times.tolist() == [25, 50, 75]
    assert plan.overall(60) == pytest.approx(np.exp(-2 * (25 / 70) ** 4 - (10 / 70) ** 4))


def test_a_segment_kept_past_sure_failure_leaves_no_reliability():
    plan = PreventiveModel([Segment("A", TABLE)], 150, failure_cost=1).price([(120, "A")])
    assert (plan.reliability, plan.lowest, plan.failure_cost) == (0, 0, np.inf)


def test_the_sampling_error_of_a_life_reaches_the_plan():
    life = LifeTable([0, 100], [1, 0.5], standard_error=[0, 0.01])
    plan = PreventiveModel([Segment("A", life)], 100).price([(40, "A")])
    assert plan.reliability_standard_error == pytest.approx(0.004 * 0.7 + 0.8 * 0.006)


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: PreventiveModel([Segment("A", Normal(10, 10))], 50), "age 0 is 0.84"),
        (lambda: PreventiveModel([Segment("A", LifeTable([0, 9], [1, 0.5]))], 50), "ends at age 9"),
        (lambda: PreventiveModel(UNLIKE, 50, threshold=1), "below 1"),
        (lambda: PreventiveModel(UNLIKE, 50, renewals=(1, 4)), "from 1 to 3"),
        (lambda: PreventiveModel(UNLIKE * 2, 50), "Two segments"),
        (lambda: PreventiveModel(UNLIKE, 50).price([(60, "1")]), "horizon"),
        (lambda: PreventiveModel(CASES["S5"][0], 50).price([(9, "Rest")]), "No maintained"),
    ],
)
def test_wrong_input_is_named(make, message):
    with pytest.raises(ValueError, match=message):
        make()
