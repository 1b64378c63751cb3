"""Whether a table of defects and the variables of a corrosion model fit each other."""

from collections.abc import Iterator, Mapping

import numpy as np

from reliability._arrays import Floats
from reliability._doubts import Doubt
from reliability.models._corrosion import LEFT_OUT, CorrosionModel
from reliability.models._growth import GammaGrowth, LinearGrowth, PowerLawGrowth
from reliability.models._plausible import (
    RANGES,
    first_row,
    odd_pressure,
    out_of_range,
    pipe_doubts,
    too_deep,
    too_shallow,
    too_thick,
)
from reliability.variables import Variable, family_of, moments_of, needs_nominal

Columns = Mapping[str, Floats]

_MADE = ("diameter", "wall", "yield_strength", "tensile_strength")
_RATIOS = ("model_error", "depth_ratio")
#: The largest coefficient of variation of any variable, and the usual one of a pipe as made.
MOST_COV, _MOST_COV_AS_MADE = 3, 0.4
#: Any bias; and the usual one of a pipe as made, and of a pressure or a reported size.
BIAS, _BIAS_AS_MADE, _BIAS_AS_REPORTED = (0.01, 100), (0.5, 2), (0.2, 5)
#: A column that is not read matters where it differs from the value used by this factor.
_DIFFERS = 1.3


def _used(model: CorrosionModel) -> dict[str, Variable]:
    """The variables that enter the limit states, each with its default."""
    unread = {"yield_strength", "tensile_strength"} - set(model.strengths)
    unread |= set() if model.burst.average_depth else {"depth_ratio"}
    defaults = {name: Variable(mean=LEFT_OUT.get(name)) for name in RANGES if name not in unread}
    return {name: model.variables.get(name, default) for name, default in defaults.items()}


def columns_read(model: CorrosionModel) -> list[str]:
    """Those that give the variables of a precise model their means and scatter."""
    used = {name: variable for name, variable in _used(model).items() if name not in _RATIOS}
    means = (v.nominal or name for name, v in used.items() if needs_nominal(v))
    sds = (v.sd for v in used.values() if isinstance(v.sd, str))
    return list(dict.fromkeys(("depth", "length", "wall", *means, *sds)))


def _moments(model: CorrosionModel, columns: Columns) -> dict[str, tuple[Floats, Floats]]:
    """Each variable's mean and sd at each defect, if the columns give them."""
    wall, moments = columns["wall"], {}
    for name, variable in _used(model).items():
        nominal = np.ones_like(wall) if name in _RATIOS else columns.get(variable.nominal or name)
        if variable.distribution is not None and not family_of(variable):
            low, median, high = variable.distribution.from_normal(np.array([-1.0, 0.0, 1.0]))
            moments[name] = np.full_like(wall, median), np.full_like(wall, (high - low) / 2)
        elif (nominal is not None or variable.mean is not None) and (
            not isinstance(variable.sd, str) or variable.sd in columns
        ):
            moments[name] = moments_of(
                variable, wall if nominal is None else nominal, wall, columns
            )
        if name in moments:
            moments[name] = moments[name][0].clip(variable.low, variable.high), moments[name][1]
    return moments


def _in_mm_a_year(model: CorrosionModel) -> bool:
    """Whether ``depth_rate`` is a rate at all. Other laws give it units of their own."""
    growth = model.growth
    straight = isinstance(growth, PowerLawGrowth | GammaGrowth) and growth.exponent == 1
    return straight or isinstance(growth, LinearGrowth)


def _odd_bias(name: str, bias: float) -> Iterator[Doubt]:
    """It is easily taken for an offset, for per cent or for the mean itself."""
    low, high = _BIAS_AS_MADE if name in _MADE else _BIAS_AS_REPORTED
    if not low <= bias <= high:
        cause = f"The bias of {name} is {bias:g}, and is usually from {low:g} to {high:g}"
        remedy = "It is the mean over the nominal value, and so 1 where there is no bias."
        yield Doubt(name, cause, remedy, not BIAS[0] <= bias <= BIAS[1])


def variable_doubts(model: CorrosionModel, columns: Columns) -> Iterator[Doubt]:
    """Of a precise model's own variables, at defects with these nominal values."""
    moments, wall = _moments(model, columns), columns["wall"]
    for name, (mean, sd) in moments.items():
        if (variable := model.variables.get(name)) is None:
            continue
        if name in _MADE and name in columns and not needs_nominal(variable):
            ratio = mean / np.where(columns[name] > 0, columns[name], np.nan)
            for row in first_row((ratio < 0.5) | (ratio > 2)):
                cause = f"The mean of {name} is {ratio[row]:.3g} times its nominal value"
                yield Doubt(name, cause, "Check its unit, or give a bias.", True, row)
        own = not needs_nominal(variable) or variable.bias not in (None, 1) or variable.nominal
        if own and (name != "depth_rate" or _in_mm_a_year(model)):
            for doubt in out_of_range({name: mean}):
                yield doubt._replace(cause=f"The mean of {doubt.cause}")
        if variable.bias is not None and name in (*_MADE, "pressure", "depth", "length"):
            yield from _odd_bias(name, variable.bias)
        if name == "depth":
            # A bias may take the deepest defects somewhat past the wall.
            deep = too_deep(mean, wall, 2 if needs_nominal(variable) else 1)
            yield from (doubt for doubt in deep if doubt.impossible)
            for row in first_row(sd > wall / 2):
                cause = f"The sd of depth, {sd[row]:.3g} mm, is over half the wall"
                remedy = "Give it in mm, or as a share: WallShare(0.078) is 7.8 % of the wall."
                yield Doubt(name, cause, remedy, bool(sd[row] > wall[row]), row)
        if (variable.cov or 0) > MOST_COV:
            cause = f"The cov of {name} is {variable.cov:g}, and the most is {MOST_COV}"
            yield Doubt(name, cause, "It is sd over mean: write 5 % as 0.05.", True)
        elif name in (*_MADE, "pressure") and (sd > _MOST_COV_AS_MADE * mean).any():
            cause = f"The sd of {name} is over {100 * _MOST_COV_AS_MADE:g} % of its mean"
            yield Doubt(name, cause, "Check its unit, and write a cov of 2 % as 0.02.")


def defect_doubts(model: CorrosionModel, columns: Columns) -> Iterator[Doubt]:
    """Of defects under a precise model. Columns that it does not read may hold anything."""
    read = {name: columns[name] for name in columns_read(model)}
    if not _in_mm_a_year(model):
        read.pop("depth_rate", None)
    yield from pipe_doubts(read)
    yield from variable_doubts(model, columns)
    means = {name: mean for name, (mean, _) in _moments(model, columns).items()}
    yield from too_thick(means["wall"], means["diameter"])
    # The nominal pipe, as a study checks it; a variable's mean stands in for what is not read.
    pipe = means | read
    yield from odd_pressure(pipe["pressure"], model.nominal_burst(pipe, 0.0, 0.0))
    if len(model.strengths) == 2:
        for row in first_row(read.get("tensile_strength", np.inf) < read.get("yield_strength", 0)):
            cause = "The tensile_strength is below the yield_strength"
            yield Doubt("tensile_strength", cause, "Check both.", True, row)
    yield from too_shallow(read["depth"] / read["wall"], "mm")
    if 0 < read["length"].max(initial=0) < 1:
        yield Doubt("length", "No length reaches 1 mm", "Check that lengths are in mm.")
    for name in sorted(set(columns) & set(means)):
        variable, given, mean = _used(model)[name], columns[name], means[name]
        if name in _RATIOS or not needs_nominal(variable):
            for row in first_row(
                (given > 0) & ((given > _DIFFERS * mean) | (mean > _DIFFERS * given))
            ):
                cause = (
                    f"The {name} of {given[row]:g} is not used, as the model has {mean[row]:.4g}"
                )
                how = "this mean" if name in _RATIOS else "a bias in place of its own mean"
                yield Doubt(name, cause, f"To use it, give the variable {name} {how}.", row=row)
