"""Where a study's probabilities come from: its defects, or a table that the planner brings."""

import copy
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import cached_property, partial
from typing import TYPE_CHECKING, Any, Self

import numpy as np
import pandas as pd

from decide._errors import InputError, cause_and_remedy
from decide.listing import Listing
from decide.results import Assessment, Check
from decide.results._assessment import assessment_of
from decide.screening import Forecast, forecast, without_growth
from decide.study import Study
from decide.study._document import Key
from decide.study._files import TableSection
from decide.study._given_probabilities import read_probabilities
from decide.study._line import build_line
from decide.study._physics import build_physics
from decide.tables import without_folder
from reliability import CorrosionModel, JointProbabilities, Settings
from reliability._arrays import Floats, Integers
from reliability.evaluator import Evaluate as Evaluator
from reliability.evaluator import Limits, check_joints, settle_joints
from reliability.methods import Mask

if TYPE_CHECKING:
    from decide.learning import History, Learned

#: Called with a name for the work, and the evaluator's own arguments.
Evaluate = Callable[[str, pd.DataFrame, CorrosionModel, Settings], JointProbabilities]
#: A study's runs, if it has any. The model gives the sizing and the rate that it assumes.
Recall = Callable[[Study, CorrosionModel], "History | None"]

_FEATURES = ["joint", "distance_m", "depth_pct", "length_mm", "wall_mm", "burst_mpa", "immediate"]
#: Added to the seed for the recheck, so that it is not the next seed that a user would try.
_FRESH_SEED = 2**53 + 1
#: Enough to put joints in order of their risk.
_FOR_RANKS: dict[str, Any] = {"target_cov": 0.1, "floor": 1e-6}


class NoLine:
    """The source of a study whose questions need no defects."""

    def __init__(self, horizon: int) -> None:
        self.horizon = horizon
        self.joints = pd.DataFrame(columns=["joint", "distance_m", "end_m"])
        curves = ["joint", "year", "leak", "burst", "annual_leak", "annual_burst", "status"]
        features, probabilities = (
            pd.DataFrame(columns=names, dtype=float) for names in (_FEATURES, curves)
        )
        self.assessment = Assessment(features, probabilities, horizon)
        self.check = Check(0, 0, {}, {}, {"Horizon": f"{horizon} years"}, (), has_line=False)


class GivenProbabilities:
    """``[repair] probabilities``, read and checked."""

    def __init__(self, study: Study, section: TableSection) -> None:
        probabilities, file, warnings = read_probabilities(study, section)
        self.horizon = int(probabilities["year"].max())
        features = pd.DataFrame(columns=_FEATURES, dtype=float)
        self.assessment = Assessment(features, probabilities, self.horizon)
        self.joints = self.assessment.joints[["joint", "distance_m"]].assign(end_m=np.nan)
        if study.inputs.listing or study.inputs.defect:
            warnings += ("The defects are not read, as [repair] probabilities takes their place.",)
        assumed = {
            "Probabilities": f"given in {file}",
            "Horizon": f"{self.horizon} years",
        }
        self.check = Check(0, len(self.joints), {}, {}, assumed, warnings)


class ModelledLine:
    """A study's defects and their model, checked. Probabilities are computed on first use."""

    def __init__(
        self, study: Study, read: Callable[[Study], Listing], evaluate: Evaluate, recall: Recall
    ) -> None:
        self._read, listing = read, read(study)
        self._study, self._evaluate, self.physics = study, evaluate, build_physics(study)
        self.line = line = build_line(study, listing, self.physics.model)
        self.listing = listing
        #: Those against which its probabilities were settled.
        self.limits: Limits | None = None
        self._settled: dict[object, Self] = {}
        self._risks: dict[bytes, Floats] = {}
        self._fresh: dict[bytes, JointProbabilities] = {}
        self.horizon = self.physics.settings.horizon
        with model_faults(self._study):
            check_joints(line.defects, self.physics.model, self.physics.settings)
        assumptions = self.physics.assumptions
        if section := study.inputs.listing:
            kept = {"drop": "set aside", "keep": "assessed"}[section.repaired]
            assumptions = {
                "Listing": without_folder(listing.file),
                **({"Inspection date": section.date.isoformat()} if section.date else {}),
                "Features under a sleeve or wrap": kept,
                "Clustering": section.cluster,
            } | assumptions
        assumptions = {**assumptions, **_along_the_line(study, line.features)}
        counts = len(line.features), line.features["joint"].nunique()
        warnings = self.physics.warnings + line.warnings
        self._history = history = recall(study, self.physics.model) if counts[0] else None
        if history:
            assumptions, warnings = assumptions | history.assumptions, history.warnings + warnings
        self.check = Check(*counts, line.columns, line.set_aside, assumptions, warnings)

    def like(self, study: Study) -> "ModelledLine":
        """The line of a precise study that differs from this one only in its numbers."""
        return ModelledLine(study, self._read, self._evaluate, lambda *_: self._history)

    @cached_property
    def learned(self) -> "Learned | None":
        if self._history is None:
            return None
        return self._history.learned(self.line.rows, self.horizon)

    @cached_property
    def growing(self) -> tuple[pd.DataFrame, CorrosionModel]:
        """The defects and the model to evaluate, with what has been learned."""
        return self._taught(self.line.defects, self.physics.model)

    def _taught(
        self, defects: pd.DataFrame, model: CorrosionModel
    ) -> tuple[pd.DataFrame, CorrosionModel]:
        if history := self._history:
            places = history.places(self.line.rows, self.horizon)
            return history.posterior.applied_to(defects, model, places)
        return defects, model

    @cached_property
    def joints(self) -> pd.DataFrame:
        """Each ``joint``, with where its features start (``distance_m``) and end (``end_m``)."""
        features = self.line.features
        ends = features.assign(end_m=features["distance_m"] + features["length_mm"] / 1000)
        extent = ends.groupby("joint", sort=False).agg({"distance_m": "min", "end_m": "max"})
        return extent.reset_index()

    @cached_property
    def others(self) -> Forecast:
        """The anomalies that are not corrosion, but for any that a sleeve sets aside."""
        line, section = self.line, self._study.inputs.listing
        kept = ~(line.others["repaired"] & bool(section and section.repaired == "drop"))
        others, pipe = (one[kept].reset_index(drop=True) for one in (line.others, line.other_pipe))
        return without_growth(others, pipe, self.horizon)

    @cached_property
    def assessment(self) -> Assessment:
        with model_faults(self._study):
            stage = f"Probabilities ({self._study.name})"
            evaluation = self._evaluate(stage, *self.growing, self.physics.settings)
            grown = forecast(self.line.features, *self.growing, self.horizon, self.others)
        return assessment_of(self.line.features, self.line.others, evaluation, grown)

    def settled(self, limits: Limits) -> Self:
        """The line once the joints in doubt are sampled further. Money has no part in that."""
        key = (limits.annual.tobytes(), limits.at_once, limits.repair_at_once, limits.sums)
        if key not in self._settled:
            evaluate = partial(self._evaluate, f"Joints near a limit ({self._study.name})")
            with model_faults(self._study):
                line = self._settle(limits, evaluate)
            line.limits, line._fresh = limits, {}
            self._settled[key] = line
        return self._settled[key]

    def _settle(self, limits: Limits, evaluate: Evaluator) -> Self:
        first, line = self.assessment, copy.copy(self)
        assert first.evaluation is not None and first.forecast is not None
        evaluation = settle_joints(first.evaluation, *self.growing, limits, evaluate)
        line.assessment = assessment_of(
            self.line.features, self.line.others, evaluation, first.forecast
        )
        return line

    def seedless_risk(self, joints: Mask) -> Floats:
        """These joints' probabilities of failing within the horizon, and 0 for the others.

        They come from fixed random numbers, whatever the seed and the method, so that joints of
        nearly equal risk always rank alike.
        """
        if joints.tobytes() not in self._risks:
            (defects, model), risks = self.growing, np.zeros(len(joints))
            settings = replace(self.physics.settings, seed=_FRESH_SEED, method="is", **_FOR_RANKS)
            chosen = defects[defects["joint"].isin(self.joints["joint"][joints])]
            with model_faults(self._study):
                found = self._evaluate(f"Ranking ({self._study.name})", chosen, model, settings)
            risks[joints] = found.probability("leak")[:, -1] + found.probability("burst")[:, -1]
            self._risks[joints.tobytes()] = np.minimum(risks, 1.0)
        return self._risks[joints.tobytes()]

    def draw_again(self, joints: Integers, annual: Floats) -> JointProbabilities:
        """These joints of a settled line, by fresh sampling until clear of these annual limits."""
        assert self.limits is not None
        if (key := joints.tobytes() + annual.tobytes()) not in self._fresh:
            settings = self.physics.settings
            method = "is" if settings.method == "form" else settings.method
            settings = replace(settings, seed=(settings.seed + _FRESH_SEED) % 2**63, method=method)
            limits = replace(self.limits, annual=annual[:, : len(self.joints)], at_once=1.0)
            evaluate = partial(self._evaluate, f"Recheck ({self._study.name})")
            chosen = np.isin(np.arange(len(self.joints)), joints)
            with model_faults(self._study):
                self._fresh[key] = self._draw(chosen, limits, settings, evaluate)
        return self._fresh[key]

    def _draw(
        self, joints: Mask, limits: Limits, settings: Settings, evaluate: Evaluator
    ) -> JointProbabilities:
        defects, model = self.growing
        chosen = limits.attached(defects)[defects["joint"].isin(self.joints["joint"][joints])]
        return evaluate(chosen, model, limits.settings(settings))


def _along_the_line(study: Study, features: pd.DataFrame) -> dict[str, str]:
    """The range of the pressure and of the diameter at the features, where they vary."""
    units = study.units
    columns = {
        "Pressure at the features": (features["pressure_mpa"] * units.per_mpa, units.pressure),
        "Diameter at the features": (features["diameter_mm"] * units.per_mm, units.size),
    }
    return {
        name: f"{values.min():,.5g} to {values.max():,.5g} {unit}"
        for name, (values, unit) in columns.items()
        if values.nunique() > 1
    }


@contextmanager
def model_faults(study: Study, otherwise: Key = ("variables",)) -> Iterator[None]:
    """Place the evaluator's errors in the study. They hold cause and remedy, but know no file."""
    try:
        yield
    except InputError:
        raise
    except ValueError as error:
        cause, remedy = cause_and_remedy(error)
        tables = {"correlation": "correlation", "FORM": "model", "formula": "model"}
        key = next(((table,) for word, table in tables.items() if word in cause), otherwise)
        raise study.error(key, cause, remedy or "Change it to fit.") from None


Source = GivenProbabilities | ModelledLine | NoLine
