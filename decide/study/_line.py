"""The line that a study describes: its features, each with the pipe around it."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from decide._units import Quantity
from decide._words import counted
from decide.listing import Listing, cluster_features
from decide.study._line_checks import (
    check_pipe,
    check_variables,
    disagreements,
    odd_joints,
)
from decide.study._pipe import PipeAt, Strengths, check_sections, pipe_quantity, strengths_at
from decide.study._study import Study
from decide.tables import describe_rows
from reliability import CorrosionModel
from reliability._arrays import Floats

#: Shown where the listing has them.
_PLACE = ("latitude", "longitude", "elevation_m")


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
    #: The anomalies that are not corrosion, even under a sleeve, and the pipe at each.
    others: pd.DataFrame
    other_pipe: pd.DataFrame


def build_line(study: Study, listing: Listing, model: CorrosionModel) -> Line:
    """Put the pipe around the listing's features, and find their nominal burst pressures."""
    warnings = [*listing.warnings, *check_sections(study, listing)]
    listed = PipeAt(study, listing, listing.features)
    diameter = listed.diameter()
    if listing.features["wall_mm"].isna().any():
        pipe_quantity(study, "wall")
    rule: Any = study.inputs.listing.cluster if study.inputs.listing else "none"
    warnings += listed.disagreements() + disagreements(study, listing) + odd_joints(study, listing)
    # A cluster takes the highest pressure of its members.
    own = listing.features.assign(diameter_mm=diameter, pressure_mpa=listed.pressure())
    features = cluster_features(own, rule, diameter)
    warnings += dict.fromkeys(listed.warnings)
    pipe_at = PipeAt(study, listing, features)
    if (across := features["joints"] > 1).any():
        warnings.append(
            "Clusters that cross a girth weld count with the joint of their deepest feature, but "
            f"their repair must cover both: {describe_rows(features['row'][across].to_numpy())}."
        )
    wall = features["wall_mm"].to_numpy(float)
    smys, smts = _strengths(study, pipe_at.strengths(), model, warnings)
    sizes = {"depth": features["depth_pct"] / 100 * wall, "length": features["length_mm"]}
    pipe = {
        "diameter": features["diameter_mm"],
        "wall": wall,
        "yield_strength": smys,
        "tensile_strength": smts,
    }
    defects = pd.DataFrame(
        {"joint": features["joint"], **sizes, **pipe, "pressure": features["pressure_mpa"]}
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
        "pressure_mpa",
        "diameter_mm",
        *(name for name in _PLACE if name in features),
    ]
    if "depth_rate_mm_yr" in features:
        defects["depth_rate"] = features["depth_rate_mm_yr"]
        first.append("depth_rate_mm_yr")
    shown = features[first].assign(burst_mpa=burst, model_valid=valid, smys_mpa=smys)
    shown, rows = shown.join(features[rest]), features.get("member_rows", features["row"])
    shown["design_factor"] = pipe_at.design_factor()
    others = _other_anomalies(study, listing)
    return Line(shown, defects, listing.columns, listing.set_aside, tuple(warnings), rows, *others)


def _other_anomalies(study: Study, listing: Listing) -> tuple[pd.DataFrame, pd.DataFrame]:
    """As the results show them, and the pipe at each."""
    others = listing.other_anomalies
    at = PipeAt(study, listing, others, assessed=False)
    (smys, smts, *_), diameter, pressure = at.strengths(), at.diameter(), at.pressure()
    pipe = pd.DataFrame({"wall": others["wall_mm"]}).assign(
        yield_strength=smys, tensile_strength=smts, diameter=diameter, pressure=pressure
    )
    shown = others.assign(
        smys_mpa=smys, pressure_mpa=pressure, diameter_mm=diameter, design_factor=at.design_factor()
    )
    return shown, pipe


def nominal_pipe(study: Study, model: CorrosionModel, **own: Quantity | None) -> dict[str, float]:
    """The pipe of ``[pipe]`` as the evaluator takes it, but for an ``own`` wall or pressure."""
    sizes = ("diameter", "wall", "pressure")
    pipe = {name: (own.get(name) or pipe_quantity(study, name)).value for name in sizes}
    nowhere = np.full(1, np.nan)
    smys, smts = _strengths(study, strengths_at(study, nowhere, nowhere), model, [])
    return pipe | {"yield_strength": float(smys[0]), "tensile_strength": float(smts[0])}


def _strengths(
    study: Study, found: Strengths, model: CorrosionModel, warnings: list[str]
) -> tuple[Floats, Floats]:
    """Each feature's SMYS and SMTS; NaN where unknown and not needed."""
    yields, tensiles, other, by_grade = found
    needs_smts = "tensile_strength" in model.strengths
    if other.any():
        used = "the SMTS of the grade nearest to it" if by_grade.any() else "the study's SMTS"
        warnings.append(
            f"The listing gives {counted(other.sum(), 'feature')} another SMYS, which is used"
            f"{f', with {used}' * needs_smts}."
        )
    elif by_grade.any() and needs_smts:
        warnings.append("Each feature takes the SMTS of the grade nearest to its listed SMYS.")
    for name, key, values in (("yield", "smys", yields), ("tensile", "smts", tensiles)):
        if f"{name}_strength" in model.strengths and np.isnan(values).any():
            cause = f"The {model.burst.name} model needs the {name} strength"
            remedy = f'Add a grade under [pipe], like grade = "X65", or {key} with its unit.'
            raise study.error(("pipe", key), cause, remedy)
    return yields, tensiles
