"""A segment's life as a study gives it: a distribution, a table, a hazard or corrosion."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from decide._errors import InputError, cause_and_remedy
from decide._toml import toml_value
from decide.study._corroding import CorrodingSegment, corroding_segment
from decide.study._document import Key
from decide.study._files import TableSection, table_at
from decide.study._life_files import AGE_NAMES, life_table, recorded_hazard
from decide.study._preventive_schema import LifeSection
from decide.study._study import Study
from decide.tables import without_folder
from reliability import (
    Distribution,
    Exponential,
    HybridHazard,
    Life,
    LifeTable,
    Truncated,
    Uniform,
    Weibull,
)
from reliability.variables import FAMILIES, Shifted

#: By the key that marks each form, the others that it takes.
_FORMS = {
    "dist": ("mean", "sd", "cov", "scale", "shape", "low", "high", "shift"),
    "ages": ("reliability",),
    "hazard": ("wear_out_age", "wear_out_factor", "wear_out_exponent"),
    "file": ("sheet", "decimal", "wear_out_age", "quantile"),
    "new_defects": ("failure", "wall", "pressure", "depth_rate"),
}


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
        remedy = "Give a dist, or ages and reliability, or a hazard, or a file, or new_defects."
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
        if form == "hazard":
            return StatedLife(_hazard(section), written)
        table = LifeTable(section.ages, section.reliability or ())
        table.survival(study.inputs.reliability.horizon)
        return StatedLife(table, f"{written}, joined by straight lines")
    except InputError:
        raise
    except ValueError as error:
        cause, remedy = cause_and_remedy(error)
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
    ways += {Weibull: [["scale", "shape"]], Uniform: [["low", "high"]]}.get(family, [])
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
    warnings = (warning,) if stillborn > 1e-4 else ()
    return StatedLife(Truncated(life, low=0), f"{written}, cut off at age 0", warnings)


def _hazard(section: LifeSection) -> HybridHazard:
    wear_out = [getattr(section, name) for name in _FORMS["hazard"]]
    if 0 < wear_out.count(None) < len(wear_out):
        raise ValueError(f"The wear-out is incomplete. Give {', '.join(_FORMS['hazard'])}.")
    return HybridHazard(section.hazard or 0.0, *(value or 0.0 for value in wear_out))


def _from_file(study: Study, key: Key, section: LifeSection) -> StatedLife:
    file, horizon = Path(section.file or ""), study.inputs.reliability.horizon
    named = TableSection.model_construct(
        file=str(file), sheet=section.sheet, decimal=section.decimal
    )
    table = table_at(study, key, named, *AGE_NAMES)
    if section.wear_out_age is None:
        if "quantile" in section.model_fields_set or table.find("exposure"):
            raise ValueError("Records need a wear_out_age. Give the age at which failures rise.")
        life = life_table(table, horizon)
        words = (
            f"the {len(life.ages):,} ages of {without_folder(table.file)}, joined by straight lines"
        )
        return StatedLife(life, words, table.warnings)
    fit = recorded_hazard(table, section.wear_out_age, section.quantile)
    curve, warnings = fit.life, [f"{file.name}: {warning}" for warning in fit.warnings]
    if horizon > fit.ages[-1]:
        warnings.append(
            f"The records of {file.name} end at age {fit.ages[-1]:g}. From there to the horizon "
            "the hazard is extrapolated."
        )
    words = (
        f"a hazard of {curve.constant:.3g} + {curve.factor:.3g} (age - {curve.wear_out_age:g})"
        f"^{curve.exponent:.3g} a year, the {fit.quantile:g} quantile of "
        f"{without_folder(table.file)}. It gives "
        f"{fit.expected_failures:,.1f} failures where {fit.failures.sum():,g} were recorded"
    )
    return StatedLife(curve, words, (*table.warnings, *warnings))
