"""Opeyemi 5.6.1: four burst models and four levels of assessment.

One defect in a crude oil line. The source plots its results, and ranks the models in words.
"""

from collections.abc import Iterator

from comparison import Row, show
from opeyemi import CRUDE_DEFECT, FACTORS, MODELS, crude_model

from reliability import assess_levels
from reliability.levels import Levels

NAMES = {"b31g": "B31G", "modified-b31g": "modified B31G", "dnv": "DNV", "shell-92": "Shell-92"}


def assess(model: str, depth: float, imprecision: float, years: int = 0) -> Levels:
    return assess_levels(
        CRUDE_DEFECT | {"depth": depth},
        crude_model(MODELS[model], imprecision, depth=depth),
        safety_factor=1,
        factors=FACTORS,
        max_probability=1e-3,
        years=years,
    )


def rows() -> Iterator[Row]:
    deep = {NAMES[model]: assess(model, 0.65 * CRUDE_DEFECT["wall"], 0.01) for model in MODELS}
    pressures = {name: levels.deterministic.value for name, levels in deep.items()}
    yield Row(f"Burst pressure at 65 % depth, MPa: {', '.join(deep)}", None, [*pressures.values()])
    yield Row(
        "Most conservative model at that depth",
        "DNV and modified B31G",
        min(pressures, key=pressures.get),
        "The text has the word reversed: its order is that of falling pressure, as at 40 % depth. "
        "Shell-92 gives the lowest.",
    )
    ranked = sorted(deep, key=lambda name: deep[name].imprecise.value)
    yield Row(
        "Models with the highest and the lowest probability of failure there",
        "Shell-92, B31G",
        f"{ranked[-1]}, {ranked[0]}",
    )
    bounds = deep["DNV"].imprecise
    yield Row(
        "DNV's bounds on that probability, with means known to 1 %",
        None,
        [bounds.lower, bounds.value],
        error=[bounds.lower_standard_error, bounds.standard_error],
    )
    later = assess("dnv", CRUDE_DEFECT["depth"], 0.05, years=5)
    yield Row(
        "Verdicts of the four levels on the 3 mm defect after 5 years: DNV, means known to 5 %",
        "not given",
        ", ".join(later.to_frame()["verdict"]),
        "The source gives neither partial factors nor a limit. Illustrative factors and a "
        "cumulative probability of 1e-3 stand in.",
    )


if __name__ == "__main__":
    show(rows())
