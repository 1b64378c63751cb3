"""From a file to a Listing."""

import re
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Literal

import numpy as np
import pandas as pd

from decide._errors import InputError
from decide._plausible import PLAUSIBLE
from decide.listing._clock import read_clock
from decide.listing._columns import ColumnMap, Columns, find_columns, is_listing
from decide.listing._depth import read_depth
from decide.listing._joints import fill_from_joint, name_joints, own_joints, place_in_joint
from decide.listing._kinds import Kind, Kinds, classify
from decide.listing._listing import Listing
from decide.listing._others import depths_of_others, kinds_of_others, on_seam
from decide.listing._oversights import repeated_features, unread_pipe
from decide.listing._pipe import read_grades, read_of_pipe
from decide.listing._repairs import under_repair
from decide.listing._sides import read_side
from decide.listing._values import (
    SIZES,
    Flags,
    Floats,
    check_censored,
    commonest,
    joined_texts,
    map_texts,
    read_informative,
    read_quantity,
    require,
)
from decide.tables import Table, describe_rows, read_tables

_REASONS = {
    Kind.WELD: "girth welds",
    Kind.DENT: "dents",
    Kind.MANUFACTURING: "manufacturing anomalies",
    Kind.OTHER_ANOMALY: "other anomalies",
}


def read_listing(
    path: str | Path,
    *,
    sheet: str | None = None,
    columns: Mapping[str, str | Mapping[str, str]] | None = None,
    rows: Mapping[str, Sequence[str]] | None = None,
    wall_mm: float | None = None,
    walls: Sequence[tuple[float, float, float]] = (),
    repaired: Literal["drop", "keep"] = "drop",
    decimal: str | None = None,
) -> Listing:
    """Read an in-line inspection listing from a CSV file or a workbook.

    Parameters
    ----------
    sheet
        The workbook's sheet. By default the only one that is a listing.
    columns
        Meaning to header, or to ``{"name": header, "unit": unit}``, for columns that are not
        recognised from their words. An empty header means that there is no such column.
    rows
        Header to the values that mark corrosion. A row must pass every entry.
    wall_mm
        The wall where neither a row nor its joint gives one.
    walls
        The same for parts of the line: each one's start and end in m, and its wall in mm.
    repaired
        Whether to set aside the features under a sleeve or wrap.
    decimal
        The decimal mark, "." or ",", where the numbers leave it in doubt.

    Raises
    ------
    InputError
        If a column or unit is in doubt, or a corrosion row has a missing or implausible value.
    """
    path = Path(path)
    for given in (wall_mm, *(wall for *_, wall in walls)):
        _check_options(path, given, repaired, decimal)
    table = _choose_table(
        path, read_tables(path, sheet, decimal=decimal, key="[listing]"), columns or {}
    )
    warnings = list(table.warnings)
    if not len(table.rows):
        warnings.append("The listing has a header and no rows. Check that its export is whole.")
    found = find_columns(table, columns or {}, warnings)
    kinds, labels = classify(table, found, rows or {}, warnings)
    corrosion = kinds == Kind.CORROSION

    distance, length, width, wall, smys = (
        read_quantity(table, found, meaning, corrosion)
        for meaning in ("distance", "length", "width", "wall", "smys")
    )
    for column in (column for meaning in SIZES for column in found.get(meaning, [])):
        check_censored(table, column, corrosion, warnings)
    require(table, found["distance"][0], "distance", corrosion & np.isnan(distance))
    require(table, found["length"][0], "length", corrosion & np.isnan(length))
    welds = kinds == Kind.WELD
    if (lost := welds & np.isnan(distance)).any():
        cause = "A girth weld has no usable distance, so the start of its joint is not known"
        raise table.error(lost, found["distance"][0].header, cause, "Write it as a plain number.")
    joints = name_joints(table, found, distance, welds, corrosion, warnings)
    smys = np.where(np.isnan(smys), read_grades(table, found, warnings), smys)
    wall, smys = fill_from_joint(wall, joints, welds), fill_from_joint(smys, joints, welds)
    stated = np.full(len(wall), wall_mm or np.nan)
    for start, end, own in walls:
        stated[(_metres(distance) >= start) & (_metres(distance) < end)] = own
    known_wall = _complete_wall(table, found, wall, stated, corrosion, warnings)
    depth = read_depth(table, found["depth"], known_wall, corrosion, warnings)

    upstream, downstream, joint_length = place_in_joint(
        table, found, distance, joints, welds, warnings
    )
    diameter, pressure = (
        read_of_pipe(table, found, meaning, joints, welds, warnings)
        for meaning in ("diameter", "pressure")
    )
    latitude, longitude, elevation = (
        read_informative(table, found, meaning, warnings)
        for meaning in ("latitude", "longitude", "elevation")
    )

    covered = under_repair(table.rows, kinds, distance, length, warnings)
    comments = joined_texts(table, [column.header for column in found.get("comment", [])])
    remarks = comments + " | " + labels
    said = map_texts(remarks, _says_repaired, np.bool_)
    if (unproved := said & corrosion & ~covered).any():
        warnings.append(
            f"Marked as repaired but not wholly under a sleeve or wrap, and so still assessed: "
            f"{unproved.sum():,}, in {describe_rows(table.rows[unproved])}."
        )

    kept = corrosion & ~covered if repaired == "drop" else corrosion
    features = {
        "row": table.rows,
        "joint": joints,
        "distance_m": _metres(distance),
        "depth_pct": depth,
        "length_mm": length.round(9),
        "width_mm": np.where(width > 0, width.round(9), np.nan),
        "clock_deg": read_clock(table, found, corrosion),
        "wall_mm": known_wall.round(9),
        "smys_mpa": smys,
        "side": read_side(table, found, labels),
        "repaired": covered,
        "weld_distance_m": _metres(upstream),
        "downstream_weld_distance_m": _metres(downstream),
        "joint_length_m": _metres(joint_length),
        "on_seam": on_seam(remarks),
        "comment": comments,
    }
    optional = {
        "pressure": ("pressure_mpa", pressure),
        "diameter": ("diameter_mm", diameter.round(9)),
        "latitude": ("latitude", latitude),
        "longitude": ("longitude", longitude),
        "elevation": ("elevation_m", _metres(elevation)),
    }
    features |= dict(column for meaning, column in optional.items() if meaning in found)
    profile = {"distance_m": features["distance_m"], "elevation_m": _metres(elevation)}
    other_depth = depths_of_others(table, found["depth"], known_wall)
    names = kinds_of_others(kinds, labels, other_depth)
    others = {"kind": names, "label": labels, **features}
    others["joint"] = own_joints(table, found, joints, welds, names != "")
    others["depth_pct"] = np.where(names == "dent", np.nan, other_depth)
    if "depth_rate" in found:
        rates = read_quantity(table, found, "depth_rate", kept)
        require(table, found["depth_rate"][0], "depth_rate", kept & np.isnan(rates))
        features["depth_rate_mm_yr"] = rates
    assessed = _frame(features, kept)
    warnings += repeated_features(assessed) + unread_pipe(table, columns or {}, found, corrosion)
    weld_table = _frame({"joint": joints, "distance_m": features["distance_m"]}, welds)
    return Listing(
        file=table.file,
        features=assessed,
        welds=weld_table.sort_values("distance_m", kind="stable", ignore_index=True),
        set_aside=_count_set_aside(kinds, kept),
        columns={meaning: " and ".join(map(str, each)) for meaning, each in found.items()},
        warnings=tuple(warnings),
        diameter=commonest(found, "diameter", diameter),
        pressure=commonest(found, "pressure", pressure),
        wall=commonest(found, "wall", wall),
        smys=commonest(found, "smys", smys),
        other_anomalies=_frame(others, names != ""),
        profile=_frame(profile, ~np.isnan(distance)).sort_values(
            "distance_m", kind="stable", ignore_index=True
        ),
    )


def _check_options(path: Path, wall_mm: float | None, repaired: str, decimal: str | None) -> None:
    if repaired not in ("drop", "keep"):
        cause = f"'{repaired}' is not a choice"
        raise InputError(path, "[listing] repaired", cause, 'Write "drop" or "keep".')
    if decimal not in (None, ".", ","):
        cause = f"'{decimal}' is not a decimal mark"
        raise InputError(path, "[listing] decimal", cause, 'Write "." or ",".')
    low, high = PLAUSIBLE["wall"]
    if wall_mm is not None and not low <= wall_mm <= high:
        cause = f"A wall of {wall_mm:g} mm is not plausible; it must be from {low:g} to {high:g} mm"
        raise InputError(path, "[pipe] wall", cause, "Check the number and its unit.")


def _choose_table(path: Path, tables: dict[str, Table], stated: ColumnMap) -> Table:
    listings = [
        name for name, table in tables.items() if len(tables) == 1 or is_listing(table, stated)
    ]
    if len(listings) == 1:
        return tables[listings[0]]
    names = ", ".join(f"'{name}'" for name in listings or tables)
    if listings:
        cause = f"Several sheets are listings: {names}"
    else:
        cause = f"No sheet has columns of distance, depth and length. The sheets are {names}"
    raise InputError(path, "", cause, "Choose one with [listing] sheet, or with --sheet.")


def _complete_wall(
    table: Table,
    columns: Columns,
    wall: Floats,
    stated: Floats,
    corrosion: Flags,
    warnings: list[str],
) -> Floats:
    blank = corrosion & np.isnan(wall)
    if blank.any() and not np.isnan(wall).all():
        header = columns["wall"][0].header
        if (unknown := blank & np.isnan(stated)).any():
            cause = "Neither this corrosion row nor its joint has a wall thickness"
            raise table.error(unknown, header, cause, "Fill it in, or set [pipe] wall.")
        rows = describe_rows(table.rows[blank])
        warnings.append(f"'{header}' is blank in {rows}, so [pipe] wall is used there.")
    return np.where(np.isnan(wall), stated, wall)


def _metres(millimetres: Floats) -> Floats:
    # Rounding undoes the error of converting twice, so that metres stay as they were written.
    return (millimetres / 1000).round(8)


def _says_repaired(text: str) -> bool:
    return re.search(r"(?<!not )\brepaired", text, re.IGNORECASE) is not None


def _frame(columns: Mapping[str, np.ndarray], chosen: Flags) -> pd.DataFrame:
    frame = pd.DataFrame({name: values[chosen] for name, values in columns.items()}, copy=False)
    return frame.astype({name: str for name, values in columns.items() if values.dtype == object})


def sets_aside_metal_loss(set_aside: Mapping[str, int]) -> bool:
    """Whether a listing with these counts may need a dig even if it has no corrosion."""
    return any(_REASONS[kind] in set_aside for kind in (Kind.MANUFACTURING, Kind.OTHER_ANOMALY))


def _count_set_aside(kinds: Kinds, kept: Flags) -> dict[str, int]:
    counts = {reason: int((kinds == kind).sum()) for kind, reason in _REASONS.items()}
    counts["under a sleeve or wrap"] = int(((kinds == Kind.CORROSION) & ~kept).sum())
    counts["other rows"] = int((~kept).sum()) - sum(counts.values())
    return {reason: count for reason, count in counts.items() if count}
