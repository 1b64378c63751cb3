"""Gong 2.4.1: burst at either of two defects."""

from collections.abc import Iterator

from comparison import Row, show
from gong import margin_correlation, two_defects
from scipy import stats

from reliability import failure_probability


def rows() -> Iterator[Row]:
    joint, variables, correlation = two_defects()
    form = failure_probability(joint, variables, correlation=correlation, method="form")
    yield Row("Reliability indices", "3.25, 3.19", [point.index for point in form.design_points])
    values = form.design_points[0].values
    yield Row(
        "First design point, as normal scores",
        "-0.42, 2.16, 0.17, -2.39, -0.13, 1.75, 0.09, -1.20",
        [float(variables[name].to_normal(value)) for name, value in values.items()],
    )
    yield Row(
        "Correlation of the two margins",
        "0.64",
        margin_correlation(form, 0, 1),
        "Within 1 %. His design points and indices, rounded as printed, give 0.637.",
    )
    from_printed = 1 - stats.multivariate_normal.cdf([3.25, 3.19], cov=[[1, 0.64], [0.64, 1]])
    yield Row(
        "Probability of burst, by FORM",
        "8.2e-4",
        form.probability,
        f"A slip in the thesis: its own indices and correlation give {1e3 * from_printed:.2f}e-3.",
    )
    sampled = failure_probability(joint, variables, correlation=correlation, target_cov=0.01)
    yield Row(
        "Probability of burst, by sampling",
        "8.2e-4",
        sampled.probability,
        "The same slip. FORM also reads low here, as it takes the limit states as planes.",
        sampled.standard_error or 0.0,
    )
    yield Row(
        "Limit-state calls of FORM",
        "94",
        str(form.calls),
        "Decide searches from 17 starts for each defect, so as not to miss a design point.",
    )


if __name__ == "__main__":
    show(rows())
