"""Al-Amin 4.6: small leak, large leak and rupture of a joint with ten defects.

He prints no depths and only plots the probabilities, so his example cannot be rerun. The pipe, the
lengths and the variables here are his, and the growth of depth is made up.
"""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import pandas as pd
from al_amin import YEARLY_TRIALS, Floats, ten_defects
from comparison import Row, show

from reliability import CorrosionModel, CustomGrowth, Normal, Variable, evaluate_joints

MODES = ("small leak", "large leak", "rupture")
SETTINGS = replace(YEARLY_TRIALS, max_samples=100_000)


def by_mode(defects: pd.DataFrame, model: CorrosionModel) -> Floats:
    """Cumulative probabilities, a row a mode and a column a year."""
    found = evaluate_joints(defects, model, SETTINGS)
    leak, burst, rupture = (found.probability(name)[0] for name in ("leak", "burst", "rupture"))
    return np.array([leak, burst - rupture, rupture])


def relative_error(probabilities: Floats) -> Floats:
    return np.sqrt((1 - probabilities) / (probabilities * SETTINGS.max_samples))


def rows() -> Iterator[Row]:
    defects, model = ten_defects()
    base = by_mode(defects, model)
    yield Row(
        "Small leak, large leak and rupture by year 10",
        None,
        base[:, 10].tolist(),
        "His depths are not printed, so his joint cannot be rerun. Our growth is generated.",
        (base[:, 10] * relative_error(base[:, 10])).tolist(),
    )

    assert isinstance(model.growth, CustomGrowth)
    terms = {**model.growth.terms, "b": Variable(Normal, cov=0.05)}
    unsure = by_mode(defects, replace(model, growth=replace(model.growth, terms=terms)))
    yield Row(
        "The likeliest mode by year 10",
        "small leak",
        MODES[base[:, 10].argmax()],
        "Our generated growth has fixed parameters, where his has a posterior's scatter. With a "
        f"scatter of 5 % in each exponent, the likeliest is {MODES[unsure[:, 10].argmax()]}.",
    )

    for name, words, years, printed in (
        (
            "model_error",
            "model errors, years 1 and 10",
            [1, 10],
            "substantially higher, less with time",
        ),
        ("depth_ratio", "depth ratios, year 10", [10], "negligible impact"),
    ):
        variables = {**model.variables, name: replace(model.variables[name], rho=0)}
        own, shared = (
            by_mode(defects, replace(model, variables=variables))[1, years],
            base[1, years],
        )
        yield Row(
            f"Large leak with independent over that with shared {words}",
            printed,
            (own / shared).tolist(),
            "He gives this in words and a plot, and our growth is generated.",
            (own / shared * np.hypot(relative_error(own), relative_error(shared))).tolist(),
        )


if __name__ == "__main__":
    show(rows())
