"""From a study to its result: listing, joints, probability curves, problem, front."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import Any, TypeVar

import numpy as np
import pandas as pd

from decide._cluster import on_cluster
from decide._errors import InputError
from decide.results import Assessment, Check, Comparison, Result
from decide.results._assessment import assessment_of
from decide.study import Study
from decide.study._given_probabilities import read_probabilities
from decide.study._line import build_line, read_features
from decide.study._physics import build_physics
from decide.study._repair_model import repair_terms
from reliability import Cache, evaluate_joints
from reliability.evaluator import check_joints

Value = TypeVar("Value")

#: The tables on which probabilities depend.
_PHYSICS = ("listing", "defect", "pipe", "model", "variables", "correlation", "reliability")
_FEATURES = ["joint", "distance_m", "depth_pct", "length_mm", "wall_mm", "burst_mpa", "immediate"]


@dataclass(frozen=True)
class _Prepared:
    """Checked inputs, and the computation that gives their probabilities."""

    check: Check
    horizon: int
    assess: Callable[[], Assessment]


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
        self._scheduler = scheduler
        self._jobs, self._progress = (
            -1 if scheduler else jobs,
            progress or (lambda stage, done, total: None),
        )
        self._cache = Cache() if cache is True else Cache(Path(cache)) if cache else None
        self._done: dict[str, Any] = {}

    def check(self, study: Study) -> Check:
        prepared = self._prepare(study)
        if study.inputs.repair is None:
            return prepared.check
        _, assumptions, warnings = repair_terms(study, study.inputs.repair, prepared.horizon)
        return replace(
            prepared.check,
            assumptions={**prepared.check.assumptions, **assumptions},
            warnings=(*prepared.check.warnings, *warnings),
        )

    def assess(self, study: Study) -> Result:
        prepared = self._prepare(study)
        return Result(study, prepared.check, self._once(str(id(prepared)), prepared.assess))

    def solve(self, study: Study) -> Result:
        check = self.check(study)
        result = replace(self.assess(study), check=check)
        if (section := study.inputs.repair) is None:
            return result
        # Imported here because pymoo is slow to load, and assessing does not need it.
        from decide.results._repairs import Repairs
        from problems import NoFeasiblePlan, RepairModel, solve_repairs

        assessment, settings = result.assessment, study.inputs.reliability
        at_once = assessment.joints["immediate"] & (section.immediate == "repair")
        model = RepairModel(
            assessment.curve("annual_leak")[:, 1:],
            assessment.curve("annual_burst")[:, 1:],
            deadline=np.where(at_once, 0, assessment.horizon),
            **repair_terms(study, section, assessment.horizon)[0],
        )
        try:
            front = solve_repairs(
                model,
                plans=section.plans,
                solver=section.solver,
                generations=section.generations,
                seed=settings.seed,
                floor=settings.floor if assessment.evaluation else 1e-20,
                progress=partial(self._progress, f"Repair plans ({study.name})"),
            )
        except NoFeasiblePlan as infeasible:
            return replace(result, infeasible=infeasible)
        limited = min(section.max_leak, section.max_burst) < 1
        rule: Any = section.recommend or ("cheapest" if limited else "knee")
        return replace(result, repairs=Repairs(front, assessment, rule, study.units))

    def solve_all(self, studies: Sequence[Study]) -> Comparison:
        for study in studies:  # so that a slip in the last does not cost the work on the first
            self.check(study)
        return Comparison(tuple(map(self.solve, studies)))

    def _once(self, key: str, compute: Callable[[], Value]) -> Value:
        if key not in self._done:
            self._done[key] = compute()
        value: Value = self._done[key]
        return value

    def _prepare(self, study: Study) -> _Prepared:
        tables, repair = study.document.tables, study.inputs.repair
        file = repair.probabilities if repair else None
        key = repr([file, study.on_defaults, *(tables.get(name) for name in _PHYSICS)])
        return self._once(key, lambda: _given(study, file) if file else self._modelled(study))

    def _modelled(self, study: Study) -> _Prepared:
        inputs, physics = study.inputs, build_physics(study)
        source = repr([inputs.listing, inputs.defect, inputs.pipe.wall])
        line = build_line(study, self._once(source, lambda: read_features(study)), physics.model)
        with _model_faults(study):
            check_joints(line.defects, physics.model, physics.settings)

        def assess() -> Assessment:
            with on_cluster(self._scheduler), _model_faults(study):
                evaluation = evaluate_joints(
                    line.defects,
                    physics.model,
                    physics.settings,
                    jobs=self._jobs,
                    cache=self._cache,
                    progress=partial(self._progress, f"Probabilities ({study.name})"),
                )
            return assessment_of(line.features, evaluation)

        assumptions = physics.assumptions
        if listing := inputs.listing:
            assumptions = {
                "Listing": ", ".join(filter(None, [Path(listing.file).name, listing.sheet])),
                **({"Inspection date": listing.date.isoformat()} if listing.date else {}),
                "Features under a sleeve or wrap": {"drop": "set aside", "keep": "assessed"}[
                    listing.repaired
                ],
                "Clustering": listing.cluster,
            } | assumptions
        counts = len(line.features), line.features["joint"].nunique()
        warnings = physics.warnings + line.warnings
        check = Check(*counts, line.columns, line.set_aside, assumptions, warnings)
        return _Prepared(check, physics.settings.horizon, assess)


def _given(study: Study, file: str) -> _Prepared:
    probabilities, warnings = read_probabilities(study, file)
    horizon = int(probabilities["year"].max())
    if study.inputs.listing or study.inputs.defect:
        warnings += ("The defects are not read, because [repair] probabilities takes their place.",)
    assumptions = {"Probabilities": f"given in {Path(file).name}", "Horizon": f"{horizon} years"}
    check = Check(0, len(probabilities) // (horizon + 1), {}, {}, assumptions, warnings)
    features = pd.DataFrame(columns=_FEATURES, dtype=float)
    return _Prepared(check, horizon, lambda: Assessment(features, probabilities, horizon, None))


@contextmanager
def _model_faults(study: Study) -> Iterator[None]:
    """The evaluator's messages hold cause and remedy, but know of no file."""
    try:
        yield
    except InputError:
        raise
    except ValueError as error:
        cause, _, remedy = str(error).partition(". ")
        table = (
            "correlation" if "correlation" in cause else "model" if "FORM" in cause else "variables"
        )
        raise study.error((table,), cause, remedy or "Change it to fit.") from None
