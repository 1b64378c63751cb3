"""Pesinis 5.7: stress corrosion cracks."""

import math
from collections.abc import Iterator

import numpy as np
import pandas as pd
from comparison import Row, published_table, show

from reliability import (
    Exponential,
    Normal,
    Sizing,
    Tool,
    Uniform,
    battelle_crack,
    update,
    update_flaw,
)

WALL = 7.9
TOOL = Tool(detection=4.0785, threshold=1, depth=Sizing(sd=0.0729 * WALL))
CRACK = battelle_crack(36, aspect_ratio=50)
INSPECTIONS = published_table("pesinis-2018-scc-inspections")
#: The source gives no pressure. This is 72 % of the yield of X52.
PRESSURE = 0.72 * 2 * WALL * 359 / 609
PIPE = {"diameter": 609, "wall": WALL, "yield_strength": 428, "pressure": PRESSURE, "length": 0}
VARIABLES = PIPE | {
    "diameter": Normal(609, cov=0.0006),
    "wall": Normal(WALL, 0.25),
    "yield_strength": Normal(1.08 * 428, cov=0.03),
    **{name: Exponential(mean=1) for name in ("shape", "inverse_scale")},
    "start": Uniform(low=0, high=15),
}


def arrivals() -> pd.DataFrame:
    """The intensity of new cracks from the printed counts, with the unseen ones integrated out."""
    starts, rates = np.arange(0.05, 15, 0.1), np.linspace(0.295, 0.495, 21)
    depths = (INSPECTIONS["year"].to_numpy()[:, None, None] - starts[:, None]) * rates
    unseen = TOOL.missed(depths).cumprod(axis=0).mean(axis=2)
    first_seen = -np.diff(unseen, axis=0, prepend=1)

    def log_likelihood(rate: np.ndarray, exponent: np.ndarray) -> np.ndarray:
        expected = 0.1 * (rate[:, None] * starts ** exponent[:, None]) @ first_seen.T
        return (INSPECTIONS["newly_detected"].to_numpy() * np.log(expected) - expected).sum(axis=1)

    priors = {"rate": Exponential(mean=1), "exponent": Exponential(mean=1)}
    return update(log_likelihood, priors).samples


def rows() -> Iterator[Row]:
    readings = [None, None, 1.3, 2.2, 3.4]
    crack = update_flaw(VARIABLES, CRACK, years=INSPECTIONS["year"], readings=readings, tools=TOOL)
    yield Row(
        "Constant c, for a crack first seen in year 9",
        "4.3460",
        math.exp(crack.posterior.log_constant),
        "Such a crack has three readings. The source takes one power more, as for four.",
    )
    estimate = crack.failure_probability(17)
    yield Row(
        "Failure of such a crack by year 17",
        None,
        estimate.probability,
        "Its readings of 1.3, 2.2 and 3.4 mm are made up. So is the pressure, 72 % of yield.",
        error=estimate.standard_error,
    )
    found = arrivals()
    yield Row(
        "Intensity of new cracks and its exponent: posterior means",
        "0.8955, 0.7631",
        found.mean().tolist(),
        "From the printed counts and the true law of growth. The true values are 0.5 and 1.",
    )
    yield Row(
        "Their standard deviations",
        "0.0234, 0.0066",
        found.std().tolist(),
        "The printed ones are too small for 27 cracks: they put the truth 17 and 36 of them away.",
    )
    yield Row(
        "Depths predicted within 10 % of the wall", "23 of 27", None, "The depths are not printed."
    )


if __name__ == "__main__":
    show(rows())
