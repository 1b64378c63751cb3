"""Burst pressure of a pipe at a metal-loss defect. Sizes are in mm, stresses in MPa."""

import math
from collections.abc import Callable, Iterator, Mapping
from dataclasses import KW_ONLY, dataclass
from itertools import product
from numbers import Real
from typing import Any, NamedTuple

import numba
import numpy as np
from numpy.typing import ArrayLike, NDArray

from reliability._arrays import Floats
from reliability._checks import plain_numbers
from reliability._compile import inner, kernel
from reliability._doubts import Doubt, report
from reliability._kinds import require_flags, require_kind, require_numbers
from reliability.models._callbacks import Callback, call, compile_callback
from reliability.models._plausible import (
    RANGES,
    out_of_range,
    pipe_doubts,
    too_deep,
    too_thick,
)

#: In an inch and a metre; and in a MPa, a psi, a ksi and a pascal.
_MILLIMETRES, _MEGAPASCALS = (25.4, 1000), (1, 0.006894757, 6.894757, 1e-6)


class Pipe(NamedTuple):
    """The pipe at a defect, as a burst formula sees it. Only ``smys`` is never random."""

    diameter: float
    wall: float
    yield_strength: float
    tensile_strength: float
    smys: float


_SIGNATURE = numba.float64(numba.typeof(Pipe(*[1.0] * 5)), numba.float64, numba.float64)
_B31G_LONG = 20.0


@inner
def length_parameter(pipe: Pipe, length: float) -> float:
    """z = L^2 / (D t), on which bulging depends."""
    return length * length / (pipe.diameter * pipe.wall)


@inner
def bulging_factor(pipe: Pipe, length: float, intercept: float) -> float:
    """The Folias factor (Gong 2017, eq. 4.4). Sources differ in the intercept of long defects."""
    z = length_parameter(pipe, length)
    return math.sqrt(1 + 0.6275 * z - 0.003375 * z * z) if z <= 50 else intercept + 0.032 * z


@inner
def remaining_share(loss: float, bulging: float) -> float:
    """The share of the intact pipe's strength that is left."""
    # Past its zero the quotient meets a pole and turns positive again (Gong 2017, eq. 3.17).
    return (1 - loss) / (1 - loss / bulging) if loss < 1 else 0.0


@inner
def flow_stress(pipe: Pipe) -> float:
    """The yield strength and 10 ksi."""
    return pipe.yield_strength + 68.95


@inner
def _csa_intact(pipe: Pipe) -> float:
    # 241 MPa is the round figure for 35 ksi, which converts to 241.3.
    flow = 1.15 * pipe.yield_strength if pipe.smys < 241.5 else 0.9 * pipe.tensile_strength
    return 2 * pipe.wall * flow / pipe.diameter


def b31g(pipe: Pipe, depth: float, length: float) -> float:
    """ASME B31G, with flow stress 1.1 times yield."""
    z, loss = length_parameter(pipe, length), depth / pipe.wall
    intact = 2.2 * pipe.wall * pipe.yield_strength / pipe.diameter
    if z > _B31G_LONG:
        return intact * max(1 - loss, 0.0)
    return intact * remaining_share(2 / 3 * loss, math.sqrt(1 + 0.8 * z))


def modified_b31g(pipe: Pipe, depth: float, length: float) -> float:
    """Modified B31G, with flow stress yield + 68.95 MPa (Gong 2017, eq. 4.3)."""
    intact = 2 * pipe.wall * flow_stress(pipe) / pipe.diameter
    return intact * remaining_share(0.85 * depth / pipe.wall, bulging_factor(pipe, length, 3.3))


def dnv(pipe: Pipe, depth: float, length: float) -> float:
    """DNV-RP-F101 capacity, without the factor 1.05 (Opeyemi 2016, eq. 4.29)."""
    intact = 2 * pipe.wall * pipe.tensile_strength / (pipe.diameter - pipe.wall)
    bulging = math.sqrt(1 + 0.31 * length_parameter(pipe, length))
    return intact * remaining_share(depth / pipe.wall, bulging)


def shell_92(pipe: Pipe, depth: float, length: float) -> float:
    """Shell-92 (Opeyemi 2016, eq. 4.34)."""
    intact = 1.8 * pipe.wall * pipe.tensile_strength / pipe.diameter
    bulging = math.sqrt(1 + 0.805 * length_parameter(pipe, length))
    return intact * remaining_share(depth / pipe.wall, bulging)


def pcorrc(pipe: Pipe, depth: float, length: float) -> float:
    """PCORRC, by Leis and Stephens (Gong 2017, eq. 5.3)."""
    if depth >= pipe.wall:
        return 0.0
    spread = math.exp(-0.157 * length / math.sqrt(pipe.diameter * (pipe.wall - depth) / 2))
    intact = 2 * pipe.wall * pipe.tensile_strength / pipe.diameter
    return intact * (1 - depth / pipe.wall * (1 - spread))


def csa(pipe: Pipe, depth: float, length: float) -> float:
    """CSA Z662 Annex O; ``depth`` is the defect's average depth (Al-Amin 2012, eq. 4.5)."""
    bulging = bulging_factor(pipe, length, 3.293)
    return _csa_intact(pipe) * remaining_share(depth / pipe.wall, bulging)


@inner
def rupture_pressure(pipe: Pipe, length: float) -> float:
    """Pressure at which a through-wall defect runs along the pipe (Al-Amin 2012, eq. 4.6)."""
    return _csa_intact(pipe) / bulging_factor(pipe, length, 3.293)


@kernel
def _pressures(address: int, rows: Floats) -> Floats:
    pressures = np.empty(len(rows))
    for index, row in enumerate(rows):
        pipe = Pipe(row[0], row[1], row[2], row[3], row[4])
        pressures[index] = call(address, pipe, max(row[5], 0.0), max(row[6], 0.0))
    return pressures


@dataclass(frozen=True)
class BurstModel:
    """A burst formula and where it holds.

    Parameters
    ----------
    name
        As shown in results.
    formula
        ``formula(pipe, depth, length)`` in MPa, for a :class:`Pipe` and sizes in mm. numba
        compiles it. It must not rise as the defect grows.
    strengths
        The strengths of the pipe that it reads; the others need not be known.
    depth_limit
        The greatest depth for which it was validated, as a share of the wall.
    average_depth
        Whether it takes the average depth, which is the peak over the ``depth_ratio`` variable.
    jump
        The value of L^2 / (D t) at which it drops abruptly, if it does. Searches that follow a
        gradient cannot see such a step, so the evaluator also looks behind it.

    Examples
    --------
    >>> def ligament(pipe, depth, length):
    ...     return 2 * (pipe.wall - depth) * pipe.yield_strength / pipe.diameter
    >>> model = BurstModel("ligament", ligament, strengths=("yield_strength",))
    >>> float(model.pressure(diameter=500, wall=10, depth=5, length=50, yield_strength=400))
    8.0
    """

    name: str
    formula: Callable[[Pipe, float, float], float]
    _: KW_ONLY
    strengths: tuple[str, ...] = ("yield_strength", "tensile_strength")
    depth_limit: float = 0.8
    average_depth: bool = False
    jump: float = math.inf

    def __post_init__(self) -> None:
        require_kind("name", self.name, str, "a text, given before the formula")
        require_kind("formula", self.formula, Callable, "a function")
        if isinstance(self.strengths, str) or not set(self.strengths) <= {*_YIELD, *_TENSILE}:
            raise ValueError(
                f"strengths must list yield_strength, tensile_strength or both, such as {_YIELD}, "
                f"not {self.strengths!r}."
            )
        require_flags(average_depth=self.average_depth)
        require_numbers(depth_limit=self.depth_limit, jump=self.jump)
        if isinstance(self.depth_limit, Real) and not 0 < self.depth_limit <= 1:
            raise ValueError(
                f"depth_limit is {self.depth_limit}. Give a share of the wall: write 80 % as 0.8."
            )

    def pressure(
        self,
        *,
        diameter: ArrayLike,
        wall: ArrayLike,
        depth: ArrayLike,
        length: ArrayLike,
        yield_strength: ArrayLike | None = None,
        tensile_strength: ArrayLike | None = None,
        smys: ArrayLike | None = None,
    ) -> Floats:
        """Burst pressure in MPa, without model error. Arrays broadcast.

        ``smys`` is the yield strength unless given. Arrays may be random draws, so it is their
        median that must be plausible. A missing value among others gives NaN.
        """
        strengths = {"yield_strength": yield_strength, "tensile_strength": tensile_strength}
        for name in self.strengths:
            if strengths[name] is None:
                raise ValueError(f"The {self.name} model needs {name}.")
        values = {"diameter": diameter, "wall": wall, "depth": depth, "length": length}
        report(_formula_doubts(self, values | {name: strengths[name] for name in self.strengths}))
        return burst_pressure(self, {**values, **strengths, "smys": smys})

    def holds(self, depth: ArrayLike, wall: ArrayLike) -> NDArray[np.bool_]:
        """Whether defects lie in the range for which the formula was validated."""
        return np.asarray(np.divide(depth, wall) <= self.depth_limit + 1e-9)


def _medians(values: Mapping[str, Any]) -> dict[str, float]:
    medians = {}
    for name, given in values.items():
        if (column := plain_numbers(given, name)).size:
            known = column[~np.isnan(column)]
            medians[name] = float(np.median(known)) if known.size else math.nan
    return medians


def _formula_doubts(model: BurstModel, values: Mapping[str, Any]) -> Iterator[Doubt]:
    doubts = list(size_doubts(values))
    if any(doubt.impossible for doubt in doubts) and _holds_in_other_units(model, _medians(values)):
        cause = "The sizes seem to be in inches or metres, not in mm"
        remedy = "The pressure has the strength's unit. Check that all sizes have the same one."
        yield Doubt("pressure", cause, remedy)
        return
    yield from doubts
    # No draw goes this far, so such a row is in another unit than the others.
    strengths = {name: np.ravel(values[name]).astype(float) for name in model.strengths}
    sizes = np.broadcast_arrays(*(np.asarray(values[name], float) for name in ("wall", "diameter")))
    greatest = {name: one[one > RANGES[name].possible[1]] for name, one in strengths.items()}
    for doubt in (*too_thick(*map(np.ravel, sizes)), *out_of_range(greatest)):
        if doubt.impossible:
            yield doubt._replace(impossible=False)


def _holds_in_other_units(model: BurstModel, given: Mapping[str, float]) -> bool:
    """Whether other units make this a usual pipe, to which the formula gives the same pressure."""
    for per_length, per_stress in product(_MILLIMETRES, _MEGAPASCALS):
        converted = {
            name: value * (per_stress if name in model.strengths else per_length)
            for name, value in given.items()
        }
        if not any(size_doubts(converted)):
            pressure, expected = (burst_pressure(model, one) for one in (given, converted))
            if np.isclose(pressure * per_stress, expected, rtol=1e-9, atol=0):
                return True
    return False


def size_doubts(values: Mapping[str, Any]) -> Iterator[Doubt]:
    """Of the median of each of a formula's arguments."""
    medians = _medians(values)
    yield from pipe_doubts({name: value for name, value in medians.items() if name != "depth"})
    if {"depth", "wall"} <= set(medians):
        yield from out_of_range({"depth": medians["depth"]})
        # Growth may take defects past the wall, and then the formula still answers.
        least = np.nanmin(np.asarray(values["depth"], float))
        yield from too_deep(least, medians["wall"], walls_deep=2)


def burst_pressure(model: BurstModel, values: Mapping[str, Any]) -> Floats:
    """:meth:`BurstModel.pressure` without its checks, for drawn and forecast values."""
    grade = values.get("yield_strength") if values.get("smys") is None else values["smys"]
    given = {name: values.get(name) for name in (*Pipe._fields, "depth", "length")} | {
        "smys": grade
    }
    columns = np.broadcast_arrays(*(np.asarray(column, dtype=float) for column in given.values()))
    rows = np.stack(columns, axis=-1).reshape(-1, len(given))
    callback = compile_burst(model)
    pressures = _pressures(callback.address, rows)
    # A formula's comparisons would take a missing depth or wall for a defect through the wall.
    pressures[np.isnan(rows[:, 1]) | np.isnan(rows[:, 5])] = math.nan
    return pressures.reshape(columns[0].shape)


def compile_burst(model: BurstModel) -> Callback:
    """A model's formula as machine code."""
    return compile_callback(model.formula, _SIGNATURE)


_YIELD, _TENSILE = ("yield_strength",), ("tensile_strength",)

#: The models that study files can name.
BURST_MODELS: dict[str, BurstModel] = {
    model.name: model
    for model in (
        BurstModel("b31g", b31g, strengths=_YIELD, jump=_B31G_LONG),
        BurstModel("modified-b31g", modified_b31g, strengths=_YIELD),
        BurstModel("dnv", dnv, strengths=_TENSILE, depth_limit=0.85),
        BurstModel("shell-92", shell_92, strengths=_TENSILE, depth_limit=0.85),
        BurstModel("pcorrc", pcorrc, strengths=_TENSILE),
        BurstModel("csa", csa, average_depth=True),
    )
}
