"""A corroding line as a structure whose parts are its joints."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import pandas as pd

from reliability._arrays import Floats, Records
from reliability.evaluator._joints import nominal_rows
from reliability.evaluator._layout import DEPTH, LENGTH
from reliability.evaluator._program import Program, marginal_of
from reliability.evaluator._settings import Settings
from reliability.evaluator.histories._joint import Joint, JointModel
from reliability.evaluator.histories._part import Part
from reliability.models import CorrosionModel, GammaGrowth, NewDefects, PowerLawGrowth
from reliability.variables import Normal, Variable


@dataclass(frozen=True, eq=False)
class CorrodingLine:
    """Joints with corrosion defects, to be inspected. Joints fail independently.

    Parameters
    ----------
    defects, model
        As :func:`evaluate_joints` takes them.
    new_defects
        Those that start later, on each joint. They share its pipe, and grow by the same model.
    clean_joints
        How many more joints have no defect yet. They and renewed ones are of the commonest pipe.
    digs
        By joint, the year in which its defects are removed in any case.
    """

    defects: pd.DataFrame
    model: CorrosionModel
    new_defects: NewDefects | None = None
    clean_joints: int = 0
    digs: Mapping[Any, float] = field(default_factory=dict)

    def __post_init__(self) -> None:
        nominal_rows(self.defects, ["pressure", "wall", "diameter"])
        if unknown := set(self.digs) - set(self.defects["joint"]):
            raise ValueError(f"digs names a joint without defects: {unknown.pop()}.")
        if self.clean_joints < 0 or not all(year >= 0 for year in self.digs.values()):
            raise ValueError("clean_joints and the years of digs must be 0 or more.")
        if self.new_defects and self.defects.empty:
            raise ValueError("New defects take their pipe from the known ones. Give at least one.")
        growth = self.model.growth
        if self.new_defects and isinstance(growth, GammaGrowth) and growth.exponent != 1:
            raise ValueError("New defects need a gamma process whose exponent is 1. Change it.")

    def parts(self, horizon: float) -> tuple[list[Part], Part | None]:
        """Its joints, and one as good as new if that can fail."""
        if self.defects.empty:
            return [], None
        program = Program(self._model(), Settings(horizon=math.ceil(horizon), method="mc"))
        names = list(dict.fromkeys([*program.nominal_names, "pressure", "diameter"]))
        nominals = dict(zip(names, nominal_rows(self.defects, names).T, strict=True))
        scatter, (marginals,) = program.tabulate(nominals)
        splines = list(scatter.splines)
        fresh = self._new(program, nominals, marginals, splines) if self.new_defects else marginals
        scatter = scatter._replace(
            splines=np.array(splines).reshape(-1, *scatter.splines.shape[1:])
        )
        common = JointModel(program, scatter, self.defects, self.new_defects, horizon)

        def joint(rows: Any, pipe: int, dug: float = math.inf, copies: int = 1) -> Joint:
            new = [pipe] * bool(self.new_defects)
            kinds = np.concatenate([marginals[rows], fresh[new]])
            return Joint(common, np.array([*rows, *new]), kinds, dug, copies)

        by_joint = self.defects.groupby("joint", sort=False, dropna=False).indices
        joints: list[Part] = [
            joint(rows, int(rows[0]), self.digs.get(name, math.inf))
            for name, rows in by_joint.items()
        ]
        if not self.new_defects:
            return joints, None
        commonest = int((common.pipes == np.bincount(common.pipes).argmax()).argmax())
        new = joint([], commonest, copies=self.clean_joints)
        return joints + [new] * bool(self.clean_joints), new

    def _model(self) -> CorrosionModel:
        """New defects are kinds like the others, so their length needs a score in every kind."""
        variables = dict(self.model.variables)
        length = variables.get("length", Variable())
        if self.new_defects and self.new_defects.length_variable.random and not length.random:
            variables["length"] = replace(length, distribution=Normal, cov=1e-12, sd=None)
        return replace(self.model, variables=variables, split_burst=False)

    def _new(
        self, program: Program, nominals: dict[str, Floats], known: Records, splines: list[Floats]
    ) -> Records:
        """The marginals of a new defect beside each known one."""
        assert self.new_defects is not None
        marginals = known.copy()
        marginals[:, LENGTH] = marginal_of(
            "length", self.new_defects.length_variable, nominals, splines
        )
        aged = isinstance(self.model.growth, PowerLawGrowth)
        for column in [DEPTH, *([list(program.variables).index("age")] if aged else [])]:
            marginals["location"][:, column] = marginals["scale"][:, column] = 0.0
        return marginals
