"""Al-Amin 3.5 and 3.6: power-law forecasts of depth against the linear practice.

He prints no depths, so his cases cannot be rerun. These defects are generated: their number, the
dates and the tools are his, and their depths and growth are made up.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from al_amin import AGES, CASE_2, GROWTH_COVARIANCE, OFFSET, RUNS, SLOPE, WALL, Floats, Tools
from comparison import Row, show
from scipy import stats

from reliability import Runs, Sizing, WallShare, learn_growth
from reliability.inference import differenced_rates
from reliability.inference._corrected_runs import CorrectedRuns


class Case(NamedTuple):
    """Ages are years since the pipe was laid."""

    defects: int
    ages: list[int]
    age_at_dig: int
    tools: Tools


_SD = np.sqrt(np.diag(GROWTH_COVARIANCE))
_TOOLS = Tools(OFFSET[RUNS], SLOPE[RUNS], _SD, GROWTH_COVARIANCE / np.outer(_SD, _SD))
#: Each case, with his two shares within 10 % of wall, and his mean squared error (table 3.1).
CASES = [
    (Case(62, AGES.tolist(), 38, _TOOLS), "89", "76", "46.7"),
    (Case(60, [32, 35, 37], 39, CASE_2), "78", "65", "78.0"),
]


def generated(case: Case) -> tuple[Runs, Floats]:
    """The runs' readings, and the true depths at the dig."""
    random, tools = np.random.default_rng(2012), case.tools
    # Start times follow his prior, and exponents lie under 1 as most of his do.
    start, exponent, last = random.uniform([0, 0.3, 20], [28, 1, 60], (case.defects, 3)).T[
        ..., None
    ]
    ages = np.array([*case.ages, case.age_at_dig])
    true = last * ((ages - start) / (case.ages[-1] - start)) ** exponent
    errors = random.multivariate_normal(np.zeros(3), tools.covariance, case.defects)
    readings = np.clip(tools.offset + tools.slope * true[:, :-1] + errors, 0, 100)
    sizing = [
        Sizing(WallShare(sd / 100), offset=WallShare(offset / 100), slope=slope)
        for offset, slope, sd in zip(tools.offset, tools.slope, tools.sd, strict=True)
    ]
    runs = Runs(case.ages, readings, WALL, sizing, thresholds=0, correlation=tools.correlation)
    return runs, true[:, -1]


def mean_row(quantity: str, printed: str, values: Floats, cause: str) -> Row:
    return Row(quantity, printed, values.mean(), cause, stats.sem(values))


def rows() -> Iterator[Row]:
    for number, (case, power_law, linear, squared) in enumerate(CASES, 1):
        runs, dug = generated(case)
        ahead = case.age_at_dig - case.ages[-1]
        posterior = learn_growth(runs, "power-law", pipe_age=case.ages[-1])
        errors = np.median(posterior.forecast(ahead), axis=0) - dug
        earlier, later = CorrectedRuns.of(runs).corrected[:, -2:].T
        straight = later + ahead * differenced_rates(earlier, later, np.diff(case.ages)[-1])
        yield mean_row(
            f"Case {number}: % of power-law forecasts within 10 % of wall of the dig",
            power_law,
            np.where(abs(errors) <= 10, 100.0, 0.0),
            "His depths are not printed, so his case cannot be rerun. Ours are generated with his "
            "tools and dates, and follow a power law exactly, which favours the model."
            + ("" if posterior.converged else " The fit did not converge."),
        )
        yield mean_row(
            f"Case {number}: the same for the linear practice",
            linear,
            np.where(abs(straight - dug) <= 10, 100.0, 0.0),
            "The same generated defects.",
        )
        yield mean_row(
            f"Case {number}: mean squared error of the power law, in % of wall squared",
            squared,
            errors**2,
            "The same generated defects.",
        )


if __name__ == "__main__":
    show(rows())
