"""Learning from data: tools, growth, causes of failure, and any model's parameters."""

from reliability.inference._calibration import Calibration, calibrate_tools
from reliability.inference._competing_causes import next_failure_cause, survival_bounds
from reliability.inference._differencing import differenced_rates
from reliability.inference._field_error import FieldError, field_error
from reliability.inference._flaw import FlawPosterior, update_flaw
from reliability.inference._growth import learn_growth
from reliability.inference._growth_posterior import GrowthPosterior
from reliability.inference._runs import Runs
from reliability.inference._updating import Posterior, update

__all__ = [
    "Calibration",
    "FieldError",
    "FlawPosterior",
    "GrowthPosterior",
    "Posterior",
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
