"""Gong 5.4: leak and burst by importance sampling, in four location classes."""

from collections.abc import Iterator
from itertools import product

import numpy as np
from comparison import Row, show
from gong import Floats, chapter_5

from reliability import JointProbabilities, Settings, evaluate_joints


def examples(growth: str, settings: Settings) -> list[JointProbabilities]:
    return [evaluate_joints(*chapter_5(example, growth, 10), settings) for example in (1, 2, 3, 4)]


def by_year(found: list[JointProbabilities], mode: str, year: int) -> tuple[Floats, Floats]:
    """Each example's cumulative probability, and its standard error."""
    values = [each.probability(mode)[0, year] for each in found]
    return np.array(values), np.array([each.standard_error(mode)[0, year] for each in found])


def rows() -> Iterator[Row]:
    found = {growth: examples(growth, Settings(horizon=10)) for growth in ("linear", "gamma")}
    for growth, mode in product(found, ("leak", "burst")):
        values, errors = by_year(found[growth], mode, 10)
        quantity = f"{mode.title()} by year 10 in examples 1 to 4: ten defects, {growth} growth"
        yield Row(quantity, None, values.tolist(), error=errors.tolist())

    first, first_error = by_year(found["linear"], "burst", 6)
    yearly = examples("linear", Settings(horizon=6, counting="yearly"))
    both, both_error = by_year(yearly, "burst", 6)
    yield Row(
        "Burst by year 6 under linear growth, counted as he does, over ours",
        None,
        (both / first).tolist(),
        "His eq. 5.14 counts a joint that leaks and then bursts within one year in both modes. "
        "Decide counts the first failure alone, as his eq. 5.4 defines it.",
        (both / first * np.hypot(first_error / first, both_error / both)).tolist(),
    )
    histories = evaluate_joints(*chapter_5(1, "linear", 10), Settings(horizon=4)).histories[0]
    yield Row(
        "Limit-state calls to year 4, example 1",
        "312655",
        None,
        f"Decide counts histories of the whole joint, not calls. It draws {histories:,} for a "
        "standard error of 5 %, where his count implies 8,000.",
    )


if __name__ == "__main__":
    show(rows())
