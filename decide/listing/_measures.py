"""The place, the size and the pipe of every row."""

from collections.abc import Callable, Sequence
from functools import partial

import numpy as np

from decide._errors import InputError
from decide.listing._clock import read_clock
from decide.listing._columns import Columns, not_read
from decide.listing._depth import read_depth
from decide.listing._joints import (
    infer_joints,
    name_joints,
    place_in_joint,
    read_weld_distances,
)
from decide.listing._labels import Kind
from decide.listing._others import read_remarks
from decide.listing._pipe import Along, read_of_pipe, unread_changes
from decide.listing._repairs import under_repair
from decide.listing._runs import repeated_welds
from decide.listing._sides import read_side
from decide.listing._survey import Survey
from decide.listing._values import (
    SIZES,
    Flags,
    Floats,
    check_censored,
    commonest,
    joined_texts,
    read_informative,
    read_quantity,
    require,
)
from decide.tables import Table, describe_rows


def measure_rows(
    table: Table,
    seen: Survey,
    wall_mm: float | None,
    walls: Sequence[tuple[float, float, float]],
    joint_length_mm: float | None,
    warnings: list[str],
) -> tuple[dict[str, np.ndarray], dict[str, str | None]]:
    """The columns of ``Listing.features`` for every row, and the pipe's commonest values."""
    found, kinds, labels = seen.columns, seen.kinds, seen.labels
    corrosion, changes = kinds == Kind.CORROSION, kinds == Kind.CHANGE

    def attempt(meaning: str, read: Callable[[], Floats]) -> Floats:
        try:
            return read()
        except InputError as error:
            if meaning not in found or not found[meaning][0].tentative:
                raise
            warnings.append(not_read(error))
            del found[meaning]
            return read()

    distance = read_quantity(table, found, "distance", corrosion | changes)
    length = read_quantity(table, found, "length", corrosion)
    width = attempt("width", lambda: read_quantity(table, found, "width", corrosion))
    for column in (column for meaning in SIZES for column in found.get(meaning, [])):
        check_censored(table, column, corrosion, warnings)
    require(table, found["distance"][0], "distance", corrosion & np.isnan(distance))
    require(table, found["length"][0], "length", corrosion & np.isnan(length))
    welds = kinds == Kind.WELD
    if (lost := welds & np.isnan(distance)).any():
        cause = "A girth weld has no usable distance, so the start of its joint is not known"
        raise table.error(lost, found["distance"][0].header, cause, "Write it as a plain number.")
    listed = read_weld_distances(table, found, distance, warnings)
    if "joint" in found or welds.any() or not corrosion.any():
        joints = name_joints(table, found, distance, welds, corrosion, warnings)
        warnings += repeated_welds(table, joints, welds)
        if joint_length_mm and corrosion.any():
            warnings.append("The listing shows its joints, so [listing] joint_length is not used.")
    else:
        joints = infer_joints(table, distance, listed, corrosion, joint_length_mm, warnings)
    upstream, downstream, joint_length = map(
        _metres, place_in_joint(listed, distance, joints, welds)
    )
    del listed

    along = Along(distance, joints, welds, changes)
    wall, smys, diameter, pressure = (
        attempt(meaning, partial(read_of_pipe, table, found, meaning, along, corrosion, warnings))
        for meaning in ("wall", "smys", "diameter", "pressure")
    )
    comments = joined_texts(table, [column.header for column in found.get("comment", [])])
    warnings += unread_changes(table, found, along, corrosion, labels, comments)
    known_wall = _complete_wall(
        table, found, wall, _stated_walls(distance, wall_mm, walls), corrosion, warnings
    )
    depth = read_depth(table, found["depth"], known_wall, corrosion, warnings)

    covered = under_repair(table.rows, kinds, distance, length, warnings)
    on_seam, said = read_remarks(comments, labels)
    if (unproved := said & corrosion & ~covered).any():
        warnings.append(
            f"Marked as repaired but not wholly under a sleeve or wrap, and so still assessed: "
            f"{unproved.sum():,}, in {describe_rows(table.rows[unproved])}."
        )

    features = {
        "row": table.rows,
        "joint": joints,
        "distance_m": _metres(distance),
        "depth_pct": depth,
        "length_mm": length.round(9),
        "width_mm": np.where(width > 0, width.round(9), np.nan),
        "clock_deg": attempt("clock", lambda: read_clock(table, found, corrosion)),
        "wall_mm": known_wall.round(9),
        "smys_mpa": smys,
        "side": read_side(table, found, labels),
        "repaired": covered,
        "weld_distance_m": upstream,
        "downstream_weld_distance_m": downstream,
        "joint_length_m": joint_length,
        "on_seam": on_seam,
        "comment": comments,
    }
    if "pressure" in found:
        features["pressure_mpa"] = pressure
    if "diameter" in found:
        features["diameter_mm"] = diameter.round(9)
    for meaning in ("latitude", "longitude"):
        if meaning in found:
            features[meaning] = read_informative(table, found, meaning, warnings)
    if "elevation" in found:
        features["elevation_m"] = _metres(read_informative(table, found, "elevation", warnings))
    pipe = {"diameter": diameter, "pressure": pressure, "wall": wall, "smys": smys}
    return features, {name: commonest(found, name, values) for name, values in pipe.items()}


def _stated_walls(
    distance_mm: Floats, wall_mm: float | None, walls: Sequence[tuple[float, float, float]]
) -> Floats:
    stated = np.full(len(distance_mm), wall_mm or np.nan)
    for start, end, own in walls:
        stated[(_metres(distance_mm) >= start) & (_metres(distance_mm) < end)] = own
    return stated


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
