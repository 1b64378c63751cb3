"""Learning from data: tools, growth, causes of failure, and any model's parameters."""

from reliability.inference._calibration import Calibration, calibrate_tools
from reliability.inference._competing_causes import next_failure_cause, survival_bounds
from reliability.inference._corrected_runs import CorrectedRuns
from reliability.inference._differencing import differenced_rates
from reliability.inference._field_error import LEAST_PAIRS, field_error
from reliability.inference._flaw import FlawPosterior, update_flaw
from reliability.inference._growth import learn_growth
from reliability.inference._growth_posterior import GrowthPosterior
from reliability.inference._misfits import DEEP
from reliability.inference._runs import MOST_RUNS, Runs
from reliability.inference._updating import update

__all__ = [
    "DEEP",
    "LEAST_PAIRS",
    "MOST_RUNS",
    "Calibration",
    "CorrectedRuns",
    "FlawPosterior",
    "GrowthPosterior",
    "Runs",
    "calibrate_tools",
    "differenced_rates",
    "field_error",
    "learn_growth",
    "next_failure_cause",
    "survival_bounds",
    "update",
    "update_flaw",
]
