"""Gong 2.4.3: eleven transmission towers in one wind."""

from collections.abc import Iterator

from comparison import Row, show
from gong import margin_correlation, members, towers

from reliability import Nataf, Parallel, failure_probability


def rows() -> Iterator[Row]:
    line, variables, correlation = towers()
    form = failure_probability(line, variables, correlation=correlation, method="form")
    yield Row("Reliability index of a tower", "1.73", form.design_points[0].index)

    assert isinstance(correlation, dict)
    as_given = Nataf(correlation, normal_space=True)
    unconverted = failure_probability(line, variables, correlation=as_given, method="form")
    near, far = (margin_correlation(unconverted, 0, other) for other in (1, 10))
    yield Row(
        "Correlation of the margins, from neighbours to the two ends",
        "0.347 to 0.339",
        [margin_correlation(form, 0, other) for other in (1, 10)],
        "Decide converts the variables' correlations to normal space. "
        f"Left unconverted, they give {near:.3f} to {far:.3f}.",
    )
    yield Row("Probability that any tower falls, by FORM", "0.27", form.probability)
    sampled = failure_probability(line, variables, correlation=correlation, target_cov=0.005)
    yield Row(
        "The same, by sampling",
        "0.27",
        sampled.probability,
        "His figure is FORM's, which takes the curved limit states as planes and reads low.",
        sampled.standard_error or 0.0,
    )

    fall = members(lambda r, w: r - w, "r w", [0, 2])
    stand = members(lambda r, w: w - r, "r w", [1, *range(3, 11)])
    only = Parallel(*fall, *stand)
    both = failure_probability(only, variables, correlation=correlation, method="form")
    yield Row("Probability that only towers 1 and 3 fall, by FORM", "1.1e-3", both.probability)


if __name__ == "__main__":
    show(rows())
