"""Failure pressures by the method that a clause prescribes."""

from functools import cache

import numpy as np
import pandas as pd

from decide._units import parse_quantity
from decide.screening._forecast import Forecast
from decide.screening._rules import FRACTURE, Clause, RuleSet
from reliability._arrays import Floats, Integers
from reliability.models import BURST_MODELS, battelle_crack

_FOOT_POUND = parse_quantity("1 ft-lb").value
#: For anomalies that the study's burst model does not serve, under a rule that names no method.
_OTHERWISE = "modified-b31g"
# Each toughness is a formula of its own, which is compiled once.
_battelle = cache(battelle_crack)


class Methods:
    """The failure-pressure ratios of some anomalies, whose joints' terms are in ``setting``."""

    def __init__(self, grown: Forecast, setting: pd.DataFrame) -> None:
        self._grown, self._setting = grown, setting
        self._by_model = cache(lambda name: grown.fpr_by(BURST_MODELS[name], slice(None)))
        #: The anomalies whose method needed a strength that is not known.
        self.assumed_grade = np.zeros(len(setting), bool)

    def ratios(self, rules: RuleSet, clause: Clause, rows: Integers) -> tuple[Floats, np.ndarray]:
        """For some rows: the ratio in each year, and the name of the method."""
        method = clause.failure_pressure or rules.failure_pressure
        if not method and "kind" not in self._grown.anomalies:
            return self._grown.fpr[rows], np.full(len(rows), "the study's burst model", object)
        if method == FRACTURE:
            return self._by_fracture(rules, rows)
        model = BURST_MODELS[method or _OTHERWISE]
        self._note_grade(model.strengths, rows)
        return self._by_model(model.name)[rows], np.full(len(rows), model.name, object)

    def _by_fracture(self, rules: RuleSet, rows: Integers) -> tuple[Floats, np.ndarray]:
        setting = self._setting.iloc[rows]
        usual = rules.seam_toughness or np.nan
        cracked = rules.seam_toughness_with_crack_history or usual
        default = np.where(setting["crack_history"].to_numpy(bool), cracked, usual)
        recorded = setting["seam_toughness"].to_numpy(float)
        energies = np.where(np.isnan(recorded), default, recorded)
        fpr, names = np.empty((len(rows), self._grown.depth.shape[1])), np.empty(len(rows), object)
        for energy in map(float, np.unique(energies)):
            some, model = energies == energy, _battelle(energy)
            self._note_grade(model.strengths, rows[some])
            fpr[some] = self._grown.fpr_by(model, rows[some])
            names[some] = f"{FRACTURE} at {energy:.3g} J ({energy / _FOOT_POUND:.3g} ft-lb)"
        return fpr, names

    def _note_grade(self, strengths: tuple[str, ...], rows: Integers) -> None:
        unknown = self._grown.pipe[list(strengths)].iloc[rows].isna().any(axis=1)
        self.assumed_grade[rows] |= unknown.to_numpy()
