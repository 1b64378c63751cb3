"""A line whose pipe, defects or model are known only in part."""

import copy
from collections.abc import Callable
from dataclasses import replace
from functools import cache, cached_property, partial
from typing import Self

import numpy as np
import pandas as pd

from decide._sources import Evaluate, ModelledLine, Recall, model_faults
from decide._toml import toml_value
from decide.listing import Listing
from decide.results import Assessment, Check
from decide.results._assessment import assessment_of
from decide.screening import Forecast, forecast, outermost
from decide.study import Study
from decide.study._document import Key
from decide.study._pboxes import sample_table
from decide.study._physics import build_physics
from decide.tables import without_folder
from reliability import CorrosionModel, JointProbabilities, Settings
from reliability._arrays import Floats
from reliability.evaluator import BoxOfJoints, JointBounds, Limits, everywhere
from reliability.evaluator import Evaluate as Evaluator
from reliability.methods import Mask
from reliability.variables import Point

#: The tables that set the defects' nominal values, and the others that shape the line.
_NOMINAL, _PHYSICS = ("pipe", "defect"), ("model", "variables", "correlation")
_LOWER_IS_WORSE = ("burst_mpa", "fpr", "wall_mm", "smys_mpa")
_RULES = {
    "worst": "by the worst case",
    "best": "by the best case",
    "hurwicz": "by a Hurwicz mean, with a weight of {:g} on the worst case",
    "unbeaten": "all that no other beats on the whole interval, ranked by the worst case",
}
_LONGEST_TEXT = 200


def shapes_the_line(key: Key) -> bool:
    return key[0] in (*_NOMINAL, *_PHYSICS)


def input_name(key: Key) -> str:
    """``variables.depth_rate.mean``, with the entries of lists counted from 1."""
    parts = [part + 1 if isinstance(part, int) else part for part in key]
    return ".".join(map(str, parts)).removesuffix(".distribution")


def described(check: Check, study: Study) -> Check:
    """With the imprecise inputs among its assumptions, which otherwise show their middle."""
    if not study.box.parts:
        return check
    assumed, section = dict(check.assumptions), study.inputs.imprecise
    for key in study.box.parts:
        written = study.document.tables
        for part in key:
            if not isinstance(written, dict | list) or part == "distribution":
                break
            written = written[part]
        assumed[f"Imprecise {input_name(key)}"] = toml_value(written)[:_LONGEST_TEXT]
        if isinstance(written, dict) and isinstance(written.get("sample"), dict):
            table = sample_table(written["sample"])
            assumed[f"Sample of {input_name(key)}"] = without_folder(table.file)
            check = replace(check, warnings=(*check.warnings, *table.warnings))
        if key[0] == "variables" and key[1] in assumed:
            assumed[key[1]] = toml_value(study.document.tables["variables"][key[1]])[:_LONGEST_TEXT]
    assumed["Choice under imprecise inputs"] = (
        f"{_RULES[section.rule].format(section.pessimism)}; limits and budgets hold in the worst "
        "case. The inputs vary apart from each other. Other entries here show their middle."
    )
    cut = (
        f"Fuzzy inputs are cut at level {section.level:g}. The bounds and the worst case leave out "
        "the values beyond that cut; cuts.csv shows the others."
    )
    warnings = (cut, *check.warnings) if section.level else check.warnings
    return replace(check, assumptions=assumed, warnings=warnings)


class BoundedLine(ModelledLine):
    """As a line it is the one at the middle of the box. Its assessment holds the upper bounds."""

    def __init__(
        self, study: Study, read: Callable[[Study], Listing], evaluate: Evaluate, recall: Recall
    ) -> None:
        super().__init__(study.middle, read, evaluate, recall)
        self.whole = study = study.keeping(shapes_the_line)
        self._nominal = any(key[0] in _NOMINAL for key in study.box.parts)
        for key in study.box.parts:
            _require_a_bearing(study, key, learned=self._history is not None)
        self._line_at = cache(lambda point: self.like(study.at(point)))
        self.case, self.grown = cache(self._case), cache(self._grown)
        warnings = [
            self.check.warnings,
            *(self._line_at(p).check.warnings for p in study.box.ends()),
        ]
        if ("model", "burst") in study.box.parts and "model_error" in self._written_variables:
            warnings.append(
                ("One model_error serves every burst model, although each has its own.",)
            )
        self.check = replace(self.check, warnings=tuple(dict.fromkeys(sum(warnings, ()))))

    def cut(self, level: float) -> "BoundedLine":
        """The line with its fuzzy numbers cut at another level."""
        study = self.whole.keeping(shapes_the_line, level)
        return BoundedLine(study, self._read, self._evaluate, lambda *_: self._history)

    @cached_property
    def joints_box(self) -> BoxOfJoints:
        evaluate = partial(self._evaluate, f"Bounds on probabilities ({self._study.name})")
        return BoxOfJoints(self.whole.box, self.case, self.physics.settings, evaluate)

    @cached_property
    def bounds(self) -> JointBounds:
        with model_faults(self._study):
            return self.joints_box.bounds()

    @cached_property
    def others(self) -> Forecast:
        ends = self.whole.box.ends()
        return outermost([self._line_at(point).others for point in ends], worst=True)

    @cached_property
    def assessment(self) -> Assessment:
        upper, lower = self._assessed(self.bounds, worst=True), self.lower
        features = _with_ranges(upper.features, [lower.features, *self._features], always=())
        probabilities = _with_ranges(upper.probabilities, [lower.probabilities], ("fpr", "erf"))
        return replace(upper, features=features, probabilities=probabilities)

    @cached_property
    def lower(self) -> Assessment:
        return self._assessed(self.bounds.lower, worst=False)

    @cached_property
    def middle(self) -> Assessment:
        point = self.whole.box.middle
        return assessment_of(
            self.line.features, self.line.others, everywhere(self.bounds)[point], self.grown(point)
        )

    def pinned(self, key: Key, joints: Mask) -> Assessment:
        """About the upper bounds if an input lay at its middle. Other joints keep theirs."""
        upper, axis = self.assessment, list(self.whole.box.parts).index(key)
        table = upper.probabilities.copy()
        if joints.any():
            with model_faults(self._study):
                found = self.joints_box.again(self.bounds, joints, key).to_frame()
            curves = self.bounds.curves
            names = [*curves, *(f"{curve}_se" for curve in curves), "status"]
            table.loc[np.repeat(joints, self.horizon + 1), names] = found[names].to_numpy()
        ends = {(*point[:axis], 0.5, *point[axis + 1 :]) for point in self._ends}
        grown = outermost(list(map(self.grown, ends)), worst=True)
        return replace(upper, probabilities=table, forecast=grown)

    @property
    def _written_variables(self) -> dict[str, object]:
        return dict(self.whole.document.tables.get("variables", {}))

    @cached_property
    def _ends(self) -> list[Point]:
        """Sizes and nominal pressures are monotone, but need not move with the probabilities."""

        def sums(point: Point) -> list[float]:
            grown = self.grown(point)
            return [np.nansum(values) for values in (grown.depth, grown.fpr, grown.length)]

        return list(dict.fromkeys([*self.whole.box.corners(sums), *self.whole.box.ends()]))

    @cached_property
    def _features(self) -> list[pd.DataFrame]:
        return [self._line_at(point).line.features for point in self._ends]

    def _grown(self, point: Point) -> Forecast:
        others = self._line_at(point).others if self._nominal else self.others
        with model_faults(self._study):
            return forecast(self.line.features, *self.case(point), self.horizon, others)

    def _assessed(self, probabilities: JointProbabilities, worst: bool) -> Assessment:
        grown = outermost(list(map(self.grown, self._ends)), worst)
        return assessment_of(self.line.features, self.line.others, probabilities, grown)

    def _case(self, point: Point) -> tuple[pd.DataFrame, CorrosionModel]:
        if self._nominal or ("model", "burst") in self.whole.box.parts:
            line = self._line_at(point)
            return line.growing
        return self._taught(self.line.defects, build_physics(self.whole.at(point)).model)

    def _settle(self, limits: Limits, evaluate: Evaluator) -> Self:
        bounds, line = self.bounds, copy.copy(self)
        for name in ("assessment", "lower", "middle"):
            vars(line).pop(name, None)
        line.bounds = replace(self.joints_box, evaluate=evaluate).settled(bounds, limits)
        line.joints_box = self.joints_box.near(limits)
        return line

    def _draw(
        self, joints: Mask, limits: Limits, settings: Settings, evaluate: Evaluator
    ) -> JointProbabilities:
        """At the same points as before, which also shows whether luck chose them."""
        fresh = BoxOfJoints(self.whole.box, self.case, settings, evaluate).near(limits)
        return fresh.again(self.bounds, joints)


def _require_a_bearing(study: Study, key: Key, learned: bool) -> None:
    """Refuse a range that would be ignored, in whole or in part."""
    clustered = study.inputs.listing and study.inputs.listing.cluster != "none"
    size = key[-1] if key[0] == "pipe" else ""
    remedy = f"Give the variable {size} an interval as its bias instead."
    if clustered and size in ("wall", "diameter"):
        raise study.error(key, "Clusters depend on this size", remedy)
    if learned and size == "wall":
        raise study.error(key, "Learned depths depend on this size", remedy)
    if learned and key[0] == "variables" and key[1] in ("depth", "depth_rate"):
        cause = "What is learned from the [[earlier]] runs takes the place of this variable"
        raise study.error(key, cause, "Give it one value, or leave out the runs.")


def _with_ranges(
    table: pd.DataFrame, others: list[pd.DataFrame], always: tuple[str, ...]
) -> pd.DataFrame:
    """``_lo`` and ``_hi`` for the columns ``always``, or else for each number that differs."""
    columns: dict[str, Floats] = {}
    for name in always or table.select_dtypes(float).columns:
        values = np.array([one[name] for one in (table, *others) if name in one])
        lo, hi = values.min(axis=0), values.max(axis=0)
        if (lo < hi).any():
            columns |= {
                name: lo if name in _LOWER_IS_WORSE else hi,
                f"{name}_lo": lo,
                f"{name}_hi": hi,
            }
    return table.assign(**columns)
