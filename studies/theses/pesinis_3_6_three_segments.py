"""Pesinis 3.6: three segments kept above a reliability threshold.

They are renewed in turn for 100 years. The burst formula needs the tensile strength, but
Table 3.4 lists only the yield strength, which is used here as it stands.
"""

from collections.abc import Iterator
from dataclasses import replace
from functools import cache

import numpy as np
import pesinis
from comparison import Row, show
from pesinis import HORIZON, PIPE_36, SCENARIOS

from problems import PreventiveModel, Segment
from reliability import LifeTable, PressurePulses, Settings, corrosion_life

YEARS = [50, 100]


@cache
def baseline_life() -> LifeTable:
    """With a pressure that is constant in time. Letting it pulse changes little, as III shows."""
    new_defects, settings = pesinis.defects_36(), Settings(target_cov=0.03)
    return corrosion_life(pesinis.model_36(), new_defects, PIPE_36, HORIZON, settings=settings)


def life(arrival_rate: float) -> LifeTable:
    """Defects fail independently, so twice as many square the reliability."""
    table, times = baseline_life(), arrival_rate / SCENARIOS["baseline"].arrival_rate
    return LifeTable(table.ages, table.reliability**times)


def three_segments(table: LifeTable, horizon: int = HORIZON) -> PreventiveModel:
    return PreventiveModel([Segment("Pipe", table, count=3)], horizon, order="cyclic")


def first_action_with_pulses(name: str, horizon: int = 40) -> tuple[float, float]:
    """Its year, and the standard error of that."""
    rate, pulses, threshold = SCENARIOS[name]
    model = replace(pesinis.model_36(), pressure_pulses=PressurePulses(pulses, regular=False))
    table = corrosion_life(model, pesinis.defects_36(rate), PIPE_36, horizon)
    year = three_segments(table, horizon).plan(threshold).times[0]
    slope = table.survival(year - 0.5) - table.survival(year + 0.5)
    return year, np.interp(year, table.ages, table.standard_error) / slope


def rows() -> Iterator[Row]:
    plans = {
        name: three_segments(life(scenario.arrival_rate)).plan(scenario.threshold)
        for name, scenario in SCENARIOS.items()
        if name not in ("III", "IV")
    }
    baseline = plans["baseline"]
    yield Row("Baseline: year of the first action", "37", baseline.times[0])
    yield Row("Baseline: actions", "6", len(baseline.times))
    yield Row(
        "Baseline: overall reliability in years 50 and 100",
        "0.83, 0.65",
        baseline.overall(YEARS),
        "Year 50 follows the first round of renewals. With renewed segments still as new, a round "
        "at threshold R leaves R^(11/6), whatever their curve: 0.824 here.",
    )
    yield Row(
        "I and II, twice and half the defects: year of the first action",
        "32, 40",
        [plans[name].times[0] for name in ("I", "II")],
        "The cause was not found. The tensile strength in place of the yield would make both "
        "later still.",
    )
    yield Row(
        "I and II: actions",
        "6, 6",
        [len(plans[name].times) for name in ("I", "II")],
        "Our actions in II come later from the first on, and the sixth falls near year 104.",
    )
    years, errors = zip(*map(first_action_with_pulses, ("III", "IV", "baseline")), strict=True)
    yield Row(
        "III, IV and baseline, with 1.5, 0.75 and 1 pressure pulses a year: first action",
        "earliest to latest in that order",
        years,
        "The three agree within their errors. The published order does not follow the pulse "
        "rate, which points to sampling noise.",
        error=errors,
    )
    yield Row(
        "V and VI, thresholds of 0.95 and 0.975: actions",
        "9, 9",
        [len(plans[name].times) for name in ("V", "VI")],
        "The cause was not found. The text also puts the ninth of V near year 101, past the "
        "horizon; our ninth falls near year 119 in V, and 105 in VI.",
    )
    yield Row(
        "V: overall reliability in years 50 and 100",
        "0.92, 0.725",
        plans["V"].overall(YEARS),
        "The printed figures do not fit the threshold. One round leaves 0.910, and three leave "
        "about 0.75.",
    )
    yield Row(
        "VI: overall reliability in years 50 and 100",
        "0.95, 0.85",
        plans["VI"].overall(YEARS),
        "The cause was not found. The source's three rounds would leave about 0.87.",
    )


if __name__ == "__main__":
    show(rows())
