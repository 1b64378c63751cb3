"""From a study to its result: listing, joints, probability curves, problem, front."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeVar

import pandas as pd

from decide._bounded_line import BoundedLine, described, shapes_the_line
from decide._cluster import on_cluster
from decide._sources import GivenProbabilities, ModelledLine, NoLine, Recall, Source
from decide.listing import Listing
from decide.questions import QUESTIONS, Question, RepairQuestion, Work
from decide.results import Check, Comparison, Result, Sweep
from decide.study import Study
from decide.study._features import read_features
from reliability import Cache, CorrosionModel, JointProbabilities, Settings, evaluate_joints
from reliability._doubts import already_checked

if TYPE_CHECKING:
    from decide.learning import History

Value = TypeVar("Value")

#: The tables on which probabilities depend.
_PHYSICS = ("listing", "defect", "pipe", "model", "variables", "correlation", "reliability")
_HISTORY = ("listing", "earlier", "learn")
_ONLY_A_PRIOR = (
    "With [[earlier]] runs, depth_rate only sets the prior of the rates that are learned. Cases "
    "that differ in it do not show what faster or slower growth would do."
)


def _asked(study: Study) -> list[type[Question]]:
    """Each in its bounded form if an imprecise input bears on it."""
    return [
        bounded if any(bounded.depends_on(study, key) for key in study.box.parts) else precise
        for name, (precise, bounded) in QUESTIONS.items()
        if getattr(study.inputs, name) is not None
    ]


def _assessed(study: Study, check: Check, source: Source) -> Result:
    learned = source.learned if isinstance(source, ModelledLine) else None
    return Result(study, check, source.assessment, learned=learned)


def _warned(result: Result, warning: str) -> Result:
    return replace(result, check=replace(result.check, warnings=(warning, *result.check.warnings)))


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
        check = self._source(study).check
        for question in self._questions(study):
            assumptions = {**check.assumptions, **question.assumptions}
            warnings = tuple(dict.fromkeys(check.warnings + question.warnings))
            check = replace(check, assumptions=assumptions, warnings=warnings)
        return described(check, study)

    def assess(self, study: Study) -> Result:
        source = self._source(study)
        if isinstance(source, NoLine):
            cause = "The study has no defects to assess"
            raise study.error(("listing",), cause, "Run or solve it, or add a [listing].")
        return _assessed(study, described(source.check, study), source)

    @already_checked()
    def solve(self, study: Study) -> Result:
        result = _assessed(study, self.check(study), self._source(study))
        for question in self._questions(study):
            result = question.answer(result, Work(self._jobs, self._evaluate, self._progress))
        if result.learned and result.repairs:
            from decide.learning import with_changes

            (ask,) = (ask for ask in _asked(study) if issubclass(ask, RepairQuestion))
            assumed = ask(study, self._source(study, learning=False)).recommended_plan()
            learned = with_changes(result.learned, result.repairs, assumed)
            return replace(result, learned=learned)
        return result

    def solve_all(self, studies: Sequence[Study]) -> tuple[Result, ...]:
        for study in studies:  # so that a slip in the last does not cost the work on the first
            self.check(study)
        results = tuple(map(self.solve, studies))
        if len({one.learned.assumed_rate for one in results if one.learned}) > 1:
            return tuple(_warned(one, _ONLY_A_PRIOR) for one in results)
        return results

    def sweep(self, study: Study, key: str, values: Sequence[Any]) -> Sweep:
        return Sweep(key, tuple(values), self.solve_all([study.with_value(key, v) for v in values]))

    def solve_file(self, study: Study) -> Comparison:
        """The study with its scenarios and sweeps."""
        results = self.solve_all([study, *study.scenarios])
        sweeps = (self.sweep(study, sweep.key, sweep.values) for sweep in study.inputs.sweep)
        return Comparison(results, tuple(sweeps))

    # A study makes these checks itself, so as to name the file, the key and the row.
    @already_checked()
    def _once(self, key: object, compute: Callable[[], Value]) -> Value:
        if key not in self._done:
            self._done[key] = compute()
        value: Value = self._done[key]
        return value

    def _source(self, study: Study, learning: bool = True) -> Source:
        inputs = study.inputs
        given = inputs.repair.probabilities if inputs.repair else None
        asked = _asked(study)
        needed = not asked or any(question.needs_line for question in asked)
        if not (needed or inputs.listing or inputs.defect):
            return NoLine(inputs.reliability.horizon)

        def read() -> Source:
            if given:
                return GivenProbabilities(study.middle, given)
            recall: Recall = self._history if learning else lambda *_: None
            if any(map(shapes_the_line, study.box.parts)):
                return BoundedLine(study, self._features, self._evaluate, recall)
            return ModelledLine(study.middle, self._features, self._evaluate, recall)

        tables = map(study.document.tables.get, _PHYSICS + _HISTORY if learning else _PHYSICS)
        return self._once(repr([given, inputs.imprecise.level, *tables]), read)

    def _history(self, study: Study, model: CorrosionModel) -> "History | None":
        inputs, tables = study.inputs, study.document.tables
        if not (inputs.earlier or inputs.learn):
            return None
        from decide.learning import History

        assumed = [model.variables.get("depth"), model.variables["depth_rate"], model.growth]
        walls = inputs.pipe.wall, inputs.pipe.walls
        key = repr([*map(tables.get, _HISTORY), walls, inputs.reliability.seed, assumed])
        progress = partial(self._progress, f"Growth ({study.name})")
        return self._once(key, lambda: History(study, model, self._jobs, progress))

    def _features(self, study: Study) -> Listing:
        inputs = study.inputs
        key = repr([inputs.listing, inputs.defect, inputs.pipe.wall, inputs.pipe.walls])
        return self._once(key, lambda: read_features(study))

    def _questions(self, study: Study) -> list[Question]:
        return self._once(study, lambda: [ask(study, self._source(study)) for ask in _asked(study)])

    @already_checked()
    def _evaluate(
        self, stage: str, defects: pd.DataFrame, model: CorrosionModel, settings: Settings
    ) -> JointProbabilities:
        with on_cluster(self._scheduler):
            progress = partial(self._progress, stage)
            return evaluate_joints(
                defects, model, settings, jobs=self._jobs, cache=self._cache, progress=progress
            )
