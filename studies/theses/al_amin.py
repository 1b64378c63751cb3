"""The tools of Al-Amin (2012), case 1, in % of wall: tables 2.1 and 2.2, and appendix 3B."""

import numpy as np

OFFSET = np.array([2.04, -15.28, -10.38, 4.84])
SLOPE = np.array([0.97, 1.40, 1.13, 0.84])
SD = np.array([5.97, 9.05, 7.62, 5.94])
CORRELATION = np.array(
    [[1, 0.70, 0.72, 0.82], [0.70, 1, 0.78, 0.71], [0.72, 0.78, 1, 0.74], [0.82, 0.71, 0.74, 1]]
)
COVARIANCE = CORRELATION * np.outer(SD, SD)

#: The runs of 2000, 2004 and 2007. The first borrows the calibration of the second.
AGES, RUNS = np.array([28, 32, 35]), [0, 0, 1]
GROWTH_COVARIANCE = np.array([[35.73, 29.30, 37.88], [29.30, 35.73, 38.05], [37.88, 38.05, 82.28]])


def generated_digs(count, field_sd=0.0):
    """Field depths and readings whose sample moments are exactly those of the tables."""
    noise = np.random.default_rng(0).normal(size=(count, 6))
    basis = np.linalg.qr(noise - noise.mean(axis=0))[0]
    true = 30 + 12 * np.sqrt(count - 1) * basis[:, 0]
    errors = np.sqrt(count - 3) * basis[:, 1:5] @ np.linalg.cholesky(COVARIANCE).T
    field = true + field_sd * np.sqrt(count - 1) * basis[:, 5]
    return field, OFFSET + SLOPE * true[:, None] + errors
