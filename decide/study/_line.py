"""The line that a study describes: its features, each with the pipe around it."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from decide._grades import GRADES, grade_of
from decide._units import Quantity
from decide._words import counted
from decide.listing import Listing, cluster_features
from decide.study._features import pipe_quantity
from decide.study._line_checks import (
    check_pipe,
    check_variables,
    disagreements,
    odd_joints,
)
from decide.study._study import Study
from decide.tables import describe_rows
from reliability import CorrosionModel
from reliability._arrays import Floats

#: Yield strengths within this share of each other are the same grade, rounded differently.
_SAME_GRADE = 0.02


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
    #: The anomalies that are not corrosion, and the pipe at each.
    others: pd.DataFrame
    other_pipe: pd.DataFrame


def build_line(study: Study, listing: Listing, model: CorrosionModel) -> Line:
    """Put the pipe around the listing's features, and find their nominal burst pressures."""
    diameter, pressure = pipe_quantity(study, "diameter"), pipe_quantity(study, "pressure")
    if listing.features["wall_mm"].isna().any():
        pipe_quantity(study, "wall")
    rule: Any = study.inputs.listing.cluster if study.inputs.listing else "none"
    warnings = [*listing.warnings, *disagreements(study, listing), *odd_joints(study, listing)]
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

    warnings += check_pipe(
        study, model, defects, place=lambda at: f"{listing.file}, row {features['row'].iloc[at]}"
    )
    warnings += check_variables(study, model, defects)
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
        "downstream_weld_distance_m",
        "on_seam",
    ]
    if "depth_rate_mm_yr" in features:
        defects["depth_rate"] = features["depth_rate_mm_yr"]
        first.append("depth_rate_mm_yr")
    shown = features[first].assign(burst_mpa=burst, model_valid=valid, smys_mpa=smys)
    shown, rows = shown.join(features[rest]), features.get("member_rows", features["row"])
    others = _other_anomalies(study, listing)
    return Line(shown, defects, listing.columns, listing.set_aside, tuple(warnings), rows, *others)


def _other_anomalies(study: Study, listing: Listing) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Those that are still in service, and the pipe at each."""
    others, section = listing.other_anomalies, study.inputs.listing
    if section and section.repaired == "drop":
        others = others[~others["repaired"]].reset_index(drop=True)
    smys, smts, _ = _graded(study, others["smys_mpa"].to_numpy(float))
    pipe = pd.DataFrame({"wall": others["wall_mm"], "yield_strength": smys}).assign(
        tensile_strength=smts,
        **{name: pipe_quantity(study, name).value for name in ("diameter", "pressure")},
    )
    return others.assign(smys_mpa=smys), pipe


def nominal_pipe(study: Study, model: CorrosionModel, **own: Quantity | None) -> dict[str, float]:
    """The pipe of ``[pipe]`` as the evaluator takes it, but for an ``own`` wall or pressure."""
    sizes = ("diameter", "wall", "pressure")
    pipe = {name: (own.get(name) or pipe_quantity(study, name)).value for name in sizes}
    smys, smts = _strengths(study, np.full(1, np.nan), model, [])
    return pipe | {"yield_strength": float(smys[0]), "tensile_strength": float(smts[0])}


def _graded(study: Study, listed: Floats) -> tuple[Floats, Floats, np.ndarray]:
    """Each row's SMYS and SMTS, NaN where unknown; and whether its grade is not the study's."""
    pipe = study.inputs.pipe
    smys, smts = GRADES.get(pipe.grade or "", (np.nan, np.nan))
    smys, smts = pipe.smys.value if pipe.smys else smys, pipe.smts.value if pipe.smts else smts
    if smts < smys:
        raise study.error(("pipe", "smts"), "SMTS is below SMYS", "Check both, and the grade.")
    yields, tensiles = np.where(np.isnan(listed), smys, listed), np.full(len(listed), smts)
    other = np.abs(yields / smys - 1) > _SAME_GRADE
    if not pipe.smts:
        for value in np.unique(yields[other]):
            tensiles[yields == value] = GRADES[grade_of(value)][1]
    return yields, tensiles, other


def _strengths(
    study: Study, listed: Floats, model: CorrosionModel, warnings: list[str]
) -> tuple[Floats, Floats]:
    """Each feature's SMYS and SMTS; NaN where unknown and not needed."""
    yields, tensiles, other = _graded(study, listed)
    if other.any():
        features = counted(other.sum(), "feature")
        warnings.append(f"The listing gives {features} another SMYS, which is used.")
    if other.any() and "tensile_strength" in model.strengths:
        given = study.inputs.pipe.smts
        used = "the study's SMTS" if given else "the SMTS of the grade nearest to it"
        warnings[-1] = f"{warnings[-1][:-1]}, with {used}."
    for name, key, values in (("yield", "smys", yields), ("tensile", "smts", tensiles)):
        if f"{name}_strength" in model.strengths and np.isnan(values).any():
            cause = f"The {model.burst.name} model needs the {name} strength"
            remedy = f'Add a grade under [pipe], like grade = "X65", or {key} with its unit.'
            raise study.error(("pipe", key), cause, remedy)
    return yields, tensiles
