import numpy as np
import pytest
from scipy import signal

from reliability.inference._diagnostics import effective_draws, r_hat


def test_an_autoregression_has_its_known_effective_size():
    chains = signal.lfilter(
        [1], [1, -0.8], np.random.default_rng(0).normal(size=(4, 5000, 50)), axis=1
    )
    assert effective_draws(chains).mean() == pytest.approx(20_000 * 0.2 / 1.8, rel=0.05)
    assert r_hat(chains).max() < 1.01


def test_chains_that_disagree_are_told():
    chains = np.random.default_rng(0).normal(size=(2, 4000)) + np.array([[0], [2]])
    # The four halves' means have a variance of 4/3.
    assert r_hat(chains) == pytest.approx((1 + 4 / 3) ** 0.5, rel=0.03)
    assert effective_draws(chains) < 10
