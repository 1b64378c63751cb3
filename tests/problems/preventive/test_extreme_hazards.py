"""Reliabilities that underflow or round to 1 still give the right failures and the right front."""

import math

import numpy as np
import pytest
from scipy import integrate, stats

from problems import (
    BoundedProblem,
    DecisionRule,
    PreventiveModel,
    PreventiveProblem,
    Segment,
    solve_bounded,
    solve_preventive,
)
from reliability import (
    Exponential,
    Gamma,
    Gumbel,
    HybridHazard,
    InverseGaussian,
    LifeTable,
    LogNormal,
    Normal,
    OneOf,
    Truncated,
    Uniform,
    Weibull,
)
from reliability.lives import cumulative_hazard
from reliability.lives._life import HazardTable
from reliability.variables import Shifted


def by_quadrature(law, age):
    """-ln of the density's integral past an age, scaled by the density there."""
    tail = integrate.quad(lambda t: math.exp(law.logpdf(age + t) - law.logpdf(age)), 0, 20)[0]
    return -law.logpdf(age) - math.log(tail)


class OnlySurvival:
    def __init__(self, survival):
        self.survival = survival


@pytest.mark.parametrize(
    ("life", "hazard"),
    [
        (Weibull(scale=10, shape=4), 1e4),
        (Weibull(scale=1e6, shape=4), 1e-16),
        (stats.weibull_min(4, scale=10), 1e4),
        (stats.weibull_min(4, scale=1e6), 1e-16),
        (Exponential(0.01), 1e4),
        (Shifted(Weibull(scale=5, shape=3), 20), 16**3),
        (HybridHazard(1, 20, 2, 1), 100 + 80**2),
        (HybridHazard(1e-19, 0, 0, 0), 1e-17),
        (Gamma(0.2, cov=0.5**0.5), 1000 - math.log(1001)),
        (Gamma(5, cov=0.1), by_quadrature(stats.gamma(100, scale=0.05), 100)),
        (InverseGaussian(1, cov=0.2), by_quadrature(stats.invgauss(0.04, scale=25), 100)),
        (Truncated(Normal(2, 2), low=0), stats.norm.logsf(-1) - stats.norm.logsf(49)),
        (Truncated(Exponential(0.1), 0, 100.1), 1000 - math.log(1 - math.exp(-1))),
        (LogNormal(10, cov=0.05), by_quadrature(stats.lognorm(0.04996879, scale=9.9875234), 100)),
        (Gumbel(10, 0.1), 900 * math.pi / 6**0.5 + np.euler_gamma),
        (HazardTable([0, 100], [1, 0], hazards=np.array([0, 5e3])), 5e3),
        (LifeTable([0, 200], [1, 1 - 2**-52]), 2**-53),
        (OnlySurvival(lambda ages: np.exp(-((np.asarray(ages) / 20) ** 4))), 625),
        (OnlySurvival(lambda ages: 1 - stats.expon(scale=3).cdf(ages)), None),
        (Uniform(20, 90), math.inf),
        (LifeTable([0, 20, 90], [1, 1, 0]), math.inf),
    ],
)
def test_the_failures_of_a_segment_left_alone(life, hazard):
    model = PreventiveModel([Segment("Pipe", life, count=3)], 100, failure_cost=2)
    if hazard is None:  # rounding is all that is left of this curve by the horizon
        assert model.price([]).failure_cost == pytest.approx(6 * 100 / 3, rel=0.01)
        return
    assert cumulative_hazard(model.segments[0].life, 100) == pytest.approx(hazard, rel=1e-6, abs=0)
    assert model.price([]).failure_cost == pytest.approx(6 * hazard, rel=1e-6, abs=0)


def test_many_segments_renewed_at_a_fixed_interval():
    segments = [Segment("Pipe", Weibull(scale=60, shape=2), count=3000)]
    plan = PreventiveModel(segments, 80, renewals=3000, failure_cost=1).every(40)
    assert plan.reliability == 0
    assert plan.expected_failures == pytest.approx(2 * 3000 * (40 / 60) ** 2)
    assert plan.failure_cost == pytest.approx(plan.expected_failures)


def test_the_worst_is_found_among_segments_whose_reliabilities_all_underflow():
    segments = [Segment(str(scale), Weibull(scale=scale, shape=4)) for scale in (6, 5, 7)]
    assert PreventiveModel(segments, 100).every(50).actions == [(50, ["5"])]


def short_lived(scale=0.05):
    segments = [Segment("Pipe", Weibull(scale=scale, shape=1.5))]
    return PreventiveModel(segments, 100, threshold=(0.01, 0.2))


@pytest.mark.long
def test_a_front_whose_reliabilities_all_underflow():
    front = solve_preventive(short_lived(), policies=5)
    safest = front.to_frame().iloc[front.recommend("most-reliable") - 1]
    interval = 0.05 * math.log(5) ** (1 / 1.5)
    assert safest["expected_failures"] == pytest.approx(100 / interval * math.log(5), rel=1e-3)
    assert 1 < front.recommend("knee") < len(front.plans) == 5


@pytest.mark.long
@pytest.mark.parametrize("rule", ["worst", "hurwicz"])
def test_a_bounded_front_whose_reliabilities_all_underflow(rule):
    problem = BoundedProblem(
        lambda scale: PreventiveProblem(short_lived(scale)),
        {"scale": OneOf([0.05, 0.051])},
        DecisionRule(rule),
    )
    table = solve_bounded(problem, policies=3).to_frame()
    assert table["threshold"].max() == pytest.approx(0.2, abs=1e-3)
    assert table["threshold"].min() == pytest.approx(0.01, abs=1e-3)


def test_pymoo_sees_a_probability_too_small_to_subtract_from_1():
    model = PreventiveModel([Segment("Pipe", Exponential(1e20))], 100)
    assert PreventiveProblem(model).evaluate(np.array([0.9, 0, 1]))[1] == pytest.approx(
        1e-18, abs=0
    )
