"""From a file to a Listing."""

from collections.abc import Mapping, Sequence
from contextlib import AbstractContextManager, nullcontext
from dataclasses import replace
from pathlib import Path
from typing import Literal

import numpy as np
import pandas as pd

from decide._errors import InputError
from decide._plausible import PLAUSIBLE
from decide._vocabulary import extended
from decide.listing._columns import all_at_once, find_header
from decide.listing._joints import (
    own_joints,
)
from decide.listing._kinds import Kinds
from decide.listing._labels import ANOMALIES, Kind
from decide.listing._listing import Listing
from decide.listing._meanings import TERMS
from decide.listing._measures import measure_rows
from decide.listing._members import find_members
from decide.listing._others import depths_of_others, kinds_of_others, listed_depths
from decide.listing._oversights import repeated_features, unread_columns
from decide.listing._pipe import OF_THE_PIPE, shares_a_column
from decide.listing._runs import check_selected, select_rows
from decide.listing._survey import Survey, choose_table, survey
from decide.listing._values import (
    Flags,
    read_quantity,
    require,
)
from decide.tables import Table, decode, describe_rows, read_tables

_LARGEST_VOCABULARY = 1_000_000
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
    welds: Mapping[str, Sequence[str]] | None = None,
    changes: Mapping[str, Sequence[str]] | None = None,
    select: Mapping[str, Sequence[str]] | None = None,
    joint_length_mm: float | None = None,
    vocabulary: str | Path | None = None,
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
    welds, changes
        Like ``rows``: the girth welds, and the rows where the wall, grade, diameter or pressure
        changes.
    select
        Like ``rows``: the one run and line to read, from a table of several.
    joint_length_mm
        The length of a joint, where the listing has neither joint numbers nor weld rows.
    vocabulary
        A TOML file of further words for headers, kinds and units.

    Raises
    ------
    InputError
        If a column, a unit or the kind of a row is in doubt, if the table holds several runs or
        lines, or if a corrosion row has a missing or implausible value.
    """
    path = Path(path)
    for given in (wall_mm, *(wall for *_, wall in walls)):
        _check_options(path, given, joint_length_mm, repaired, decimal)
    stated = columns or {}
    marks = {"rows": rows or {}, "welds": welds or {}, "changes": changes or {}}
    with _own_words(vocabulary):
        table = choose_table(
            path, read_tables(path, sheet, decimal=decimal, key="[listing]"), stated
        )
        warnings, count = list(table.warnings), len(table.rows)
        if not count:
            warnings.append("The listing has a header and no rows. Check that its export is whole.")
        table, unselected = select_rows(table, select or {})
        seen = survey(table, stated, marks, joint_length_mm is None, warnings)
        if seen.faults:
            raise all_at_once(table, seen.faults)
        check_selected(table, unselected, np.isin(seen.kinds, ANOMALIES))
        features, pipe = measure_rows(table, seen, wall_mm, walls, joint_length_mm, warnings)
        listing = _assemble(table, seen, features, pipe, repaired == "drop", warnings)
        marked = [find_header(table, name, "[listing] rows") for name in rows or {}]
        warnings += unread_columns(
            table, stated, seen.columns, marked, seen.kinds == Kind.CORROSION
        )
    others = {"other runs or lines": count - len(table.rows)} if count > len(table.rows) else {}
    return replace(listing, warnings=tuple(warnings), set_aside={**listing.set_aside, **others})


def _assemble(
    table: Table,
    seen: Survey,
    features: dict[str, np.ndarray],
    pipe: Mapping[str, str | None],
    drop_repaired: bool,
    warnings: list[str],
) -> Listing:
    found, kinds, corrosion = seen.columns, seen.kinds, seen.kinds == Kind.CORROSION
    others = _other_anomalies(table, seen, features)
    members = find_members(table, found, seen.labels, features, corrosion)
    if members.any():
        warnings.append(
            f"Counted once, as the listed cluster that they lie in: {members.sum():,} pits, in "
            f"{describe_rows(table.rows[members])}. To assess the pits instead, list only their "
            "kind in [listing] rows."
        )
    kept = corrosion & ~members & ~(features["repaired"] & drop_repaired)
    if "depth_rate" in found:
        rates = read_quantity(table, found, "depth_rate", kept)
        require(table, found["depth_rate"][0], "depth_rate", kept & np.isnan(rates))
        features["depth_rate_mm_yr"] = rates

    def along(names: Sequence[str], chosen: Flags) -> pd.DataFrame:
        rows = np.flatnonzero(chosen)
        rows = rows[np.argsort(features["distance_m"][rows], kind="stable")]
        return _frame({name: features[name] for name in names if name in features}, rows)

    welds = along(("joint", "distance_m"), kinds == Kind.WELD)
    profile = along(("distance_m", "elevation_m"), ~np.isnan(features["distance_m"]))
    assessed = _frame(features, kept)
    warnings += repeated_features(assessed)
    return Listing(
        file=table.file,
        features=assessed,
        welds=welds,
        set_aside=_count_set_aside(kinds, members, kept),
        columns={meaning: " and ".join(map(str, each)) for meaning, each in found.items()},
        warnings=tuple(warnings),
        diameter=pipe["diameter"],
        pressure=pipe["pressure"],
        wall=pipe["wall"],
        smys=pipe["smys"],
        other_anomalies=others,
        profile=profile.reindex(columns=["distance_m", "elevation_m"]),
    )


def _other_anomalies(table: Table, seen: Survey, features: dict[str, np.ndarray]) -> pd.DataFrame:
    found, kinds, welds = seen.columns, seen.kinds, seen.kinds == Kind.WELD
    depth = depths_of_others(table, found["depth"], features["wall_mm"])
    shared = any(shares_a_column(found, meaning) for meaning in OF_THE_PIPE)
    depth[(kinds == Kind.CHANGE) | (welds & shared)] = np.nan
    names = kinds_of_others(kinds, seen.labels, depth)
    others = {"kind": names, "label": seen.labels, **features}
    others["joint"] = own_joints(table, found, features["joint"], welds, names != "")
    others["depth_pct"] = np.where(names == "dent", np.nan, depth)
    others["listed_depth"] = listed_depths(table, found["depth"], names == "dent")
    return _frame(others, names != "")


def _own_words(vocabulary: str | Path | None) -> AbstractContextManager[None]:
    if vocabulary is None:
        return nullcontext()
    path = Path(vocabulary)
    try:
        if not path.is_file() or path.stat().st_size > _LARGEST_VOCABULARY:
            cause = f"There is no such file, or it is over {_LARGEST_VOCABULARY / 1e6:g} MB"
            raise InputError(path, "[listing] vocabulary", cause, "Check the path.")
        return extended(str(path), decode(path.read_bytes()), sorted(TERMS))
    except OSError as error:
        cause = f"The file cannot be read ({error.strerror})"
        raise InputError(path, "[listing] vocabulary", cause, "Check access to it.") from error


def _check_options(
    path: Path,
    wall_mm: float | None,
    joint_length_mm: float | None,
    repaired: str,
    decimal: str | None,
) -> None:
    if repaired not in ("drop", "keep"):
        cause = f"'{repaired}' is not a choice"
        raise InputError(path, "[listing] repaired", cause, 'Write "drop" or "keep".')
    if decimal not in (None, ".", ","):
        cause = f"'{decimal}' is not a decimal mark"
        raise InputError(path, "[listing] decimal", cause, 'Write "." or ",".')
    if joint_length_mm is not None and not 1000 <= joint_length_mm <= PLAUSIBLE["joint_length"][1]:
        cause = f"A joint of {joint_length_mm / 1000:g} m is not plausible; it must be 1 to 50 m"
        raise InputError(path, "[listing] joint_length", cause, "Check the number and its unit.")
    low, high = PLAUSIBLE["wall"]
    if wall_mm is not None and not low <= wall_mm <= high:
        cause = f"A wall of {wall_mm:g} mm is not plausible; it must be from {low:g} to {high:g} mm"
        raise InputError(path, "[pipe] wall", cause, "Check the number and its unit.")


def _frame(columns: dict[str, np.ndarray], chosen: np.ndarray) -> pd.DataFrame:
    """Empties ``columns`` on the way, so that a long listing is not held twice."""
    frame = {}
    for name in list(columns):
        values = columns.pop(name)[chosen]
        frame[name] = pd.Series(values, dtype=str if values.dtype == object else None, copy=False)
    return pd.DataFrame(frame, copy=False)


def sets_aside_metal_loss(set_aside: Mapping[str, int]) -> bool:
    """Whether a listing with these counts may need a dig even if it has no corrosion."""
    return any(_REASONS[kind] in set_aside for kind in (Kind.MANUFACTURING, Kind.OTHER_ANOMALY))


def _count_set_aside(kinds: Kinds, members: Flags, kept: Flags) -> dict[str, int]:
    counts = {reason: int((kinds == kind).sum()) for kind, reason in _REASONS.items()}
    counts["pits of a listed cluster"] = int(members.sum())
    counts["under a sleeve or wrap"] = int(((kinds == Kind.CORROSION) & ~members & ~kept).sum())
    counts["other rows"] = int((~kept).sum()) - sum(counts.values())
    return {reason: count for reason, count in counts.items() if count}
