"""FORM and systems against Gong (2017), chapters 2 and 3, and against quadrature."""

import math

import numpy as np
import pytest
from gong import (
    between,
    chapter_3,
    chapter_3_burst,
    degrading_components,
    margin_correlation,
    members,
    towers,
    two_defects,
)
from scipy import integrate, stats

from reliability import BURST_MODELS, Normal, Parallel, Series, failure_probability


def agrees(estimate, reference, error):
    gap = abs(estimate.probability - reference)
    return estimate.converged and gap < 4 * math.hypot(estimate.standard_error, error)


@pytest.mark.long
def test_example_1_two_defects():
    joint, variables, pairs = two_defects()
    form = failure_probability(joint, variables, correlation=pairs, method="form")
    assert [p.index for p in form.design_points] == pytest.approx([3.2542, 3.1938], abs=2e-3)
    assert margin_correlation(form, 0, 1) == pytest.approx(0.6347, rel=0.01)
    assert form.probability == pytest.approx(1.207e-3, rel=0.01)
    scores = [variables[name].to_normal(x) for name, x in form.design_points[0].values.items()]
    assert scores == pytest.approx([-0.42, 2.16, 0.17, -2.39, -0.13, 1.75, 0.09, -1.20], abs=0.01)
    for method in ("auto", "is", "line", "subset", "mc"):
        estimate = failure_probability(joint, variables, correlation=pairs, method=method)
        assert agrees(estimate, 1.370e-3, 8e-6), method


@pytest.mark.long
@pytest.mark.parametrize(
    ("year", "rho", "index", "margin_rho", "first_order", "sampled", "error"),
    [
        (15, 0.1, 1.6942, 0.3218, 2.300e-4, 2.04e-4, 7e-6),
        (15, 0.5, 1.6942, 0.5041, 1.319e-3, 1.267e-3, 1.8e-5),
        (20, 0.5, 0.8816, 0.5045, 2.170e-2, 2.094e-2, 7e-5),
        (20, 0.9, 0.8816, 0.6684, 4.234e-2, 4.052e-2, 1e-4),
    ],
)
def test_example_2_parallel(year, rho, index, margin_rho, first_order, sampled, error):
    system, variables, pairs = degrading_components(year, rho)
    form = failure_probability(system, variables, correlation=pairs, method="form")
    assert form.design_points[0].index == pytest.approx(index, abs=1e-3)
    assert margin_correlation(form, 0, 1) == pytest.approx(margin_rho, abs=1e-3)
    assert form.probability == pytest.approx(first_order, rel=0.01)
    assert agrees(failure_probability(system, variables, correlation=pairs), sampled, error)


@pytest.mark.long
def test_example_3_towers():
    line, variables, pairs = towers()
    form = failure_probability(line, variables, correlation=pairs, method="form")
    assert form.design_points[0].index == pytest.approx(1.7268, abs=1e-3)
    assert margin_correlation(form, 0, 1) == pytest.approx(0.3479, rel=0.01)
    assert margin_correlation(form, 0, 10) == pytest.approx(0.3403, rel=0.01)
    assert form.probability == pytest.approx(0.2735, rel=0.01)
    assert agrees(failure_probability(line, variables, correlation=pairs), 0.2980, 2e-4)


@pytest.mark.long
@pytest.mark.parametrize(
    ("study", "rho", "year_7", "year_10", "sampled", "error"),
    [
        ("A", 0.2, 5.78e-8, 1.361e-3, 1.512e-3, 2.7e-5),
        ("A", 0.8, 4.81e-8, 7.880e-4, 9.46e-4, 2.2e-5),
        ("B", 0.2, 2.92e-7, 2.695e-3, 2.86e-3, 4e-5),
        ("B", 0.8, 7.66e-6, 1.061e-2, 1.125e-2, 7e-5),
    ],
)
def test_chapter_3_pipeline(study, rho, year_7, year_10, sampled, error):
    assert chapter_3_burst(13.2, 531, 0, 5, 3.3, 0.3, 3) == pytest.approx(
        BURST_MODELS["modified-b31g"].pressure(
            diameter=914, wall=13.2, depth=4.8, length=65, yield_strength=531
        )
    )

    def solve(year, method):
        return chapter_3(study, rho, year).solve(method)

    assert solve(7, "form-equivalent").probability == pytest.approx(year_7, rel=0.01)
    assert solve(10, "form-equivalent").probability == pytest.approx(year_10, rel=0.01)
    assert agrees(solve(10, "auto"), sampled, error)


@pytest.mark.long
@pytest.mark.parametrize("kind", [Series, Parallel])
@pytest.mark.parametrize(("count", "index", "rho"), [(2, 7, 0.3), (6, 6, 0.8), (4, 3, 0.1)])
def test_genz_keeps_its_relative_accuracy_in_the_tail(kind, count, index, rho):
    shared = np.linspace(-15, 15, 6001)
    own = (index - rho**0.5 * shared) / (1 - rho) ** 0.5
    given = (
        -np.expm1(count * stats.norm.logcdf(own)) if kind is Series else stats.norm.sf(own) ** count
    )
    exact = integrate.simpson(stats.norm.pdf(shared) * given, x=shared)
    estimate = failure_probability(
        kind(*members(lambda x: index - x, "x", range(count))),
        {f"x{n}": Normal(0, 1) for n in range(count)},
        correlation=between("x", count, rho),
        method="form",
    )
    assert estimate.probability == pytest.approx(exact, rel=0.01, abs=0)


@pytest.mark.parametrize(("kind", "index"), [(Series, 3), (Parallel, 4)])
def test_members_with_the_same_margin(kind, index):
    system = kind(lambda x: 3 - x, lambda x: 4 - x, lambda x: 6 - 2 * x)
    estimate = failure_probability(system, {"x": Normal(0, 1)}, method="form")
    assert estimate.index == pytest.approx(index, abs=2e-3)


def test_a_system_within_a_system_is_sampled():
    system = Series(Parallel(lambda a: 3 - a, lambda b: 1e9 * (3 - b)), lambda c: 5 - c)
    variables = dict.fromkeys("abc", Normal(0, 1))
    exact = stats.norm.sf(3) ** 2 + stats.norm.sf(5)
    assert agrees(failure_probability(system, variables), exact, 0)
    with pytest.raises(ValueError, match="sampling method"):
        failure_probability(system, variables, method="form")
