"""A segment's life as a study gives it: a distribution, a table, a file or the corrosion model."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np

from decide._errors import InputError
from decide._toml import toml_value
from decide.study._corroding import CorrodingSegment, corroding_segment
from decide.study._document import Key
from decide.study._given_probabilities import required_header
from decide.study._line import existing_file
from decide.study._preventive_schema import LifeSection
from decide.study._study import Study
from decide.tables import read_table
from reliability import Distribution, Exponential, Life, LifeTable, Truncated, Uniform, Weibull
from reliability.variables import FAMILIES, Shifted

#: By the key that marks each form, the others that it takes.
_FORMS = {
    "dist": ("mean", "sd", "cov", "scale", "shape", "low", "high", "shift"),
    "ages": ("reliability",),
    "file": ("sheet",),
    "new_defects": ("failure", "wall", "pressure", "depth_rate"),
}
_COLUMNS = ("age", "reliability")
_YEARS = ("", "a", "y", "yr", "yrs", "year", "years")


@dataclass(frozen=True)
class StatedLife:
    """A life, checked and put in words. That of a corroding segment is yet to be computed."""

    life: Life | CorrodingSegment
    words: str
    warnings: tuple[str, ...] = ()
    assumptions: dict[str, str] = field(default_factory=dict)


def read_life(study: Study, key: Key, section: LifeSection) -> StatedLife:
    """The life at a key of the study. Raises InputError."""
    given, written = section.model_fields_set, _written(study, key)
    form = next((name for name in _FORMS if name in given), None)
    if form is None:
        remedy = "Give a dist, or ages and reliability, or a file, or new_defects."
        raise study.error(key, "This is no life", remedy)
    if stray := sorted(given - {form, *_FORMS[form]}):
        cause = f"A life with '{form}' takes no '{stray[0]}'"
        raise study.error((*key, stray[0]), cause, "Remove one of the two.")
    if form == "new_defects":
        segment = corroding_segment(study, key, section)
        words = f"the corrosion model, with {written}"
        return StatedLife(segment, words, segment.warnings, segment.assumptions)
    try:
        if form == "dist":
            return _from_age_zero(_distribution(section), written)
        if form == "file":
            return _from_file(study, key, section)
        table = LifeTable(section.ages, section.reliability or ())
        table.survival(study.inputs.reliability.horizon)
        return StatedLife(table, f"{written}, joined by straight lines")
    except InputError:
        raise
    except ValueError as error:
        cause, _, remedy = str(error).partition(". ")
        if not remedy:
            cause, remedy = "Its keys do not describe one distribution", cause
        raise study.error(key, cause, remedy) from None


def _written(study: Study, key: Key) -> str:
    table: Any = study.document.tables
    for part in key:
        table = table[part]
    return toml_value(table)


def _distribution(section: LifeSection) -> Distribution:
    given = {name: getattr(section, name) for name in section.model_fields_set - {"dist", "shift"}}
    shift, family = section.shift or 0.0, FAMILIES.get(section.dist or "", Exponential)
    ways = [["mean"]] if family is Exponential else [["mean", "cov"], ["mean", "sd"]]
    ways += [["scale", "shape"]] * (family is Weibull) + [["low", "high"]] * (family is Uniform)
    if set(given) not in map(set, ways):
        wanted = ", or ".join(" and ".join(way) for way in ways)
        raise ValueError(f"Give {section.dist} its {wanted}.")
    if "mean" in given:
        if given["mean"] <= shift:
            raise ValueError(f"Give a mean above {shift:g} years.")
        if "cov" in given:
            given["sd"] = given.pop("cov") * given["mean"]
        given["mean"] -= shift
    return Shifted(family(**given), shift) if shift else family(**given)


def _from_age_zero(life: Distribution, written: str) -> StatedLife:
    if not (stillborn := float(life.cdf(0))) > 1e-15:
        return StatedLife(life, written)
    warning = (
        f"The life {written} is negative with a chance of {100 * stillborn:.2g} %. It is cut off "
        "at age 0, which makes it longer. A weibull or lognormal life needs no cut."
    )
    warnings = (warning,) * (stillborn > 1e-4)
    return StatedLife(Truncated(life, low=0), f"{written}, cut off at age 0", warnings)


def _from_file(study: Study, key: Key, section: LifeSection) -> StatedLife:
    file = existing_file(study, (*key, "file"), section.file or "")
    table = read_table(file, section.sheet)
    age = table.find("ages") or required_header(table, "age", _COLUMNS)
    reliability = required_header(table, "reliability", _COLUMNS)
    if table.unit(age).lower() not in _YEARS:
        cause = f"The unit is '{table.unit(age)}'"
        raise InputError(table.file, f"column '{age}'", cause, "Give ages in years.")
    ages = table.numbers(age)
    values = table.numbers(reliability) / (100 if table.unit(reliability) == "%" else 1)
    for wrong, header, cause, remedy in (
        (np.isnan(ages), age, "The cell is blank", "Give an age in years."),
        (~((values >= 0) & (values <= 1)), reliability, "This is no probability", "Give 0 to 1."),
        (np.diff(ages, prepend=-1) <= 0, age, "It is out of order", "Give rising ages from 0."),
        (np.diff(values, prepend=1) > 0, reliability, "It rises", "Reliability can only fall."),
    ):
        if wrong.any():
            raise table.error(wrong, header, cause, remedy)
    try:
        life = LifeTable(ages, values)
        life.survival(study.inputs.reliability.horizon)
    except ValueError as error:
        cause, _, remedy = str(error).partition(". ")
        raise InputError(table.file, "", cause, remedy) from None
    words = f"the {len(ages):,} ages of {Path(file).name}, joined by straight lines"
    return StatedLife(life, words, table.warnings)
