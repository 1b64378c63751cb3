"""Opeyemi 6.6.1: yield of the main line with random inputs.

Table 6.3. As in the source, only the side in tension is checked unless a row says otherwise.
"""

from collections.abc import Iterator

from arctic import random_case_2
from comparison import Row, show

from reliability import failure_probability


def compare(
    moment: float, years: float, published: str | None, cause: str = "", tension_only: bool = True
) -> Row:
    """The probability of failure under a mean moment in MN m."""
    pipe = random_case_2(moment * 1e9, tension_only=tension_only)
    estimate = failure_probability(pipe.limit_state(years), pipe.variables, target_cov=0.02)
    if not estimate.converged or estimate.standard_error is None:
        raise RuntimeError(f"No estimate for {moment} MN m: {estimate.message}")
    sides = "" if tension_only else ", both sides"
    quantity = f"Probability of failure at {moment:g} MN m, {years:g} years{sides}"
    return Row(quantity, published, estimate.probability, cause, estimate.standard_error)


def rows() -> Iterator[Row]:
    unexplained = "Table 6.3 does not give the printed value, at this moment or at ten times it."
    yield compare(0.6, 0, "0.1", unexplained)
    yield compare(6, 0, None)
    yield compare(12, 0, "0.99", "Failure is all but certain in both; the source states no age.")
    yield compare(4, 0, None)
    yield compare(4, 50, None)
    yield compare(4, 0, None, "The side that the source leaves out governs.", tension_only=False)


if __name__ == "__main__":
    show(rows())
