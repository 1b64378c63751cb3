"""No precise member of the imprecise inputs may lie outside the bounds."""

from dataclasses import dataclass
from functools import partial
from itertools import product

import numpy as np
import pytest
from scipy import optimize, stats
from scipy.special import ndtr

from reliability import (
    Interval,
    Normal,
    OneOf,
    Parallel,
    PBox,
    Series,
    Uniform,
    failure_probability,
)

SHARED = np.linspace(-9, 9, 361)[:, None]
#: A margin, and its failure probability for a normal effect of this mean and unit sd.
MEMBERS = {
    "above": (lambda y, t: t - y, lambda m, t: ndtr(m - t)),
    "below": (lambda y, t: t + y, lambda m, t: ndtr(-m - t)),
    "either": (lambda y, t: t - abs(y), lambda m, t: ndtr(m - t) + ndtr(-m - t)),
    "window": (
        lambda y, t: abs(y - t) - 0.4,
        lambda m, t: ndtr(0.4 - abs(m - t)) - ndtr(-0.4 - abs(m - t)),
    ),
}


@dataclass
class RandomSystem:
    """Groups of parallel members in series. Each has its own variable, and all share a load."""

    kinds: list
    groups: list
    limits: np.ndarray
    ends: np.ndarray
    free: np.ndarray

    @classmethod
    def draw(cls, shape, size, seed):
        random = np.random.default_rng([seed, size])
        kinds = list(MEMBERS) if shape == "non-monotone" else ["above", "below"]
        kinds = list(random.choice(kinds, size))
        labels = {"series": range(size), "parallel": [0] * size}.get(
            shape, random.integers(0, 2, size)
        )
        groups = [np.flatnonzero(np.equal(labels, label)) for label in np.unique(labels)]
        limits = np.empty(size)
        for group in groups:
            limits[group] = random.uniform(3, 4, len(group)) / len(group) ** 0.7
        centres = random.uniform(-0.3, 0.3, size) + 0.8 * limits * np.equal(kinds, "window")
        ends = centres + np.outer([-1, 1], random.uniform(0.3, 0.9, size))
        return cls(kinds, groups, limits, ends, random.random(size) < (0, 0.5, 1)[seed % 3])

    def exact(self, means):
        each = np.hstack(
            [
                MEMBERS[kind][1](mean + 0.5 * SHARED, limit)
                for kind, mean, limit in zip(self.kinds, means, self.limits, strict=True)
            ]
        )
        safe = np.prod([1 - each[:, group].prod(axis=1) for group in self.groups], axis=0)
        return np.trapezoid((1 - safe) * stats.norm.pdf(SHARED[:, 0]), SHARED[:, 0])

    def extreme(self, sign):
        def goal(means):
            return -sign * np.log(self.exact(means))

        start = min(product(*self.ends.T), key=goal)
        found = [optimize.minimize(goal, x, bounds=self.ends.T) for x in (start, self.ends.mean(0))]
        return self.exact(min(found, key=lambda one: one.fun).x)

    def variables(self):
        return {"s": Normal(0, 0.5)} | {
            f"x{at}": PBox(Normal(a, 1), Normal(b, 1)) if free else Normal(Interval(a, b), 1)
            for at, (a, b, free) in enumerate(zip(*self.ends, self.free, strict=True))
        }

    def margin(self, at, x, s):
        return MEMBERS[self.kinds[at]][0](x + s, self.limits[at])

    def as_system(self):
        members = [(partial(self.margin, at), {"x": f"x{at}"}) for at in range(len(self.kinds))]
        return Series(*(Parallel(*(members[at] for at in group)) for group in self.groups))

    def as_function(self, s, **x):
        groups = [[self.margin(at, x[f"x{at}"], s) for at in group] for group in self.groups]
        return np.min([np.max(group, axis=0) for group in groups], axis=0)


def check(shape, size, seed):
    system, monotone = RandomSystem.draw(shape, size, seed), shape != "non-monotone"
    g = system.as_function if seed % 2 else system.as_system()
    bounds = failure_probability(g, system.variables(), monotone=monotone and seed % 4 < 2)
    least, most = system.extreme(-1), system.extreme(1)
    # The search takes differences under 3 % for none.
    assert bounds.lower.probability - 4 * (bounds.lower.standard_error or 0) <= 1.03 * least
    assert bounds.upper.probability + 4 * bounds.upper.standard_error >= most / 1.03
    if monotone or not system.free.any():  # then a member reaches each bound
        assert bounds.lower.probability + 4 * bounds.lower.standard_error >= least
        assert bounds.upper.probability - 4 * bounds.upper.standard_error <= most
    assert bounds.guaranteed == (monotone and seed % 4 < 2 and bounds.converged)


@pytest.mark.parametrize("shape", ["series", "parallel"])
def test_small_random_systems(shape):
    check(shape, 2, 1)


@pytest.mark.long
@pytest.mark.parametrize(("seed", "size"), list(enumerate([8, 4, 8, 5, 6, 3])))
@pytest.mark.parametrize("shape", ["series", "parallel", "non-monotone"])
def test_random_systems(shape, size, seed):
    check(shape, size, seed)


def near(estimate, expected):
    return abs(estimate.probability - expected) <= 4 * estimate.standard_error


def test_two_free_boxes_must_both_move_in_a_parallel_system():
    load = PBox(Normal(0, 1), Normal(2, 1))
    both = Parallel(lambda a: 4 - a, lambda b: 4 - b)
    bounds = failure_probability(both, {"a": load, "b": load}, monotone=True)
    assert near(bounds.upper, ndtr(-2) ** 2)
    assert near(bounds.lower, ndtr(-4) ** 2)
    assert bounds.guaranteed


def test_free_boxes_cross_a_saddle():
    factor = PBox(Uniform(-1, 0), Uniform(1, 2))
    bounds = failure_probability(lambda x, y: 3 - x * y, {"x": factor, "y": factor})
    assert near(bounds.upper, 1 - 3 * np.log(4 / 3))  # the area of xy > 3 in [1, 2] squared


@pytest.mark.long
def test_free_boxes_reach_a_failure_inside_their_ranges():
    box = PBox(Normal(0, 1), Normal(1, 1))
    bounds = failure_probability(
        lambda x, y: np.maximum(abs(x - 3), abs(y - 3)) - 0.02, {"x": box, "y": box}
    )
    assert near(bounds.upper, (ndtr(-1.98) - ndtr(-3.02)) ** 2)


@pytest.mark.parametrize("size", [4, pytest.param(12, marks=pytest.mark.long)])
@pytest.mark.parametrize("system", [Series, Parallel])
def test_equal_members_make_a_plateau(system, size):
    members = [(lambda r, s: r - s, {"r": f"r{n}"}) for n in range(size)]
    variables = {"s": Normal(0, 1)} | {f"r{n}": Interval(2, 4) for n in range(size)}
    bounds = failure_probability(system(*members), variables, monotone=True)
    assert near(bounds.upper, ndtr(-2))
    assert near(bounds.lower, ndtr(-4))
    assert bounds.guaranteed


@pytest.mark.long
def test_twelve_free_boxes_in_one_function():
    signs = np.resize([1, -1, -1], 12)
    variables = {f"x{n}": PBox(Normal(-0.5, 1), Normal(0.5, 1)) for n in range(12)}
    bounds = failure_probability(
        lambda **x: -0.3 - np.min(signs[:, None] * np.array(list(x.values())), axis=0),
        variables,
        monotone=True,
    )
    assert near(bounds.upper, ndtr(0.8) ** 12)
    assert bounds.guaranteed


@pytest.mark.long
def test_inputs_that_act_only_together_are_found_among_many():
    variables = {"s": Normal(0, 1), "a": Interval(-1, 1), "b": Interval(-1, 1)}
    variables |= {f"r{n}": Interval(0.4, 0.5) for n in range(9)}
    bounds = failure_probability(lambda s, a, b, **r: sum(r.values()) + a * b - s, variables)
    assert near(bounds.upper, ndtr(-2.6))
    assert near(bounds.lower, ndtr(-5.5))


def test_no_failure_seen_is_never_the_worst_case():
    variables = {"r": Interval(1.999, 2.5), "s": Uniform(0, 1), "t": Uniform(0, 1)}
    bounds = failure_probability(lambda r, s, t: r - s - t, variables)
    assert near(bounds.upper, 0.001**2 / 2)
    assert bounds.upper_at == {"r": 1.999}
    assert (bounds.lower.probability, bounds.lower.status) == (0, "upper-bound")


def test_a_guarantee_needs_sampling_and_no_sign_against_monotonicity():
    variables = {"x": Normal(Interval(-1, 1), 1)}
    by_form = failure_probability(lambda x: 4 - x, variables, monotone=True, method="form")
    assert not by_form.guaranteed
    assert "FORM is an approximation" in by_form.message
    dips = failure_probability(lambda x: 4 - abs(x), variables, monotone=True)
    assert not dips.guaranteed
    assert "not monotone" in dips.message
    assert near(dips.lower, 2 * ndtr(-4))


@pytest.mark.parametrize(
    "g", [lambda x: abs(x - 3) - 0.1, Parallel(lambda x: 2.9 - x, lambda x: x - 3.1)]
)
def test_a_failure_window_inside_a_pbox_refutes_monotone(g):
    # The probability rises with the mean, but a member may gather all of a range in the window.
    found = failure_probability(g, {"x": PBox(Normal(0, 1), Normal(1, 1))}, monotone=True)
    assert abs(found.probability - (ndtr(-1.9) - ndtr(-3.1))) < 4 * found.standard_error
    assert not found.guaranteed
    assert "not monotone" in found.message


@pytest.mark.parametrize("method", ["form", "mc"])
def test_no_width_guarantees_no_rough_answer(method):
    variables = {"x": Normal(0, 1), "y": Normal(0, 1), "a": Interval(12, 12)}
    found = failure_probability(lambda x, y, a: a - x * y, variables, method=method, max_calls=2000)
    assert not found.guaranteed


def test_a_place_without_an_answer_spoils_the_lower_bound_too():
    variables = {"x": stats.uniform(0, 1), "c": Interval(0.99, 3)}
    found = failure_probability(lambda x, c: c - x, variables, method="form")
    assert found.lower.status == "unconverged"


def test_ranges_that_cannot_be_searched_are_refused():
    variables = {"a": Normal(0, 1), "b": Normal(0, 1)}
    with pytest.raises(TypeError, match="correlation must be one number"):
        failure_probability(
            lambda a, b: 5 - a - b, variables, correlation={("a", "b"): Interval(0, 0.5)}
        )
    with pytest.raises(TypeError, match="OneOf takes precise values"):
        OneOf([Normal(0, 1), Normal(Interval(0, 1), 1)])
