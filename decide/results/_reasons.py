"""Why a plan digs each of its joints."""

import math
from functools import cached_property

import numpy as np
import pandas as pd

from decide._units import Units
from decide._words import rounded
from decide.results._assessment import Assessment
from problems import RepairModel
from problems.repair._terms import (
    SUMMED,
    kilometre_limits,
    kilometre_numbers,
    kilometre_sums,
    last_year,
)
from reliability._arrays import Integers
from reliability.evaluator import CLEARANCE

_MODES = ("burst", "leak")
_NOUNS = {
    "corrosion": "defect",
    "mill": "mill anomaly",
    "weld": "weld anomaly",
    "other": "metal loss other than corrosion",
    "unknown": "anomaly",
}
# What can call for a dig. Of those that set the same year, the first is named. Those from
# _BURST_CEILING on depend on the plan, and are named only if no other calls for the dig at all.
(
    _COMMITTED, _IMMEDIATE, _RULE, _DEADLINE, _BURST_LIMIT, _LEAK_LIMIT, _IN_DOUBT,
    _BURST_CEILING, _LEAK_CEILING, _BURST_KILOMETRE, _LEAK_KILOMETRE, _TOTAL,
) = range(12)  # fmt: skip
_OF_BURSTS = (_BURST_LIMIT, _BURST_CEILING, _BURST_KILOMETRE)


class Reasons:
    """The cause, the deadline and the governing feature of any plan's digs.

    ``deadlines`` has a row for each joint: its ``immediate``, ``rule``, ``given`` and ``in_doubt``
    deadline, and the ``clause``, ``feature`` and year ``met`` of its rule, with the failure
    pressure that it used. A feature is a position among the assessment's ``anomalies``.
    """

    def __init__(
        self, model: RepairModel, assessment: Assessment, deadlines: pd.DataFrame, units: Units
    ) -> None:
        self._model, self._assessment, self._units = model, assessment, units
        self._deadlines = deadlines
        self._words: dict[tuple[int, int, int], tuple[str, int]] = {}

    def of(self, plan: Integers, cheapest: bool) -> pd.DataFrame:
        """Each dig's joint (``position``), ``year``, ``due`` year, ``feature`` and ``reason``."""
        horizon = self._model.horizon
        dug = np.flatnonzero(plan < horizon)
        fixed, chosen = self._fixed[:, dug], self._by_plan(plan)[:, dug]
        needed = fixed.min(axis=0) < horizon
        due = np.where(needed, fixed.min(axis=0), chosen.min(axis=0))
        cause = np.where(needed, fixed.argmin(axis=0), len(fixed) + chosen.argmin(axis=0))
        cause, due = np.where(due < horizon, cause, _TOTAL), np.where(due < horizon, due, plan[dug])
        keys = zip(dug.tolist(), cause.tolist(), due.tolist(), strict=True)
        words = [
            self._words.get(key) or self._words.setdefault(key, self._say(*key)) for key in keys
        ]
        reasons = np.array([reason for reason, _ in words], object)
        summed = set(self._model.objectives) & set(SUMMED)
        early, safer = plan[dug] < due, ((chosen.min(axis=0) < due) | bool(summed)) & (not cheapest)
        reasons[early & safer] += "; dug earlier for this plan's lower risk"
        reasons[early & ~safer] += "; dug earlier to fit the programme at least cost"
        features = np.array([feature for _, feature in words], np.int64)
        return pd.DataFrame(
            {"position": dug, "year": plan[dug], "due": due, "feature": features, "reason": reasons}
        )

    @cached_property
    def _fixed(self) -> Integers:
        model = self._model
        limits = [last_year(model, f"max_{mode}", getattr(model, f"max_{mode}")) for mode in _MODES]
        own = self._deadlines[["immediate", "rule", "given"]].to_numpy().T
        committed = np.nan_to_num(model.committed, nan=model.horizon)
        return np.vstack([committed, own, *limits, self._deadlines["in_doubt"]]).astype(int)

    def _by_plan(self, plan: Integers) -> Integers:
        """The last year to which each joint alone could wait, for each cause that is the plan's."""
        model = self._model
        years = np.full((4, model.joints), model.horizon)
        for row, mode in enumerate(_MODES):
            if f"max_{mode}" in model.objectives and not kilometre_limits(model):
                years[row] = last_year(model, f"max_{mode}", model.measure(f"max_{mode}", plan))
            if (limit := getattr(model, f"max_{mode}_per_km")) < math.inf:
                annual = getattr(model, f"annual_{mode}")
                others = kilometre_sums(model, annual, plan)[kilometre_numbers(model)]
                over = (others + annual > limit) & (np.arange(model.horizon) >= plan[:, None])
                years[2 + row] = np.where(over.any(axis=1), over.argmax(axis=1), model.horizon)
        return years

    def _say(self, joint: int, cause: int, due: int) -> tuple[str, int]:
        model, year = self._model, min(due + 1, self._model.horizon)
        if cause == _RULE:
            rule, units = self._deadlines.iloc[joint], self._units
            when = f"reached in year {rule['met']}" if rule["met"] else "met at the inspection"
            text = f"{rule['clause']}, {when}; {self._describe(rule['feature'])}"
            if rule.get("by_pressure"):  # which a result pickled by an earlier release lacks
                pressure = f"{rounded(rule['rule_burst_mpa'] * units.per_mpa)} {units.pressure}"
                text += (
                    f"; failure pressure {pressure} at the inspection by {rule['rule_method']}, "
                    f"a ratio of {rule['rule_fpr']:.2f}"
                )
            return text, rule["feature"]
        if cause in (_COMMITTED, _IMMEDIATE, _DEADLINE, _TOTAL):
            year = 0 if cause == _IMMEDIATE else model.horizon
            chances = {mode: self._assessment.curve(mode)[joint, year] for mode in _MODES}
            mode = max(_MODES, key=lambda mode: chances[mode])
            removed = np.diff(model.risks["expected_failures"][joint, [due, -1]])[0]
            text = {
                _COMMITTED: f"already committed for year {due}",
                _IMMEDIATE: f"immediate: may {mode} at once (probability {chances[mode]:.2g})",
                _DEADLINE: f"the study sets year {due} as its deadline",
                _TOTAL: f"removes a failure probability of {removed:.2g} from year {due + 1} on",
            }[cause]
        elif cause == _IN_DOUBT:
            mode, year, text = self._in_doubt(joint, due)
        else:
            mode = "burst" if cause in _OF_BURSTS else "leak"
            if cause < _BURST_CEILING:
                line = f"the limit {getattr(model, f'max_{mode}')[joint]:g}"
            elif cause < _BURST_KILOMETRE:
                line = "this plan's ceiling"
            else:
                line = f"the limit {getattr(model, f'max_{mode}_per_km'):g} with the rest of its km"
            probability = getattr(model, f"annual_{mode}")[joint, due]
            bound = " (an upper bound)" if self._is_bound(mode, joint, year) else ""
            text = f"{mode} probability {probability:.3g}{bound} would pass {line} in year {year}"
        if not (evaluation := self._assessment.evaluation):
            return text, -1
        if joint < len(evaluation.joints):
            feature = int(evaluation.governing(mode)[joint, year])
        else:  # it has no corrosion
            feature = int(self._deadlines["feature"].iloc[joint])
        return f"{text}; {self._describe(feature)}", feature

    def _in_doubt(self, joint: int, due: int) -> tuple[str, int, str]:
        """The mode, the year and the words for a probability that is not clear of its limit."""
        curve, counted = self._assessment.curve, "and counts as over it"
        for mode in _MODES:
            value, error = (curve(f"annual_{mode}{se}")[joint, due + 1] for se in ("", "_se"))
            limit = getattr(self._model, f"max_{mode}")[joint]
            if limit < min(value + CLEARANCE * error, 1) and error != value:
                near = f"is within sampling error of the limit {limit:g} in year {due + 1}"
                return mode, due + 1, f"{mode} probability {value:.3g} {near}, {counted}"
        mode = max(_MODES, key=lambda mode: curve(mode)[joint, 0])
        value = sum(curve(mode)[joint, 0] for mode in _MODES)
        near = "is within sampling error of the threshold for an immediate repair"
        return mode, 0, f"probability {value:.3g} of failing at once {near}, {counted}"

    def _is_bound(self, mode: str, joint: int, year: int) -> bool:
        """A bound for what no draw showed is reported with an error of its own size."""
        if not (evaluation := self._assessment.evaluation):
            return False
        curve = f"annual_{mode}"
        return bool(
            evaluation.standard_error(curve)[joint, year]
            == evaluation.probability(curve)[joint, year]
        )

    @cached_property
    def _sizes(self) -> np.ndarray:
        columns = ["kind", "distance_m", "depth_pct", "length_mm"]
        return self._assessment.anomalies[columns].to_numpy(object)

    def _describe(self, feature: int) -> str:
        (kind, distance, depth, length), units = self._sizes[feature], self._units
        parts = (
            (distance, f" at {distance * units.per_metre:.1f} {units.distance}"),
            (depth, f", {depth:.0f} % deep"),
            (length, f", {length * units.per_mm:.4g} {units.size} long"),
        )
        known = "".join(text for value, text in parts if not math.isnan(value))
        return f"{_NOUNS.get(kind, kind)}{known}"
