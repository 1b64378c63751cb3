import math

import numpy as np
import pytest
from opeyemi import burst_at_once
from scipy import special, stats

from reliability import (
    Fuzzy,
    Gumbel,
    Interval,
    LogNormal,
    Normal,
    PBox,
    Series,
    Truncated,
    Uniform,
    failure_probability,
)


def agrees(estimate, expected, error=0.0):
    return abs(estimate.probability - expected) <= 4 * math.hypot(estimate.standard_error, error)


@pytest.mark.long
@pytest.mark.parametrize(
    ("model", "benign", "harmful"),
    [
        ("b31g", (3.063e-9, 1.3e-11), (0.01760, 4e-5)),
        ("modified-b31g", (4.048e-8, 1.8e-10), (0.07518, 1.6e-4)),
        ("dnv", (1.126e-7, 4.8e-10), (0.07898, 1.7e-4)),
        ("shell-92", (5.754e-5, 2e-7), (0.4457, 7e-4)),
    ],
)
def test_v3_bounds_at_five_percent(model, benign, harmful):
    bounds = burst_at_once(model, 0.6, 0.05)
    assert bounds.converged
    assert not bounds.guaranteed
    assert agrees(bounds.lower, *benign)
    assert agrees(bounds.upper, *harmful)
    assert bounds.probability == bounds.upper.probability
    assert bounds.upper_at["wall.0"] == pytest.approx(0.95 * 9.52)


@pytest.mark.long
@pytest.mark.parametrize(
    ("model", "target", "imprecision", "ratios"),
    [
        ("b31g", 1e-3, 0.01, (0.6667, 0.7106, 0.7533)),
        ("modified-b31g", 1e-3, 0.01, (0.5937, 0.6236, 0.6529)),
        ("dnv", 1e-3, 0.01, (0.5885, 0.6106, 0.6326)),
        ("shell-92", 1e-3, 0.01, (0.5007, 0.5262, 0.5514)),
        ("b31g", 1e-5, 0.05, (0.2896, 0.5672, 0.7948)),
        ("modified-b31g", 1e-5, 0.05, (0.3558, 0.5327, 0.6817)),
        ("dnv", 1e-5, 0.05, (0.4208, 0.5436, 0.6501)),
        ("shell-92", 1e-5, 0.05, (0.2993, 0.4493, 0.5766)),
    ],
)
def test_v4_critical_depths(model, target, imprecision, ratios):
    options = {"method": "form", "monotone": True}
    reached = (
        burst_at_once(model, ratios[0], imprecision, **options).upper,
        burst_at_once(model, ratios[1], 0, **options),
        burst_at_once(model, ratios[2], imprecision, **options).lower,
    )
    # Half a unit in the ratio's last digit moves the index by under 0.001.
    assert [one.index for one in reached] == pytest.approx([-special.ndtri(target)] * 3, abs=1e-3)


@pytest.mark.long
def test_a_bound_inside_the_box_is_found():
    variables = {"x": Normal(mean=Interval(-1.0, 2.2), sd=1), "limit": Interval(4, 4.5)}
    bounds = failure_probability(lambda x, limit: limit - abs(x), variables)
    assert agrees(bounds.lower, 2 * special.ndtr(-4.5), 0.02 * 2 * special.ndtr(-4.5))
    assert abs(bounds.lower_at["x.mean"]) < 0.15
    assert agrees(bounds.upper, special.ndtr(-1.8) + special.ndtr(-6.2))


@pytest.mark.long
@pytest.mark.parametrize("seed", range(4))
def test_bounds_hold_the_inside_and_grow_with_the_box(seed):
    random = np.random.default_rng(seed)
    middle = np.array([10, 1, 4.5, 1]) * random.uniform(0.9, 1.1, 4)

    def analyse(values):
        variables = {"r": LogNormal(*values[:2]), "s": Gumbel(*values[2:])}
        return failure_probability(lambda r, s: r - s, variables)

    narrow, wide = (analyse([Interval(m - w * m, m + w * m) for m in middle]) for w in (0.03, 0.1))
    precise, none = analyse(middle), analyse([Interval(m, m) for m in middle])
    assert none.lower == none.upper == precise
    assert none.guaranteed
    assert wide.lower.probability < narrow.lower.probability < narrow.probability < wide.probability
    for _ in range(5):
        inside = analyse(middle * random.uniform(0.9, 1.1, 4))
        assert wide.lower.probability < inside.probability < wide.upper.probability


def test_a_fuzzy_number_is_bounded_cut_by_cut():
    variables = {"x": Normal(Fuzzy(-1, 0, 2), 1)}
    for level, (least, most) in ((0, (-1, 2)), (0.5, (-0.5, 1)), (1, (0, 0))):
        bounds = failure_probability(lambda x: 5 - x, variables, level=level, method="form")
        assert (bounds.lower.index, bounds.upper.index) == pytest.approx(
            (5 - least, 5 - most), abs=1e-3
        )


def test_a_free_box_allows_more_than_either_of_its_bounds():
    # A distribution between the two may follow one in each tail.
    box = PBox(Normal(-0.5, 1), Normal(0.5, 1))
    bounds = failure_probability(Series(lambda x: 6 - x, lambda x: 6 + x), {"x": box})
    assert agrees(bounds.upper, 2 * special.ndtr(-5.5))
    assert agrees(bounds.lower, 2 * special.ndtr(-6.5))


def test_where_nothing_fails_at_the_middle_a_corner_still_can():
    variables = {name: Uniform(0, Interval(0.5, 1.2)) for name in "abcde"}
    bounds = failure_probability(lambda **v: 5.4 - sum(v.values()), variables, max_calls=400_000)
    assert agrees(bounds.upper, 0.5**5 / 120)
    assert bounds.lower.status == "upper-bound"


def test_a_band_around_a_sample_holds_its_steps_and_needs_its_range():
    sample = np.random.default_rng(0).normal(5, 1, 50)
    box, distance = PBox.from_sample(sample, 0, 12), stats.kstwo.ppf(0.95, 50)
    values = np.linspace(0.1, 11.9, 200)
    above = (sample > values[:, None]).mean(axis=1)
    least, most = box.survival(values)
    assert (least <= np.maximum(above - distance, 0) + 1e-9).all()
    assert (most >= np.minimum(above + distance, 1) - 1e-9).all()
    assert (most - least).max() <= 2 * distance + 2 / 50
    with pytest.raises(ValueError, match="whole sample between"):
        PBox.from_sample(sample, 4, 12)


def test_a_bootstrap_band_has_the_width_of_the_fits_error_far_into_the_tail():
    sample = stats.norm.ppf((np.arange(400) + 0.5) / 400, 10, 2)
    box, score = PBox.bootstrap(sample, Normal), 5.612  # a tail of 1e-8
    ends = [float(box.at(share).from_normal(np.array(score))) for share in (0, 1)]
    drawn = np.random.default_rng(0).choice(sample, (20_000, 400))
    fitted = drawn.mean(axis=1) + score * drawn.std(axis=1)
    # A 2.5 % quantile of 1,000 resamples has an error of 0.085 of their sd.
    expected = np.quantile(fitted, [0.025, 0.975]).tolist()
    assert ends == pytest.approx(expected, abs=4 * 0.085 * fitted.std())


def test_faulty_ends_are_refused_at_once():
    with pytest.raises(ValueError, match="mean above 0"):
        Truncated(LogNormal(Interval(-1, 1), 1), high=3)
    with pytest.raises(ValueError, match="Swap its ends"):
        Interval(2, 1)
