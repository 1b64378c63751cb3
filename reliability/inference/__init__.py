"""Learning from data: tools, growth, and any model's parameters."""

from reliability.inference._calibration import Calibration, calibrate_tools
from reliability.inference._differencing import differenced_rates
from reliability.inference._field_error import FieldError, field_error
from reliability.inference._updating import Posterior, update

__all__ = [
    "Calibration",
    "FieldError",
    "Posterior",
    "calibrate_tools",
    "differenced_rates",
    "field_error",
    "update",
]
