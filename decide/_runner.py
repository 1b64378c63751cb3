"""From a study to its result: listing, joints, probability curves, problem, front."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any, TypeVar

import pandas as pd

from decide._cluster import on_cluster
from decide._sources import GivenProbabilities, ModelledLine, Source
from decide.results import Check, Comparison, Result, Sweep
from decide.study import Study
from decide.study._line import read_features
from decide.study._repair_model import RepairTerms, repair_terms
from reliability import Cache, CorrosionModel, JointProbabilities, Settings, evaluate_joints

Value = TypeVar("Value")

#: The tables on which probabilities depend.
_PHYSICS = ("listing", "defect", "pipe", "model", "variables", "correlation", "reliability")


class Runner:
    """Computes studies. It remembers each step, so that scenarios share what they can."""

    def __init__(
        self,
        *,
        jobs: int = -1,
        cache: str | Path | bool = True,
        scheduler: str | None = None,
        progress: Callable[[str, int, int], None] | None = None,
    ) -> None:
        self._jobs, self._scheduler = -1 if scheduler else jobs, scheduler
        self._progress = progress or (lambda stage, done, total: None)
        self._cache = Cache() if cache is True else Cache(Path(cache)) if cache else None
        self._done: dict[object, Any] = {}

    def check(self, study: Study) -> Check:
        check, terms = self._source(study).check, self._terms(study)
        if terms is None:
            return check
        assumptions = {**check.assumptions, **terms.assumptions}
        return replace(check, assumptions=assumptions, warnings=check.warnings + terms.warnings)

    def assess(self, study: Study) -> Result:
        source = self._source(study)
        return Result(study, source.check, source.assessment)

    def solve(self, study: Study) -> Result:
        check, source, terms = self.check(study), self._source(study), self._terms(study)
        result = Result(study, check, source.assessment)
        if study.inputs.repair is None or terms is None:
            return result
        # Imported here because pymoo is slow to load, and assessing does not need it.
        from decide._planning import plan_repairs
        from problems import NoFeasiblePlan

        progress = partial(self._progress, f"Repair plans ({study.name})")
        try:
            return replace(
                result, repairs=plan_repairs(study, study.inputs.repair, source, terms, progress)
            )
        except NoFeasiblePlan as infeasible:
            return replace(result, infeasible=infeasible)

    def solve_all(self, studies: Sequence[Study]) -> tuple[Result, ...]:
        for study in studies:  # so that a slip in the last does not cost the work on the first
            self.check(study)
        return tuple(map(self.solve, studies))

    def sweep(self, study: Study, key: str, values: Sequence[Any]) -> Sweep:
        return Sweep(key, tuple(values), self.solve_all([study.with_value(key, v) for v in values]))

    def solve_file(self, study: Study) -> Comparison:
        """The study with its scenarios and sweeps."""
        results = self.solve_all([study, *study.scenarios])
        sweeps = (self.sweep(study, sweep.key, sweep.values) for sweep in study.inputs.sweep)
        return Comparison(results, tuple(sweeps))

    def _once(self, key: object, compute: Callable[[], Value]) -> Value:
        if key not in self._done:
            self._done[key] = compute()
        value: Value = self._done[key]
        return value

    def _source(self, study: Study) -> Source:
        inputs = study.inputs
        file = inputs.repair.probabilities if inputs.repair else None

        def read() -> Source:
            if file:
                return GivenProbabilities(study, file)
            features = repr([inputs.listing, inputs.defect, inputs.pipe.wall])
            return ModelledLine(
                study, self._once(features, lambda: read_features(study)), self._evaluate
            )

        on_defaults = study.on_defaults or inputs.variables is None
        tables = (study.document.tables.get(name) for name in _PHYSICS)
        return self._once(repr([file, on_defaults, *tables]), read)

    def _terms(self, study: Study) -> RepairTerms | None:
        if (section := study.inputs.repair) is None:
            return None
        source = self._source(study)
        return self._once(
            study, lambda: repair_terms(study, section, source.joints, source.horizon)
        )

    def _evaluate(
        self, stage: str, defects: pd.DataFrame, model: CorrosionModel, settings: Settings
    ) -> JointProbabilities:
        with on_cluster(self._scheduler):
            progress = partial(self._progress, stage)
            return evaluate_joints(
                defects, model, settings, jobs=self._jobs, cache=self._cache, progress=progress
            )
