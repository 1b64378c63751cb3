"""Why a plan digs each of its joints."""

from functools import cached_property

import numpy as np
import pandas as pd

from decide._units import Units
from decide.results._assessment import Assessment
from problems import RepairModel
from reliability._arrays import Integers

_MODES = ("burst", "leak")
# What can set a joint's deadline. Of those that set the same year, the first is named.
_IMMEDIATE, _BURST_LIMIT, _LEAK_LIMIT, _BURST_CEILING, _LEAK_CEILING = range(5)


class Reasons:
    """The cause, the deadline and the governing feature of any plan's digs."""

    def __init__(self, model: RepairModel, assessment: Assessment, units: Units) -> None:
        self._model, self._assessment, self._units = model, assessment, units
        self._words: dict[tuple[int, int, int], tuple[str, int]] = {}

    def of(self, plan: Integers) -> pd.DataFrame:
        """Each dig's joint (``position``), ``year``, ``due`` year, ``feature`` and ``reason``."""
        model = self._model
        dug = np.flatnonzero(plan < model.horizon)
        ceilings = [self._deadlines(mode, model.risk(f"max_{mode}", plan)) for mode in _MODES]
        deadlines = np.vstack([self._fixed_deadlines, *ceilings])[:, dug]
        due, cause = deadlines.min(axis=0), deadlines.argmin(axis=0)
        keys = zip(dug.tolist(), cause.tolist(), due.tolist(), strict=True)
        words = [
            self._words.get(key) or self._words.setdefault(key, self._say(*key)) for key in keys
        ]
        reasons = np.array([reason for reason, _ in words], object)
        reasons[plan[dug] < due] += "; dug earlier to fit the budgets at least cost"
        features = np.array([feature for _, feature in words], np.int64)
        return pd.DataFrame(
            {"position": dug, "year": plan[dug], "due": due, "feature": features, "reason": reasons}
        )

    @cached_property
    def _fixed_deadlines(self) -> Integers:
        limits = [self._deadlines(mode, getattr(self._model, f"max_{mode}")) for mode in _MODES]
        return np.vstack([np.minimum(self._model.deadline, self._model.horizon), *limits]).astype(
            int
        )

    def _deadlines(self, mode: str, ceiling: np.ndarray) -> Integers:
        return np.asarray((self._model.risks[f"max_{mode}"] <= ceiling[:, None]).sum(axis=1) - 1)

    def _say(self, joint: int, cause: int, due: int) -> tuple[str, int]:
        if cause == _IMMEDIATE:
            at_once = {mode: self._assessment.curve(mode)[joint, 0] for mode in _MODES}
            mode, year = max(_MODES, key=lambda mode: at_once[mode]), 0
            text = f"immediate: may {mode} at once (probability {at_once[mode]:.2g})"
        else:
            mode, year = _MODES[(cause - 1) % 2], due + 1
            limit = getattr(self._model, f"max_{mode}")[joint]
            line = f"the limit {limit:g}" if cause < _BURST_CEILING else "this plan's ceiling"
            probability = getattr(self._model, f"annual_{mode}")[joint, due]
            text = f"{mode} probability {probability:.3g} would pass {line} in year {year}"
        if not self._governing:
            return text, -1
        feature = int(self._governing[mode][joint, year])
        return f"{text}; {self._describe(feature)}", feature

    @cached_property
    def _governing(self) -> dict[str, np.ndarray]:
        evaluation = self._assessment.evaluation
        return {mode: evaluation.governing(mode) for mode in _MODES} if evaluation else {}

    @cached_property
    def _sizes(self) -> np.ndarray:
        return self._assessment.features[["distance_m", "depth_pct", "length_mm"]].to_numpy(float)

    def _describe(self, feature: int) -> str:
        (distance, depth, length), units = self._sizes[feature], self._units
        at = (
            f" at {distance * units.per_metre:.1f} {units.distance}" if distance == distance else ""
        )
        return f"defect{at}, {depth:.0f} % deep, {length * units.per_mm:.4g} {units.size} long"
