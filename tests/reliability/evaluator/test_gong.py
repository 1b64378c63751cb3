"""The evaluator against values recomputed from the inputs of Gong (2017), chapters 4 to 6."""

import math

import pytest
from gong import chapter_4, chapter_5, chapter_6

from reliability import Settings, evaluate_joints

# Each is (mode, year, probability, its standard error), by crude Monte Carlo in continuous time.
CONTINUOUS = {
    "4: 1, linear, 0.2": (chapter_4(1, "linear", 0.2), [
        ("burst", 0, 2.9e-5, 4e-6), ("leak", 5, 1.45e-5, 2.7e-6), ("burst", 5, 4.49e-4, 1.5e-5),
        ("leak", 10, 0.1373, 2e-4), ("burst", 10, 2.427e-2, 1.1e-4)]),
    "4: 2, linear, 0.2": (chapter_4(2, "linear", 0.2), [
        ("burst", 0, 4.94e-4, 1.6e-5), ("leak", 5, 4.29e-4, 1.5e-5), ("burst", 5, 2.47e-3, 4e-5),
        ("leak", 10, 0.3793, 3e-4), ("burst", 10, 3.258e-2, 1.3e-4)]),
    "4: 2, linear, 0.8": (chapter_4(2, "linear", 0.8), [
        ("burst", 0, 3.40e-4, 1.3e-5), ("leak", 5, 2.91e-4, 1.2e-5), ("burst", 5, 1.468e-3, 2.7e-5),
        ("leak", 10, 0.1801, 3e-4), ("burst", 10, 1.629e-2, 9e-5)]),
    "4: 3, linear, 0.8": (chapter_4(3, "linear", 0.8), [
        ("burst", 0, 3.86e-3, 4e-5), ("burst", 5, 6.20e-3, 6e-5),
        ("leak", 10, 6.066e-2, 1.7e-4), ("burst", 10, 1.584e-2, 9e-5)]),
    "4: 1, power, 0.8": (chapter_4(1, "power", 0.8), [
        ("leak", 5, 4.97e-3, 5e-5), ("burst", 5, 1.424e-3, 2.7e-5),
        ("leak", 10, 8.838e-2, 2e-4), ("burst", 10, 1.338e-2, 8e-5)]),
    "4: 2, power, 0.2": (chapter_4(2, "power", 0.2), [
        ("leak", 5, 6.162e-2, 1.7e-4), ("burst", 5, 6.46e-3, 6e-5),
        ("leak", 10, 0.4539, 4e-4), ("burst", 10, 3.108e-2, 1.2e-4)]),
    "4: 1, gamma, 0.2": (chapter_4(1, "gamma", 0.2), [
        ("burst", 5, 2.84e-4, 1.2e-5), ("leak", 10, 4.2e-5, 5e-6), ("burst", 10, 4.82e-3, 5e-5)]),
    "4: 2, gamma, 0.8": (chapter_4(2, "gamma", 0.8), [
        ("burst", 5, 1.197e-3, 2.4e-5), ("leak", 10, 2.70e-3, 4e-5), ("burst", 10, 9.92e-3, 7e-5)]),
    "5: 1, linear, 1": (chapter_5(1, "linear", 1), [
        ("leak", 6, 1.50e-4, 4e-6), ("burst", 6, 1.41e-4, 4e-6),
        ("leak", 10, 3.744e-2, 6e-5), ("burst", 10, 1.052e-2, 3e-5)]),
    "5: 1, linear, 10, 0.2": (chapter_5(1, "linear", 10, 0.2), [
        ("leak", 6, 2.244e-2, 1.5e-4), ("burst", 6, 1.83e-3, 4e-5),
        ("leak", 10, 0.5479, 5e-4), ("burst", 10, 5.179e-2, 2.2e-4)]),
    "5: 1, linear, 10": (chapter_5(1, "linear", 10), [
        ("leak", 6, 2.151e-2, 1e-4), ("burst", 6, 3.98e-3, 4e-5),
        ("leak", 10, 0.5230, 4e-4), ("burst", 10, 8.116e-2, 1.9e-4)]),
    "5: 2, linear, 10": (chapter_5(2, "linear", 10), [
        ("leak", 6, 7.267e-2, 1.8e-4), ("burst", 6, 2.78e-3, 4e-5),
        ("leak", 10, 0.7601, 3e-4), ("burst", 10, 4.241e-2, 1.4e-4)]),
    "5: 3, linear, 1": (chapter_5(3, "linear", 1), [
        ("leak", 6, 2.26e-5, 1.5e-6), ("burst", 6, 4.2e-6, 6e-7),
        ("leak", 10, 1.754e-2, 4e-5), ("burst", 10, 2.127e-3, 1.5e-5)]),
    "5: 4, linear, 10": (chapter_5(4, "linear", 10), [
        ("leak", 6, 1.100e-2, 7e-5), ("burst", 6, 4.7e-5, 5e-6),
        ("leak", 10, 0.4487, 4e-4), ("burst", 10, 4.82e-3, 5e-5)]),
    "5: 1, gamma, 1": (chapter_5(1, "gamma", 1), [
        ("burst", 6, 8.2e-6, 1.3e-6), ("leak", 10, 1.04e-5, 1.4e-6), ("burst", 10, 3.37e-4, 8e-6)]),
    "5: 1, gamma, 10": (chapter_5(1, "gamma", 10), [
        ("leak", 6, 5.3e-5, 5e-6), ("burst", 6, 2.00e-4, 1e-5),
        ("leak", 10, 3.178e-2, 1.2e-4), ("burst", 10, 1.457e-2, 8e-5)]),
    "5: 4, gamma, 10": (chapter_5(4, "gamma", 10), [
        ("leak", 6, 1.80e-5, 3e-6), ("leak", 10, 1.307e-2, 8e-5), ("burst", 10, 1.04e-4, 7e-6)]),
    "6: five": (chapter_6([0.3] * 5, 70.0), [
        ("leak", 4, 5.586e-2, 2.3e-4), ("leak", 5, 0.1787, 4e-4),
        ("burst", 4, 1.392e-2, 1.2e-4), ("burst", 5, 4.835e-2, 2.1e-4)]),
    "6: three": (chapter_6([0.15, 0.2, 0.3], [60.0, 40, 50]), [
        ("leak", 4, 1.893e-2, 1e-4), ("leak", 5, 8.209e-2, 1.9e-4),
        ("burst", 4, 7.23e-4, 1.9e-5), ("burst", 5, 4.49e-3, 5e-5)]),
}  # fmt: skip


def assert_within_four_errors(result, references):
    for mode, year, expected, error in references:
        combined = math.hypot(error, result.standard_error(mode)[0, year])
        found = result.probability(mode)[0, year]
        assert abs(found - expected) < 4 * combined, (mode, year, found, expected)


@pytest.mark.parametrize("name", CONTINUOUS)
def test_importance_sampling(name):
    case, references = CONTINUOUS[name]
    result = evaluate_joints(*case, Settings(horizon=references[-1][1], target_cov=0.03))
    assert_within_four_errors(result, references)
    for curve in ("annual_leak", "annual_burst"):
        counted = result.probability(curve) > 1e-8
        assert (result.standard_error(curve) <= 0.03 * result.probability(curve))[counted].all()


@pytest.mark.long
@pytest.mark.parametrize(
    "name", ["4: 2, linear, 0.8", "5: 1, linear, 10", "5: 1, gamma, 10", "6: three"]
)
def test_plain_monte_carlo(name):
    case, references = CONTINUOUS[name]
    settings = Settings(horizon=references[-1][1], method="mc", max_samples=200_000)
    assert_within_four_errors(evaluate_joints(*case, settings), references)


@pytest.mark.long
@pytest.mark.parametrize(
    ("case", "references"),
    [
        (chapter_5(1, "linear", 1), [("burst", 6, 1.63e-4, 4e-6), ("burst", 10, 1.655e-2, 4e-5)]),
        (chapter_5(4, "linear", 10), [("leak", 10, 0.4518, 4e-4), ("burst", 10, 2.591e-2, 1.1e-4)]),
        (chapter_5(2, "linear", 10), [("leak", 10, 0.7853, 3e-4), ("burst", 10, 0.1360, 2e-4)]),
        (chapter_6([0.3] * 5, 70.0), [("burst", 5, 0.1228, 3e-4)]),
    ],
)
def test_yearly_counting_gives_gongs_inflated_bursts(case, references):
    settings = Settings(horizon=references[-1][1], counting="yearly", target_cov=0.03)
    assert_within_four_errors(evaluate_joints(*case, settings), references)


@pytest.mark.parametrize(
    ("example", "growth", "rho", "leak", "burst"),
    [
        (1, "gamma", 0.2, 4.331e-5, 4.034e-3),
        (1, "gamma", 0.8, 4.299e-5, 2.356e-3),
        (1, "linear", 0.2, 1.338e-1, 2.575e-2),
        (1, "power", 0.8, 8.354e-2, 1.378e-2),
        (2, "gamma", 0.8, 2.611e-3, 7.827e-3),
        (2, "linear", 0.2, 3.664e-1, 3.479e-2),
        (2, "linear", 0.8, 1.720e-1, 1.975e-2),
        (2, "power", 0.2, 4.388e-1, 2.315e-2),
        (3, "gamma", 0.2, 3.002e-5, 2.272e-2),
        (3, "linear", 0.8, 5.739e-2, 1.207e-2),
        (3, "power", 0.2, 1.661e-1, 2.664e-2),
        (3, "power", 0.8, 7.765e-2, 1.285e-2),
    ],
)
def test_form_of_chapter_4(example, growth, rho, leak, burst):
    result = evaluate_joints(*chapter_4(example, growth, rho), Settings(horizon=10, method="form"))
    assert result.probability("leak")[0, 10] == pytest.approx(leak, rel=0.01)
    assert result.probability("burst")[0, 10] == pytest.approx(burst, rel=0.01)
    assert set(result.to_frame()["method"]) == {"form"}


def test_finer_form_steps_count_less_twice():
    case = chapter_6([0.15, 0.2, 0.3], [60.0, 40, 50])
    bursts = [
        evaluate_joints(*case, Settings(method="form", form_steps=steps)).probability("burst")[0, 5]
        for steps in (1, 4, 12)
    ]
    assert bursts[0] > 3 * 4.49e-3
    assert bursts[0] > bursts[1] > bursts[2]
