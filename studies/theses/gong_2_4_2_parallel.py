"""Gong 2.4.2: five degrading components in parallel."""

from collections.abc import Iterator

from comparison import Row, show
from gong import degrading_components, margin_correlation


def rows() -> Iterator[Row]:
    systems = [degrading_components(year=20, rho=rho) for rho in (0.1, 0.5, 0.9)]
    forms = [system.solve("form") for system in systems]
    yield Row("Reliability index of a component, year 20", None, forms[0].design_points[0].index)
    yield Row(
        "Correlation of the margins, with losses correlated by 0.1, 0.5, 0.9",
        None,
        [margin_correlation(form, 0, 1) for form in forms],
    )
    yield Row("Probability that all five fail, by FORM", None, [form.probability for form in forms])
    sampled = [system.solve() for system in systems]
    yield Row(
        "The same, by sampling",
        None,
        [estimate.probability for estimate in sampled],
        error=[estimate.standard_error or 0.0 for estimate in sampled],
    )


if __name__ == "__main__":
    show(rows())
