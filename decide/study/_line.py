"""The line that a study describes: its features, each with the pipe around it."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from decide._errors import InputError
from decide._units import Quantity, parse_quantity
from decide._words import counted, name_some
from decide.listing import Listing, cluster_features, read_listing
from decide.study._document import PATH_REMEDY, Key
from decide.study._grades import GRADES, grade_of
from decide.study._learn_schema import RunSection
from decide.study._study import Study
from decide.tables import describe_rows
from reliability import CorrosionModel
from reliability._arrays import Floats
from reliability.variables import moments_of, needs_nominal

#: Yield strengths within this share of each other are the same grade, rounded differently.
_SAME_GRADE = 0.02
#: In metres; a triple-length joint is about 37.
_LONGEST_JOINT = 40


@dataclass(frozen=True, eq=False)
class Line:
    """Features as the result files show them, and the same as the evaluator takes them."""

    features: pd.DataFrame
    defects: pd.DataFrame
    columns: Mapping[str, str]
    set_aside: Mapping[str, int]
    warnings: tuple[str, ...]
    #: For each feature, its row in the listing, or the rows of its cluster's members.
    rows: "pd.Series[Any]"


def existing_file(study: Study, key: Key, name: str) -> Path:
    """The file that a key names."""
    try:
        if Path(name).is_file():
            return Path(name)
    except OSError:
        pass
    raise study.error(key, f"There is no file {name}", PATH_REMEDY)


def read_features(study: Study) -> Listing:
    """The study's listing, or its ``[[defect]]`` tables in the same form."""
    section = study.inputs.listing
    if section and study.inputs.defect:
        raise study.error(("defect",), "There is also a [listing]", "Give one or the other.")
    if section is None:
        return _written_defects(study)
    return read_run(study, ("listing",), section, section.repaired)


def read_run(study: Study, key: Key, run: RunSection, repaired: Any) -> Listing:
    """The listing of one of the study's runs."""
    wall = study.inputs.pipe.wall
    return read_listing(
        existing_file(study, (*key, "file"), run.file),
        sheet=run.sheet,
        columns=run.columns,
        rows=run.rows,
        wall_mm=wall.value if wall else None,
        repaired=repaired,
        decimal=run.decimal,
    )


def build_line(study: Study, listing: Listing, model: CorrosionModel) -> Line:
    """Put the pipe around the listing's features, and find their nominal burst pressures."""
    diameter, pressure = _required(study, "diameter"), _required(study, "pressure")
    if listing.features["wall_mm"].isna().any():
        _required(study, "wall")
    rule: Any = study.inputs.listing.cluster if study.inputs.listing else "none"
    warnings = [*listing.warnings, *_disagreements(study, listing), *_odd_joints(study, listing)]
    features = cluster_features(listing.features, rule, diameter.value)
    if (across := features["joints"] > 1).any():
        warnings.append(
            "Clusters that cross a girth weld count with the joint of their deepest feature, but "
            f"their repair must cover both: {describe_rows(features['row'][across].to_numpy())}."
        )
    wall = features["wall_mm"].to_numpy(float)
    smys, smts = _strengths(study, features["smys_mpa"].to_numpy(float), model, warnings)
    sizes = {"depth": features["depth_pct"] / 100 * wall, "length": features["length_mm"]}
    pipe = {
        "diameter": diameter.value,
        "wall": wall,
        "yield_strength": smys,
        "tensile_strength": smts,
    }
    defects = pd.DataFrame(
        {"joint": features["joint"], **sizes, **pipe, "pressure": pressure.value}
    )

    warnings += _own_means(study, model, defects)
    _check_pipe(study, listing, features, model.nominal_burst(defects, 0.0, 0.0))
    depth = defects["depth"].to_numpy()
    burst = model.nominal_burst(defects, depth, defects["length"])
    valid = model.burst.holds(depth, wall)
    if not valid.all():
        warnings.append(
            f"Features deeper than {model.burst.depth_limit:.0%} of the wall lie outside the "
            f"validity of the {model.burst.name} model: "
            f"{describe_rows(features['row'].to_numpy()[~valid])}."
        )
    first = ["joint", "distance_m", "depth_pct", "length_mm", "wall_mm"]
    rest = [
        "width_mm",
        "clock_deg",
        "side",
        "weld_distance_m",
        "joint_length_m",
        "repaired",
        "members",
        "row",
    ]
    if "depth_rate_mm_yr" in features:
        defects["depth_rate"] = features["depth_rate_mm_yr"]
        first.append("depth_rate_mm_yr")
    shown = features[first].assign(burst_mpa=burst, model_valid=valid, smys_mpa=smys)
    shown, rows = shown.join(features[rest]), features.get("member_rows", features["row"])
    return Line(shown, defects, listing.columns, listing.set_aside, tuple(warnings), rows)


def nominal_pipe(study: Study, model: CorrosionModel, **own: Quantity | None) -> dict[str, float]:
    """The pipe of ``[pipe]`` as the evaluator takes it, but for an ``own`` wall or pressure."""
    sizes = ("diameter", "wall", "pressure")
    pipe = {name: (own.get(name) or _required(study, name)).value for name in sizes}
    smys, smts = _strengths(study, np.full(1, np.nan), model, [])
    return pipe | {"yield_strength": float(smys[0]), "tensile_strength": float(smts[0])}


def _required(study: Study, name: str) -> Quantity:
    given: Quantity | None = getattr(study.inputs.pipe, name)
    if given is None:
        example = {"diameter": "24 in", "pressure": "7 MPa", "wall": "8.7 mm"}[name]
        remedy = f'Add it under [pipe], like {name} = "{example}".'
        raise study.error(("pipe", name), f"The pipe's {name} is not known", remedy)
    return given


def _disagreements(study: Study, listing: Listing) -> list[str]:
    """Warnings where the study's pipe is not the one that the listing records."""
    warnings = []
    for name in ("diameter", "pressure"):
        ours, theirs = _required(study, name), getattr(listing, name)
        if theirs and abs(ours.value / parse_quantity(theirs).value - 1) > 0.02:
            warnings.append(
                f"The study's {name}, {ours.number:g} {ours.unit_text}, is used, although the "
                f"listing gives {theirs}."
            )
    return warnings


def _odd_joints(study: Study, listing: Listing) -> list[str]:
    """Warnings where joint names or distances cannot both be right."""
    extent = listing.features.groupby("joint", sort=False)["distance_m"].agg(["min", "max"])
    extent = extent.dropna().sort_values("min")
    warnings = []
    if len(long := extent.index[extent["max"] - extent["min"] > _LONGEST_JOINT]):
        warnings.append(
            f"Joints whose features lie over {_LONGEST_JOINT} m apart each count as one dig; give "
            f"each joint its own name: {name_some(long.to_numpy())}."
        )
    extent = extent.drop(long)
    overlapping = extent.index[extent["min"] < extent["max"].cummax().shift() - 1]
    if len(overlapping) and study.inputs.listing and study.inputs.listing.cluster != "none":
        cause = f"Distances overlap between joints, such as at joint {overlapping[0]}"
        remedy = "Clustering needs distances along the whole line, not from each joint's weld."
        raise study.error(("listing", "cluster"), cause, remedy)
    return warnings


def _own_means(study: Study, model: CorrosionModel, defects: pd.DataFrame) -> list[str]:
    """Warnings where a variable's own mean takes the place of a nominal value."""
    warnings = []
    for name, variable in model.variables.items():
        unread = name.endswith("_strength") and name not in model.strengths
        if name not in defects or unread or needs_nominal(variable):
            continue
        nominal = defects[name].to_numpy()
        if variable.mean is not None and name not in ("pressure", "depth", "length"):
            ratio = moments_of(variable, nominal, defects["wall"].to_numpy())[0] / nominal
            if (odd := (ratio < 0.5) | (ratio > 2)).any():
                cause = f"The mean is {ratio[odd][0]:.3g} times the nominal value"
                raise study.error(("variables", name), cause, "Check its unit, or give a bias.")
        warnings.append(
            f"The variable {name} has its own mean, so its nominal value does not enter the "
            "probabilities. With a bias instead, it would."
        )
    return warnings


def _strengths(
    study: Study, listed: Floats, model: CorrosionModel, warnings: list[str]
) -> tuple[Floats, Floats]:
    """Each feature's SMYS and SMTS; NaN where unknown and not needed."""
    pipe = study.inputs.pipe
    smys, smts = GRADES.get(pipe.grade or "", (np.nan, np.nan))
    smys, smts = pipe.smys.value if pipe.smys else smys, pipe.smts.value if pipe.smts else smts
    if smts < smys:
        raise study.error(("pipe", "smts"), "SMTS is below SMYS", "Check both, and the grade.")
    yields, tensiles = np.where(np.isnan(listed), smys, listed), np.full(len(listed), smts)
    other = np.abs(yields / smys - 1) > _SAME_GRADE
    if other.any():
        warnings.append(f"The listing gives {counted(other.sum(), 'feature')} another SMYS.")
    if other.any() and "tensile_strength" in model.strengths:
        if not pipe.smts:
            for value in np.unique(yields[other]):
                tensiles[yields == value] = GRADES[grade_of(value)][1]
        used = "the study's SMTS" if pipe.smts else "the SMTS of the grade nearest to it"
        warnings[-1] = f"{warnings[-1][:-1]}, with {used}."
    for name, key, values in (("yield", "smys", yields), ("tensile", "smts", tensiles)):
        if f"{name}_strength" in model.strengths and np.isnan(values).any():
            cause = f"The {model.burst.name} model needs the {name} strength"
            remedy = f'Add a grade under [pipe], like grade = "X65", or {key} with its unit.'
            raise study.error(("pipe", key), cause, remedy)
    return yields, tensiles


def _check_pipe(study: Study, listing: Listing, features: pd.DataFrame, intact: Floats) -> None:
    wall, units = features["wall_mm"].to_numpy(), study.units
    if (thick := wall > _required(study, "diameter").value / 4).any():
        place = f"{listing.file}, row {features['row'].iloc[thick.argmax()]}"
        cause = f"The wall of {wall[thick][0]:.3g} mm ({place}) is over a quarter of the diameter"
        raise study.error(("pipe", "diameter"), cause, "Check the unit of both.")
    if (weak := intact < _required(study, "pressure").value).any():
        place = f"{listing.file}, row {features['row'].iloc[weak.argmax()]}"
        holds = f"{intact[weak][0] * units.per_mpa:,.4g} {units.pressure}"
        cause = f"Even without corrosion the pipe ({place}) would burst at {holds}"
        remedy = "Check the pressure, diameter, wall and grade, and their units."
        raise study.error(("pipe", "pressure"), cause, remedy)


def _written_defects(study: Study) -> Listing:
    if not study.inputs.defect:
        cause = "The study has nothing to assess"
        remedy = "Add a [listing] with its file, [[defect]] tables, or [repair] probabilities."
        raise InputError(study.path, "listing", cause, remedy)
    rows = []
    for number, defect in enumerate(study.inputs.defect):
        wall = (defect.wall or _required(study, "wall")).value
        share = defect.depth.value / (wall if defect.depth.unit.dimension == "length" else 1)
        if not 0 <= share <= 1:
            cause = f"The depth is {share:.0%} of the wall"
            raise study.error(("defect", number, "depth"), cause, "Give 0 to 100 % of the wall.")
        distance = defect.distance.value / 1000 if defect.distance else np.nan
        rows.append((number + 1, defect.joint, distance, 100 * share, defect.length.value, wall))
    names = ["row", "joint", "distance_m", "depth_pct", "length_mm", "wall_mm"]
    unknown = dict.fromkeys(
        ("width_mm", "clock_deg", "smys_mpa", "weld_distance_m", "joint_length_m"), np.nan
    )
    features = pd.DataFrame(rows, columns=names).assign(side="", repaired=False, **unknown)
    return Listing("[[defect]]", features, pd.DataFrame(), {}, {}, (), None, None, None, None)
