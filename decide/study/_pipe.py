"""The pipe at each anomaly: from ``[pipe]``, from its sections, and from the listing."""

from collections.abc import Iterator
from itertools import pairwise, product
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from decide._grades import GRADES, grade_of
from decide._units import Quantity
from decide.listing import Listing
from decide.study._document import Key, written_key
from decide.study._hydraulics import liquid_pressure
from decide.study._pipe_schema import LISTING, HydraulicProfile, PipeStretch, PipeTerms
from decide.study._study import Study
from decide.tables import describe_rows
from reliability._arrays import Floats
from reliability.methods import Mask

#: Yield strengths within this share of each other are the same grade, rounded differently.
_SAME_GRADE = 0.02
#: The column of a listing's anomalies that holds each key of ``[pipe]``.
_COLUMNS = {
    "diameter": "diameter_mm",
    "pressure": "pressure_mpa",
    "wall": "wall_mm",
    "smys": "smys_mpa",
}
#: Sections may overlap unless they give keys of the same group.
_GROUPS = (("diameter",), ("wall",), ("pressure",), ("design_factor",), ("grade", "smys", "smts"))
#: By key, the share by which the listing may differ from the study, and what it means if it does.
_DISAGREEMENTS = {
    "pressure": (0.005, "is below the listed one, so the risk may be understated"),
    "diameter": (0.02, "is used, although the listing gives another"),
    "wall": (0.02, "is not used, as the listing gives another"),
}
_EXAMPLES = {"diameter": "24 in", "pressure": "7 MPa", "wall": "8.7 mm"}


def pipe_quantity(study: Study, name: str) -> Quantity:
    """A key of ``[pipe]`` that must have one value."""
    given = getattr(study.inputs.pipe, name)
    if isinstance(given, Quantity):
        return given
    if given is None:
        raise _unknown(study, name)
    cause = f"This needs one {name} for pipe that is not in the listing, but it varies"
    remedy = (
        f'Give one here, like {name} = "{_EXAMPLES[name]}", and the varying one in a '
        "[[pipe.section]] that covers the line."
    )
    raise study.error(("pipe", name), cause, remedy)


def _unknown(study: Study, name: str, where: str = "") -> Exception:
    remedy = f'Add it under [pipe], like {name} = "{_EXAMPLES[name]}".'
    return study.error(("pipe", name), f"The pipe's {name} is not known{where}", remedy)


def check_sections(study: Study, listing: Listing) -> list[str]:
    """Refuse sections that contradict each other, and ``"listing"`` where it has no such column."""
    pipe, warnings = study.inputs.pipe, []
    distances = pd.concat([listing.features["distance_m"], listing.other_anomalies["distance_m"]])
    if pipe.section and listing.features["distance_m"].isna().any():
        remedy = "Give each defect its distance."
        raise study.error(("pipe", "section"), "Sections need the defects' distances", remedy)
    for number, part in enumerate(pipe.section):
        if part.start.value >= part.end.value:
            cause = "The section does not end after it starts"
            raise study.error(("pipe", "section", number), cause, "Swap from and to.")
        if not _inside(part, distances.to_numpy(float)).any():
            warnings.append(f"No anomaly lies in section {number + 1} of [pipe]. Check its units.")
    for names in _GROUPS:
        giving = [
            (part.start.value, number)
            for number, part in enumerate(pipe.section)
            if any(getattr(part, name) for name in names)
        ]
        for (_, one), (start, two) in pairwise(sorted(giving)):
            if start < pipe.section[one].end.value - 1e-3:
                cause = f"It overlaps section {one + 1}, and both give the {names[0]}"
                remedy = "Let one end where the other starts."
                raise study.error(("pipe", "section", two), cause, remedy)
    for (key, terms), name in product(_parts(study), ("diameter", "pressure")):
        if getattr(terms, name) == LISTING and _COLUMNS[name] not in listing.features:
            remedy = (
                f'Give a value, or name the column with [listing] columns = {{ {name} = "..." }}.'
            )
            raise study.error((*key, name), f"No column of the {name} was read", remedy)
    return warnings


def _parts(study: Study) -> Iterator[tuple[Key, PipeTerms]]:
    yield ("pipe",), study.inputs.pipe
    for number, part in enumerate(study.inputs.pipe.section):
        yield ("pipe", "section", number), part


def _inside(part: PipeTerms, distances: Floats) -> Mask:
    if not isinstance(part, PipeStretch):
        return np.ones(len(distances), bool)
    return np.asarray((distances >= part.start.value / 1000) & (distances < part.end.value / 1000))


class Strengths(NamedTuple):
    """SMYS and SMTS in MPa, NaN where unknown."""

    smys: Floats
    smts: Floats
    #: Where the listing's SMYS is not the study's, and where the SMTS is the nearest grade's.
    other: Mask
    by_grade: Mask


def strengths_at(study: Study, distances: Floats, listed: Floats) -> Strengths:
    """At distances in m. A ``listed`` SMYS wins, and NaN stands for none."""
    smys, smts = np.full((2, len(distances)), np.nan)
    stated = np.zeros(len(smys), bool)
    for key, part in _parts(study):
        if not (part.grade or part.smys or part.smts):
            continue
        rows = _inside(part, distances)
        if part.grade:
            smys[rows], smts[rows] = GRADES[part.grade]
        elif part.smys and isinstance(part, PipeStretch):  # the line's SMTS is other steel's
            smts[rows] = GRADES[grade_of(part.smys.value)][1]
        for values, given in ((smys, part.smys), (smts, part.smts)):
            values[rows] = given.value if given else values[rows]
        stated[rows] = bool(part.smts)
        if (smts[rows] < smys[rows]).any():
            cause, remedy = "SMTS is below SMYS", "Check both, and the grade."
            raise study.error((*key, "smts"), cause, remedy)
    yields = np.where(np.isnan(listed), smys, listed)
    other = np.abs(yields / smys - 1) > _SAME_GRADE
    by_grade = (other | (np.isnan(smys) & ~np.isnan(listed))) & ~stated
    for value in np.unique(yields[by_grade]):
        smts[by_grade & (yields == value)] = GRADES[grade_of(value)][1]
    return Strengths(yields, smts, other, by_grade)


class PipeAt:
    """The pipe at some of a listing's anomalies. A section holds from its start, up to its end.

    Where a value is not known, it is an error if the anomalies are ``assessed``. Otherwise the
    line's highest stands in, which errs towards a dig.
    """

    def __init__(
        self, study: Study, listing: Listing, anomalies: pd.DataFrame, assessed: bool = True
    ) -> None:
        self._study, self._listing, self._anomalies = study, listing, anomalies
        self._assessed = assessed
        self._distances = anomalies["distance_m"].to_numpy(float)
        self.warnings: list[str] = []

    def diameter(self) -> Floats:
        """In mm."""
        return self._known("diameter", self._values("diameter", self._distances))

    def pressure(self) -> Floats:
        """In MPa. An anomaly that reaches into another section takes the higher."""
        values = self._values("pressure", self._distances)
        if self._study.inputs.pipe.section:
            ends = self._distances + self._anomalies["length_mm"].fillna(0).to_numpy(float) / 1000
            for _, part, rows in self._governing("pressure", ends):
                if isinstance(part.pressure, Quantity):
                    values[rows] = np.maximum(values[rows], part.pressure.value)
        return self._known("pressure", values)

    def design_factor(self) -> Floats:
        return self._values("design_factor", self._distances)

    def strengths(self) -> Strengths:
        return strengths_at(self._study, self._distances, self._listed("smys"))

    def disagreements(self) -> list[str]:
        """Warnings, with their rows, where the study gives another value than the listing."""
        warnings, units = [], self._study.units
        for name, (tolerance, fault) in _DISAGREEMENTS.items():
            if np.isnan(listed := self._listed(name)).all():
                continue
            excess = listed / self._values(name, self._distances) - 1
            differs = (excess if name == "pressure" else np.abs(excess)) > tolerance
            factor, unit = (
                (units.per_mpa, units.pressure)
                if name == "pressure"
                else (units.per_mm, units.size)
            )
            for key, part, rows in self._governing(name, self._distances):
                # The line's wall is only meant to fill the listing's gaps.
                if not (odd := rows & differs).any() or (name == "wall" and len(key) == 1):
                    continue
                ends = dict.fromkeys(f"{f(listed[odd]) * factor:,.5g}" for f in (np.min, np.max))
                remedy = f' To use each row\'s own, set {name} = "{LISTING}".' * (name != "wall")
                place, listing = written_key((*key, name)), f"{' to '.join(ends)} {unit}"
                warnings.append(
                    f"The study's {name}, {_words(getattr(part, name))} in {place}, {fault}. "
                    f"The listing has {listing} in {self._rows_named(odd)}.{remedy}"
                )
        return warnings

    def _rows_named(self, rows: Mask) -> str:
        return describe_rows(np.sort(self._anomalies["row"].to_numpy()[rows]))

    def _listed(self, name: str) -> Floats:
        return np.array(self._anomalies.get(_COLUMNS[name], self._distances * np.nan), float)

    def _governing(self, name: str, distances: Floats) -> Iterator[tuple[Key, PipeTerms, Mask]]:
        """Each table that gives a key, with the anomalies for which it has the last word."""
        left = np.ones(len(distances), bool)
        for key, part in reversed(list(_parts(self._study))):
            if getattr(part, name) is not None:
                rows = left & _inside(part, distances)
                left &= ~rows
                yield key, part, rows

    def _values(self, name: str, distances: Floats) -> Floats:
        values = np.full(len(distances), np.nan)
        for key, part, rows in self._governing(name, distances):
            given = getattr(part, name)
            if isinstance(given, HydraulicProfile):
                rows = rows & ~np.isnan(distances)
                values[rows] = self._liquid((*key, name), part, distances[rows])
            elif given == LISTING:
                values[rows] = self._listed(name)[rows]
                if self._assessed and (blank := rows & np.isnan(values)).any():
                    cause = f"The listing has no usable {name} in {self._rows_named(blank)}"
                    remedy = "Fill it in, or give it in a [[pipe.section]] for that part."
                    raise self._study.error((*key, name), cause, remedy)
            else:
                values[rows] = getattr(given, "value", given)
        return values

    def _liquid(self, key: Key, part: PipeTerms, distances: Floats) -> Floats:
        route = self._listing.profile
        ends = route["distance_m"].min(), route["distance_m"].max()
        if isinstance(part, PipeStretch):
            ends = part.start.value / 1000, part.end.value / 1000
        study, warnings = self._study, self.warnings
        return liquid_pressure(study, key, part.pressure, route, ends, distances, warnings)

    def _known(self, name: str, values: Floats) -> Floats:
        unknown = np.isnan(values)
        if not any(getattr(part, name) for _, part in _parts(self._study)):
            raise _unknown(self._study, name)
        if not unknown.any():
            return values
        if not self._assessed:
            corrosion = PipeAt(self._study, self._listing, self._listing.features)
            every = np.append(corrosion._values(name, corrosion._distances), values[~unknown])
            if len(every):
                return np.where(unknown, every.max(), values)
        raise _unknown(self._study, name, f" in {self._rows_named(unknown)}")


def _words(given: Any) -> str:
    if isinstance(given, HydraulicProfile):
        return "the hydraulic profile"
    return f"{given.number:g} {given.unit_text}"
