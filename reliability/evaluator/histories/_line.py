"""A corroding line as a structure whose parts are its joints."""

import math
from collections.abc import Mapping
from dataclasses import KW_ONLY, dataclass, field, replace
from typing import Any

import numpy as np
import pandas as pd

from reliability._arrays import Floats, Integers, Records
from reliability._checks import OLDEST
from reliability._kinds import require_kind, require_numbers
from reliability.evaluator._joints import check_defects, nominal_rows
from reliability.evaluator._layout import DEPTH, DEPTH_RATE, LENGTH, RATE_BY_DEPTH, Scatter
from reliability.evaluator._program import Program, marginal_of
from reliability.evaluator._settings import Settings
from reliability.evaluator.histories._joint import PIPE, Joint, JointModel
from reliability.evaluator.histories._part import Part
from reliability.models import CorrosionModel, GammaGrowth, NewDefects, PowerLawGrowth
from reliability.variables import Normal, Variable, scatters
from reliability.variables._variable import as_variable


@dataclass(frozen=True, eq=False)
class CorrodingLine:
    """Joints with corrosion defects, to be inspected. Joints fail independently.

    Parameters
    ----------
    defects, model
        As :func:`evaluate_joints` takes them.
    new_defects
        Those that start later, on each joint. They share its pipe, and grow by the same model.
        A joint is renewed with its own kind of pipe.
    clean_joints, pipe
        How many more joints have no defect yet, and their nominal ``diameter``, ``wall``,
        ``pressure`` and strengths. By default their pipe is that of most joints, at the highest
        pressure that any of those sees.
    digs
        By joint, the year in which its defects are removed in any case.
    """

    defects: pd.DataFrame
    model: CorrosionModel
    _: KW_ONLY
    new_defects: NewDefects | None = None
    clean_joints: int = 0
    digs: Mapping[Any, float] = field(default_factory=dict)
    pipe: Mapping[str, float] | None = None

    def __post_init__(self) -> None:
        nominal_rows(self.defects, ["pressure", "wall", "diameter"])
        require_kind("new_defects", self.new_defects, NewDefects | None, "NewDefects or None")
        require_kind("digs", self.digs, Mapping, "a mapping from joints to years")
        require_numbers(clean_joints=self.clean_joints)
        for year in self.digs.values():
            require_numbers(**{"The year of a dig": year})
            if OLDEST < year < math.inf:
                raise ValueError(f"A dig is in year {year}. Count the years from the inspection.")
        if self.clean_joints % 1:
            raise ValueError(f"clean_joints must be a whole number, not {self.clean_joints}.")
        if unknown := set(self.digs) - set(self.defects["joint"]):
            raise ValueError(f"digs names a joint without defects: {unknown.pop()}.")
        if self.clean_joints < 0 or not all(year >= 0 for year in self.digs.values()):
            raise ValueError("clean_joints and the years of digs must be 0 or more.")
        if self.new_defects and self.defects.empty and not self.pipe:
            raise ValueError("New defects need a pipe to start in. Give one, or a known defect.")
        require_kind("model", self.model, CorrosionModel, "a CorrosionModel")
        if len(self.defects):
            check_defects(self.defects, self.model)
        if self.pipe and self.new_defects and self.clean_joints:
            check_defects(pd.DataFrame([_clean(self.pipe)], ["pipe"]), self.model, "The")
        growth = self.model.growth
        if self.new_defects and isinstance(growth, GammaGrowth) and growth.exponent != 1:
            raise ValueError("New defects need a gamma process whose exponent is 1. Change it.")


def _clean(pipe: Mapping[str, float]) -> dict[str, float]:
    return {"joint": 0, "depth": 0, "length": 0, **pipe}


def parts_of(line: CorrodingLine, horizon: float) -> tuple[list[Part], list[Part], list[int]]:
    """Its joints; and, if one can fail again, new ones and which of them renews each joint."""
    clean = line.clean_joints if line.new_defects else 0
    if line.defects.empty and not clean:
        return [], [], []
    program = Program(_model(line), Settings(horizon=math.ceil(horizon), method="mc"))
    names = list(dict.fromkeys([*program.nominal_names, "pressure", "diameter"]))
    known = pd.DataFrame(nominal_rows(line.defects, names), columns=names)
    joints = _distinct(line, known)
    program.check_size(np.array([len(rows) for rows, *_ in joints], np.int64))
    hosts, renewed, renews = _hosts([known.iloc[rows] for rows, *_ in joints], names)
    if clean:
        copies = np.bincount(renews, [joint[2] for joint in joints])
        own = line.pipe and _clean(line.pipe)
        pipe = nominal_rows(pd.DataFrame([own]), names) if own else _usual(renewed, copies, names)
        hosts, renewed = np.vstack([hosts, pipe]), np.vstack([renewed, pipe])
        joints, renews = (
            [*joints, (np.zeros(0, int), math.inf, clean)],
            [*renews, len(renewed) - 1],
        )
    new = [hosts, renewed] if line.new_defects else []
    table = pd.DataFrame(np.vstack([known, *new]), columns=names)
    scatter, marginals = _tabulate(line, program, table, len(known))
    common = JointModel(program, scatter, table, line.new_defects, horizon)

    def joint(rows: Integers, host: int, dug: float, copies: int) -> Part:
        rows = np.append(rows, len(known) + host) if line.new_defects else rows
        return Joint(common, rows, marginals[rows], dug, copies)

    parts = [joint(rows, at, dug, copies) for at, (rows, dug, copies) in enumerate(joints)]
    if not line.new_defects:
        return parts, [], []
    served = np.bincount(renews, [part.copies for part in parts]).astype(int).tolist()
    nothing = np.zeros(0, int)
    return (
        parts,
        [joint(nothing, len(hosts) + at, math.inf, n) for at, n in enumerate(served)],
        renews,
    )


def _usual(kinds: Floats, copies: Integers, names: list[str]) -> Floats:
    """The kind of pipe that most joints have, at the highest pressure that any of those sees."""
    steel = [place for place, name in enumerate(names) if name in PIPE and name != "pressure"]
    same = np.unique(kinds[:, steel], axis=0, return_inverse=True)[1].ravel()
    commonest = kinds[same == np.bincount(same, copies).argmax()]
    return np.asarray(commonest[[commonest[:, names.index("pressure")].argmax()]])


def _distinct(line: CorrodingLine, known: pd.DataFrame) -> list[tuple[Integers, float, int]]:
    """The rows, the year of the dig and the number of each different joint."""
    alike: dict[tuple[bytes, float], list[Integers]] = {}
    values = known.to_numpy()
    for name, rows in line.defects.groupby("joint", sort=False, dropna=False).indices.items():
        key = values[rows].tobytes(), float(line.digs.get(name, math.inf))
        alike.setdefault(key, []).append(np.asarray(rows))
    return [(each[0], dug, len(each)) for (_, dug), each in alike.items()]


def _model(line: CorrodingLine) -> CorrosionModel:
    """New defects are kinds like the others, so their length needs a score in every kind."""
    variables = dict(line.model.variables)
    length = variables.get("length", Variable())
    if line.new_defects and scatters(as_variable(line.new_defects.length)) and not scatters(length):
        variables["length"] = replace(length, distribution=Normal, cov=1e-12, sd=None)
    return replace(line.model, variables=variables, split_burst=False)


def _tabulate(
    line: CorrodingLine, program: Program, table: pd.DataFrame, known: int
) -> tuple[Scatter, Records]:
    """The marginals of the known defects, and then of new ones in the rest of the rows."""
    nominals = {str(name): column.to_numpy() for name, column in table.items()}
    for size in ("depth", "length"):  # any that suits the variable, as it is replaced below
        nominals[size] = np.where(np.arange(len(table)) < known, nominals[size], nominals["wall"])
    scatter, (marginals,) = program.tabulate(nominals)
    if not line.new_defects:
        return scatter, marginals
    splines, new = list(scatter.splines), marginals[known:]
    length = as_variable(line.new_defects.length)
    new[:, LENGTH] = marginal_of("length", length, {"wall": nominals["wall"][known:]}, splines)
    # A rate that was learned with the depth is kept, although the depth is not.
    by_depth, rate, depth = new["location"][:, RATE_BY_DEPTH], new[:, DEPTH_RATE], new[:, DEPTH]
    rate["location"] += by_depth * depth["location"]
    rate["scale"] = np.hypot(rate["scale"], by_depth * depth["scale"])
    aged = isinstance(line.model.growth, PowerLawGrowth)
    for column in [DEPTH, *([list(program.variables).index("age")] if aged else [])]:
        new["location"][:, column] = new["scale"][:, column] = 0.0
    shape = scatter.splines.shape[1:]
    return scatter._replace(splines=np.array(splines).reshape(-1, *shape)), marginals


def _hosts(joints: list[pd.DataFrame], names: list[str]) -> tuple[Floats, Floats, list[int]]:
    """Nominal values of a new defect: in each joint, and in each kind of pipe once renewed.

    A joint's pipe is its thinnest. Any other value, such as a growth rate, is a median.
    """
    pipe = [place for place, name in enumerate(names) if name in PIPE]
    hosts = np.zeros((len(joints), len(names)))
    for host, defects in zip(hosts, map(np.asarray, joints), strict=True):
        host[:] = np.median(defects, axis=0)
        host[pipe] = defects[defects[:, names.index("wall")].argmin(), pipe]
    kinds, renews = np.unique(hosts[:, pipe], axis=0, return_inverse=True)
    renewed = [np.median(hosts[renews.ravel() == kind], axis=0) for kind in range(len(kinds))]
    return hosts, np.reshape(renewed, (-1, len(names))), renews.ravel().tolist()
