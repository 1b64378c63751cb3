"""Gong 4.4: competing leak and burst by FORM, in three pipes."""

from collections.abc import Iterator

import numpy as np
from comparison import Row, show
from gong import Floats, chapter_4

from reliability import Settings, evaluate_joints

FORM, SAMPLING = Settings(horizon=10, method="form"), Settings(horizon=10, target_cov=0.02)
GROWTH = {"linear": "linear", "power": "power-law", "gamma": "gamma"}


def by_mode(growth: str, settings: Settings) -> dict[str, Floats]:
    """Cumulative probabilities, a row for each example and a column a year."""
    found = [evaluate_joints(*chapter_4(example, growth, 0.2), settings) for example in (1, 2, 3)]
    return {
        mode: np.vstack([each.probability(mode) for each in found]) for mode in ("leak", "burst")
    }


def rows() -> Iterator[Row]:
    forms = {growth: by_mode(growth, FORM) for growth in GROWTH}
    for growth, form in forms.items():
        yield Row(
            f"By year 10 in examples 1, 2, 3, leak, then burst: {GROWTH[growth]} growth, rho 0.2",
            None,
            [*form["leak"][:, 10], *form["burst"][:, 10]],
        )
    sampled = by_mode("linear", SAMPLING)
    leak, burst = (forms["linear"][mode] / np.maximum(sampled[mode], 1e-300) for mode in sampled)
    yield Row(
        "Linear growth: FORM's leak over the sampled, year 10",
        "essentially the same",
        leak[:, 10].round(2).tolist(),
        "He compares them in plots. FORM is a few per cent low.",
    )
    yield Row(
        "FORM's burst over the sampled, year 5",
        "slightly low, slightly low, slightly high",
        burst[:, 5].round(2).tolist(),
        "His overestimate in example 3 is not reproduced, and the cause is unknown: FORM is low "
        "there in every year.",
    )
    yield Row(
        "The same, year 10",
        "slightly low, slightly low, slightly high",
        burst[:, 10].round(2).tolist(),
        "FORM counts a joint that crosses both limits within a year in both modes, which by then "
        "outweighs its low reading in examples 1 and 2. Our sampling counts the first alone.",
    )


if __name__ == "__main__":
    show(rows())
