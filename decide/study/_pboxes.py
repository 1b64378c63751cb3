"""Variables that a study bounds by two distributions, or by a sample."""

from collections.abc import Mapping
from functools import lru_cache
from pathlib import Path
from typing import Any

import numpy as np

from decide._errors import InputError, suggest
from decide._units import Dimension, find_unit
from decide.study._fields import Fault, read_choice, read_number, read_quantity
from decide.study._variables import DIMENSIONS, read_variable
from decide.tables import Table, read_table
from reliability import Distribution, PBox, Truncated, Variable, WallShare
from reliability.variables import FAMILIES, Shifted, family_of, moments_of, scatters

PBOX_KEYS = ("between", "sample")
_KEYS = {
    "between": ("between", "rho"),
    "band": ("sample", "confidence", "low", "high", "rho"),
    "bootstrap": ("sample", "dist", "confidence", "low", "high", "rho"),
}


def read_pbox(table: Mapping[str, Any], name: str) -> Variable | None:
    """A variable whose distribution is a p-box. None if no variable has this name."""
    if name not in DIMENSIONS:
        return None
    dimension = DIMENSIONS[name]
    form = "between" if "between" in table else "bootstrap" if "dist" in table else "band"
    if stray := sorted(set(table) - set(_KEYS[form])):
        raise Fault(f"'{stray[0]}' has no place here", suggest(stray[0], _KEYS[form]), stray[0])
    rho = read_number(table["rho"], 0, 1) if "rho" in table else None
    if form == "between":
        return Variable(PBox(*_bounding(table["between"], dimension)), rho=rho)
    sample = _read_sample(table["sample"], dimension)
    confidence = read_number(table.get("confidence", 0.95), 0.01, 1, "Write 95 % as 0.95.")
    ends = {
        end: read_quantity(table[end], dimension).value for end in ("low", "high") if end in table
    }
    if form == "band" and len(ends) < 2:
        cause = "A sample alone says nothing of values beyond it"
        raise Fault(
            cause, "Give the least and greatest possible as low and high, or a dist to fit."
        )
    try:
        if form == "band":
            return Variable(PBox.from_sample(sample, confidence=confidence, **ends), rho=rho)
        fitted = _bootstrap(sample, read_choice(table["dist"], FAMILIES), confidence)
        return Variable(fitted, rho=rho, **ends)  # type: ignore[arg-type]
    except Fault:
        raise
    except ValueError as error:
        raise Fault("The sample gives no bounds", str(error), "sample") from None


@lru_cache(maxsize=16)
def _bootstrap(sample: tuple[float, ...], family: str, confidence: float) -> PBox:
    """Remembered, since each scenario reads its study again."""
    return PBox.bootstrap(sample, FAMILIES[family], confidence=confidence)


def _bounding(given: Any, dimension: Dimension) -> list[Distribution]:
    if not isinstance(given, list) or len(given) != 2:
        raise Fault("These are not two distributions", "List two, each with its dist.", "between")
    found = []
    for place, table in enumerate(given):
        try:
            found.append(_finished(read_variable(table, dimension, has_nominal=False)))
        except Fault as fault:
            raise Fault(fault.cause, fault.remedy, "between", place, *fault.key) from None
    return found


def _finished(variable: Variable) -> Distribution:
    by_wall = isinstance(variable.mean, WallShare) or isinstance(variable.sd, WallShare)
    if by_wall or not scatters(variable) or variable.rho is not None:
        remedy = (
            "Give it a dist, a mean and a scatter, in absolute units. rho stands beside between."
        )
        raise Fault("This is no distribution by itself", remedy)
    distribution: Distribution = variable.distribution
    try:
        if family := family_of(variable):
            mean, sd = (float(one[0]) for one in moments_of(variable, np.ones(1), np.ones(1)))
            distribution = Shifted(family(mean=mean - variable.shift, sd=sd), variable.shift)
        cut = np.isfinite([variable.low, variable.high]).any()
        return Truncated(distribution, variable.low, variable.high) if cut else distribution
    except ValueError as error:
        raise Fault("Its keys do not describe one distribution", str(error)) from None


def sample_table(given: Mapping[str, Any]) -> Table:
    sheet = str(given["sheet"]) if "sheet" in given else None
    decimal = read_choice(given["decimal"], ".,") if "decimal" in given else None
    file, column = Path(str(given["file"])), str(given["column"])
    return read_table(file, sheet, decimal=decimal, key="sample", having=[column])


def _read_sample(given: Any, dimension: Dimension) -> tuple[float, ...]:
    if isinstance(given, list):
        return tuple(read_quantity(value, dimension).value for value in given)
    keys = set(given) if isinstance(given, Mapping) else set()
    if not {"file", "column"} <= keys <= {"file", "column", "sheet", "decimal"}:
        remedy = 'List its values, or write { file = "rates.csv", column = "rate" }.'
        raise Fault("This is no sample", remedy, "sample")
    table = sample_table(given)
    (header,) = table.require(str(given["column"]))
    unit, values = find_unit(table.unit(header)), table.numbers(header, unit=table.unit(header))
    if unit is None or unit.dimension != dimension:
        remedy = "Put a fitting unit in the header, like 'rate [mm/yr]'."
        raise InputError(table.file, f"column '{header}'", "Its unit is missing or wrong", remedy)
    return tuple((values[~np.isnan(values)] * unit.factor).tolist())
