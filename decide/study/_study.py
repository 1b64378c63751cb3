"""A study: checked inputs, from which a what-if is a changed copy."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypedDict, Unpack

from decide._errors import InputError
from decide._units import Units, parse_quantity
from decide.study._document import Document, Key, Source, read_document
from decide.study._fields import validate
from decide.study._imprecise import read_imprecise
from decide.study._schema import StudyFile
from decide.study._variables import default_variables
from reliability.variables import Box, Point

if TYPE_CHECKING:
    from decide.results import Check, Comparison, Result, Sweep

BASE = "base"


class Options(TypedDict, total=False):
    """How to compute, as :class:`Study` describes. None of it changes a result."""

    jobs: int
    cache: str | Path | bool
    scheduler: str | None
    progress: Callable[[str, int, int], None] | None


def load(path: str | Path) -> Study:
    """Read a study file and check its keys, with those of its scenarios.

    Raises
    ------
    InputError
        With the file, the key, the cause and the remedy.
    """
    study = _checked(BASE, read_document(Path(path)))
    _ = study.scenarios
    for sweep in study.inputs.sweep:
        for value in sweep.values:
            study.with_value(sweep.key, value)
    return study


def _checked(name: str, document: Document) -> Study:
    tables = read_imprecise(document)
    whole = Box.of(tables)
    inputs = validate(StudyFile, replace(document, tables=whole.at(whole.middle)))
    for point in whole.ends() if whole.parts else ():
        validate(StudyFile, replace(document, tables=whole.at(point)))
    return Study(name, inputs, document, Box.of(tables, inputs.imprecise.level))


@dataclass(frozen=True, eq=False)
class Study:
    """The inputs of a study. :func:`load` makes one.

    The methods that compute take these options:

    jobs
        Workers; by default one for each core.
    cache
        A folder for finished joints; True for the user's own, False for none.
    scheduler
        The address of a Dask scheduler, whose workers then compute the joints.
    progress
        Called with a stage's name, the work done and the work to do.
    """

    name: str
    #: With each imprecise input at its middle.
    inputs: StudyFile = field(repr=False)
    document: Document = field(repr=False)
    box: Box = field(repr=False)

    @property
    def path(self) -> Path:
        """Of the study file that was loaded."""
        return self.document.files[-1]

    @property
    def files(self) -> list[Path]:
        """Every file that the study reads."""
        repair = self.inputs.repair
        unread = ("listing", "file") if repair and repair.probabilities else ()
        names = [
            name for key, name in self.document.leaves() if key[-1] == "file" and key != unread
        ]
        files = [*self.document.files, *map(Path, filter(None, names))]
        folder = self.document.source(("repair", "rules")).file.parent
        terms = [repair, *repair.stretch, *repair.joint] if repair else []
        return files + [folder / term.rules for term in terms if term.rules.endswith(".toml")]

    @property
    def title(self) -> str:
        """As given, or else the name of the file."""
        return self.inputs.title or self.path.stem

    @property
    def units(self) -> Units:
        """The units in which the study writes its pipe, for showing results."""
        pipe = self.inputs.pipe
        diameter, pressure, wall = map(pipe.example, ("diameter", "pressure", "wall"))
        if pressure is None and wall and wall.unit == (inch := parse_quantity("1 in")).unit:
            # The listing gives the pressures, and a wall in inches goes with psi.
            diameter, pressure = diameter or inch, parse_quantity("1 psi")
        return Units.following(diameter or wall, pressure, self.inputs.currency)

    @cached_property
    def scenarios(self) -> tuple[Study, ...]:
        """The what-ifs that the file's ``[[scenario]]`` tables describe."""
        studies: dict[str, Study] = {}
        for number, table in enumerate(self.inputs.scenario):
            changes, key = dict(table), ("scenario", number, "name")
            name = changes.pop("name", None)
            if not isinstance(name, str) or name.strip() in ("", BASE, *studies):
                cause = "There is no name" if name is None else f"The name {name!r} cannot be used"
                raise self.error(
                    key, cause, f"Give each scenario its own name, other than '{BASE}'."
                )
            source = Source(self.document.source(key).file, name.strip())
            studies[source.scenario] = self._changed(changes, source)
        return tuple(studies.values())

    def vary(self, name: str, **changes: Any) -> Study:
        """A what-if: a copy with these tables merged in, as a ``[[scenario]]`` would.

        ``study.vary("Budget cut", repair={"budget": 1e6})``. A value of None removes a key.
        Paths are relative to the study file.
        """
        return self._changed(changes, Source(self.path, name))

    def check(self) -> Check:
        """Read everything, compute no probability, and say what was understood."""
        from decide._runner import Runner

        return Runner().check(self)

    def assess(self, **options: Unpack[Options]) -> Result:
        """The features and their joints' failure probabilities."""
        from decide._runner import Runner

        return Runner(**options).assess(self)

    def solve(self, **options: Unpack[Options]) -> Result:
        """Assess, then answer every question in the study. See ``Result.feasible``."""
        from decide._runner import Runner

        return Runner(**options).solve(self)

    def solve_scenarios(self, **options: Unpack[Options]) -> Comparison:
        """Solve the study, its scenarios and its sweeps, sharing what they have in common."""
        from decide._runner import Runner

        return Runner(**options).solve_file(self)

    def sweep(self, key: str, values: Iterable[Any], **options: Unpack[Options]) -> Sweep:
        """Solve for each value of one key: ``study.sweep("repair.budget", [1e6, 2e6])``."""
        from decide._runner import Runner

        return Runner(**options).sweep(self, key, list(values))

    def with_value(self, key: str, value: Any) -> Study:
        """A what-if with one dotted key changed, which may lie within a variable."""
        parts, changes = key.split("."), value
        for depth in reversed(range(len(parts))):
            changes = {parts[depth]: changes}
            if parts[0] == "variables" and depth == 2:
                default = default_variables(self.inputs.model.burst.name).get(parts[1], [{}])[0]
                written = self.document.tables.get("variables", {}).get(parts[1], default)
                changes = (written if isinstance(written, dict) else {"dist": "fixed"}) | changes
        return self._changed(changes, Source(self.path, f"{key} = {value}"))

    def at(self, point: Point) -> Study:
        """The precise study at a point of its box: a share from 0 to 1 for each imprecise input."""
        document = replace(self.document, tables=self.box.at(point))
        box = Box(document.tables)
        return replace(self, inputs=validate(StudyFile, document), document=document, box=box)

    @cached_property
    def middle(self) -> Study:
        """The precise study with each imprecise input at its middle."""
        return self.at(self.box.middle) if self.box.parts else self

    def keeping(self, wanted: Callable[[Key], bool], level: float | None = None) -> Study:
        """With only these inputs imprecise, and perhaps with another cut of the fuzzy ones."""
        box = self.box if level is None else Box.of(self.box.inputs, level)
        return replace(self, box=box.keeping([key for key in box.parts if wanted(key)]))

    def error(self, key: Key, cause: str, remedy: str) -> InputError:
        """An error placed at one of the study's keys."""
        return self.document.error(key, cause, remedy)

    def _changed(self, changes: dict[str, Any], source: Source) -> Study:
        if "scenario" in changes or "extends" in changes:
            place = f"scenario '{source.scenario}'"
            cause = "A scenario cannot have scenarios or extend a file"
            raise InputError(source.file, place, cause, "Put that in a study file of its own.")
        document = self.document.changed(changes | {"scenario": None, "sweep": None}, source)
        if self.inputs.variables is None and "variables" in changes:
            # A what-if on one variable must not take away the scatter of all the others.
            document = document.changed({"model": {"default_variables": True}}, source)
        return _checked(source.scenario, document)
