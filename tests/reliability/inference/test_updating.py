"""BUS against closed forms, and values recomputed from Pesinis (2018) and Al-Amin (2012)."""

import math

import numpy as np
import pytest
from al_amin import AGES, COVARIANCE, GROWTH_COVARIANCE, OFFSET, RUNS, SLOPE
from pesinis_5_6_metal_loss import PERCENT, constant_in_percent, early_pit
from scipy import stats

from reliability import Interval, Normal, Truncated, Uniform, update
from reliability.inference._flaw import gamma_depths

STANDARD = {"x": Normal(0, 1)}


def reads_two(x):
    """With a standard normal prior, the posterior is normal with mean 1.6 and variance 0.2."""
    return -2 * (x - 2) ** 2 - math.log(0.5 * math.sqrt(2 * math.pi))


def assert_agrees(estimate, expected):
    assert estimate.converged
    assert abs(estimate.probability - expected) < 4 * estimate.standard_error


def assert_evidence(posterior, logarithm):
    assert posterior.converged
    assert abs(posterior.log_evidence - logarithm) < 4 * posterior.log_evidence_standard_error


@pytest.mark.long
@pytest.mark.parametrize("constant", [None, 0.5 * math.sqrt(2 * math.pi)])
def test_a_conjugate_case(constant):
    posterior = update(reads_two, STANDARD, constant=constant)
    assert_evidence(posterior, stats.norm.logpdf(2, 0, math.sqrt(1.25)))
    exact = stats.norm(1.6, math.sqrt(0.2))
    assert stats.kstest(posterior.samples["x"], exact.cdf).statistic < 0.025
    assert_agrees(posterior.failure_probability(lambda x: 3.8 - x), exact.sf(3.8))


@pytest.mark.long
def test_a_sharp_reading_does_not_freeze_the_other_variables():
    variables = {"x": Normal(0, 1), "load": Normal(0, 1)}
    posterior = update(lambda x: -5000 - 0.5 * ((x - 2) / 0.001) ** 2, variables, target_cov=0.1)
    assert_evidence(posterior, -5000 + math.log(0.001) - 2)
    assert posterior.to_frame()["sd"].tolist() == pytest.approx([0.001, 1], rel=0.05)
    estimate = posterior.failure_probability(lambda x, load: x + 2.5 - load, target_cov=0.1)
    assert_agrees(estimate, stats.norm.sf(4.5))


@pytest.mark.long
def test_a_survived_proof_test_truncates_the_prior():
    posterior = update(lambda x: np.where(x > 2, 0, -np.inf), STANDARD)
    assert_evidence(posterior, stats.norm.logsf(2))
    expected = 1 - stats.norm.sf(2.001) / stats.norm.sf(2)
    assert_agrees(posterior.failure_probability(lambda x: x - 2.001), expected)
    never = posterior.failure_probability(lambda x: x - 1, max_calls=300_000)
    assert never.status == "upper-bound" and never.probability > 0


def test_two_modes_keep_their_weights():
    def either(x):
        return np.logaddexp(-50 * (x - 2) ** 2, -50 * (x + 1.5) ** 2)

    weights = stats.norm.pdf([2, -1.5], 0, math.sqrt(1.01))
    above = (update(either, STANDARD).samples["x"] > 0).mean()
    assert above == pytest.approx(weights[0] / weights.sum(), abs=0.04)


def test_a_likelihood_that_is_greatest_in_the_failure_region():
    posterior = update(lambda x: x, STANDARD)  # the posterior is normal about 1
    assert_agrees(posterior.failure_probability(lambda x: 7 - x, target_cov=0.1), stats.norm.sf(6))


def test_too_few_calls_are_not_called_converged():
    posterior = update(reads_two, STANDARD, max_calls=40_000)
    assert not posterior.converged and "max_calls" in posterior.message
    assert not posterior.failure_probability(lambda x: 2 - x).converged
    assert not update(reads_two, STANDARD).failure_probability(abs, max_calls=1000).converged


def test_nan_from_g_counts_as_failure_and_is_flagged():
    with pytest.warns(UserWarning, match="NaN"):
        estimate = update(reads_two, STANDARD).failure_probability(lambda x: np.sqrt(2 - x) + 1)
    assert estimate.status == "undefined"
    assert estimate.probability == pytest.approx(stats.norm.sf(2, 1.6, 0.2**0.5), rel=0.1)


@pytest.mark.parametrize(
    ("log_likelihood", "variables", "options", "cause"),
    [
        (reads_two, STANDARD, {"constant": 1.3}, "smaller constant"),
        (reads_two, STANDARD, {"constant": 0}, "above 0"),
        (reads_two, STANDARD, {"constant": 1e-200}, "too small a part"),
        (reads_two, STANDARD, {"max_calls": 1000}, "max_calls"),
        (reads_two, {"x": Interval(0, 1)}, {}, "imprecise"),
        (lambda x: np.log(x), STANDARD, {}, "NaN"),
        (lambda x: x - np.inf, STANDARD, {}, "0 at every point"),
    ],
)
def test_faults_are_named(log_likelihood, variables, options, cause):
    with pytest.raises(ValueError, match=cause):
        update(log_likelihood, variables, **options)


@pytest.mark.long
def test_pesinis_gamma_process():
    assert 1 / stats.multivariate_normal(cov=COVARIANCE).pdf(0) == pytest.approx(20_800, abs=1)
    pit = early_pit()
    assert constant_in_percent(pit) == pytest.approx(1975.3, abs=0.05)
    assert_evidence(pit.posterior, math.log(0.03800 / 1975.3 / PERCENT**3))
    assert_means(np.transpose([pit.depths(2007), pit.depths(2017)]) / PERCENT, [38.70, 55.63])
    years = np.array([2000, 2004, 2007, 2017])
    assert_agrees(
        pit.posterior.failure_probability(
            lambda **values: 80 * PERCENT - gamma_depths(values, years)[:, 3]
        ),
        0.0360,
    )


def assert_means(samples, expected):
    """Within four standard errors, if every second sample is as good as independent."""
    error = samples.std(axis=0) / math.sqrt(len(samples) / 2)
    assert (np.abs(samples.mean(axis=0) - expected) < 4 * error).all(), samples.mean(axis=0)


@pytest.mark.long
@pytest.mark.parametrize(
    ("readings", "means", "forecast_sd", "probability"),
    [
        ([30, 36, 42], [8.852, 0.5289, 15.02, 48.62], 10.05, 4.48e-3),
        ([25, 22, 14], [8.598, 0.3034, 11.39, 23.29], 7.55, 7.63e-4),
    ],
)
def test_al_amins_one_defect(readings, means, forecast_sd, probability):
    """The white noise of past runs is integrated out, by adding it to the tools' covariance."""
    variances, axes = np.linalg.eigh(GROWTH_COVARIANCE / np.outer(SLOPE[RUNS], SLOPE[RUNS]))
    corrected = (readings - OFFSET[RUNS]) / SLOPE[RUNS]

    def log_likelihood(a, b, start, log_sd):
        residuals = (corrected - a[:, None] * (AGES - start[:, None]) ** b[:, None]) @ axes
        totals = variances + np.exp(2 * log_sd)[:, None]
        # The gamma prior on the precision spans hundreds of decades, so it weighs a uniform one.
        prior = -0.002 * log_sd - 0.001 * np.exp(-2 * log_sd)
        return prior - 0.5 * (residuals**2 / totals + np.log(totals)).sum(axis=1)

    def margin(a, b, start, log_sd, noise):
        return 80 - a * (45 - start) ** b - np.exp(log_sd) * noise

    variables = {
        "a": Truncated(Normal(8, 5), low=0),
        "b": Truncated(Normal(0.5, 0.3), low=0),
        "start": Uniform(low=0, high=28),
        "log_sd": Uniform(low=-6, high=8),
        "noise": Normal(0, 1),
    }
    posterior = update(log_likelihood, variables)
    samples = posterior.samples.eval("forecast = a * (45 - start) ** b")
    assert_means(samples[["a", "b", "start", "forecast"]].to_numpy(), means)
    # Its tail is so heavy that the sample's own kurtosis sets the error.
    assert_means((samples[["forecast"]].to_numpy() - means[3]) ** 2, forecast_sd**2)
    assert_agrees(posterior.failure_probability(margin, target_cov=0.1), probability)
