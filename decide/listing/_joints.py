"""Which joint each row is in, and what rows learn from their joint."""

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from decide._errors import InputError
from decide._plausible import PLAUSIBLE
from decide.listing._columns import WELD_DISTANCES, Columns
from decide.listing._values import Flags, Floats, Texts, map_texts, read_informative, require
from decide.tables import BLANKS, Table, describe_rows

# Anomalies of one joint give its weld's place alike, but for rounding and for their own lengths.
_SAME_WELD_MM = 600.0

#: From the upstream weld, to the downstream weld, and the joint's length. In mm.
WeldDistances = tuple[Floats, Floats, Floats]


def read_weld_distances(
    table: Table, columns: Columns, distance_mm: Floats, warnings: list[str]
) -> WeldDistances:
    upstream, downstream, length = (
        np.abs(read_informative(table, columns, meaning, warnings)) for meaning in WELD_DISTANCES
    )
    if "weld_odometer" in columns:
        beyond = distance_mm - read_informative(table, columns, "weld_odometer", warnings)
        upstream = _either(upstream, np.where(beyond >= 0, beyond, np.nan))
    return upstream, downstream, length


def shows_joints(columns: Columns, welds: Flags) -> bool:
    """Whether the listing numbers its joints, or shows where they start."""
    return bool(welds.any() or {"joint", "weld_odometer", *WELD_DISTANCES[:2]} & set(columns))


def infer_joints(
    table: Table,
    distance_mm: Floats,
    listed: WeldDistances,
    corrosion: Flags,
    joint_length_mm: float | None,
    warnings: list[str],
) -> Texts:
    """Without joint numbers or weld rows: from a stated joint length, else the weld distances."""
    if joint_length_mm:
        warnings.append(
            f"There are no joint numbers, so the line is cut into lengths of "
            f"{joint_length_mm / 1000:g} m from distance 0. These are not the real joints."
        )
        # The addend keeps a distance of exactly two lengths out of the second.
        starts = np.floor(distance_mm / joint_length_mm + 1e-9) * joint_length_mm
        return _named_by_place(starts, "from")
    upstream, downstream, _ = listed
    ahead = np.isnan(upstream[corrosion]).any() and not np.isnan(downstream[corrosion]).any()
    welds_at = distance_mm + downstream if ahead else distance_mm - upstream
    remedy = 'Correct it, name a column of joints, or set [listing] joint_length = "12 m".'
    if (faults := corrosion & np.isnan(welds_at)).any():
        cause = "There are no joint numbers, and this row has no distance from its weld"
        raise InputError(table.file, describe_rows(table.rows[faults]), cause, remedy)
    order = np.argsort(welds_at)[: np.count_nonzero(~np.isnan(welds_at))]
    first = np.diff(welds_at[order], prepend=-np.inf) > _SAME_WELD_MM
    joint = np.cumsum(first) - 1
    places = np.concatenate([[-np.inf], welds_at[order][first], [np.inf]])
    welds_at[order] = places[joint + 1]
    past = places[joint] - distance_mm[order] if ahead else distance_mm[order] - places[joint + 2]
    if (faults := (past > _SAME_WELD_MM) & corrosion[order]).any():
        cause = "There are no joint numbers, and other rows put a weld between this one and its own"
        raise InputError(table.file, describe_rows(table.rows[order[faults]]), cause, remedy)
    side = "downstream" if ahead else "upstream"
    warnings.append(
        f"There are no joint numbers, so each joint is named after the place of its {side} weld."
    )
    return _named_by_place(welds_at, "to" if ahead else "from")


def _named_by_place(places_mm: Floats, word: str) -> Texts:
    codes, places = pd.factorize(places_mm)
    return np.array([*(f"{word} {place / 1000:z.2f} m" for place in places), ""], object)[codes]


def name_joints(
    table: Table,
    columns: Columns,
    distance_mm: Floats,
    welds: Flags,
    corrosion: Flags,
    warnings: list[str],
) -> Texts:
    """Each row's own joint, else that of the nearest row upstream that names one."""
    # By distance, because a listing may be sorted by depth or against the flow.
    order = np.lexsort((~welds, distance_mm))
    order = order[~np.isnan(distance_mm[order])]
    names = np.full(len(table.rows), "", dtype=object)
    if "joint" in columns:
        (column,) = columns["joint"]
        names = table.names(column.header)
        names[map_texts(names, lambda name: name.lower() in BLANKS, np.bool_)] = ""
        if not (welds.any() or ((names != "") & ~corrosion)[order].any()):
            # Another feature's joint does not show where the next joint starts.
            require(table, column, "joint", corrosion & (names == ""))
        _name_welds(table, names, order, welds, warnings)
    elif welds.any():
        names[order[welds[order]]] = [str(number + 1) for number in range(welds.sum())]
        warnings.append("There are no joint numbers, so joints are counted from the first weld.")

    along = names[order]
    named = along != ""
    if named.any():
        source = np.maximum.accumulate(np.where(named, np.arange(len(along)), -1))
        names[order] = np.where(source < 0, f"before {along[named.argmax()]}", along[source])
    return names


def _name_welds(
    table: Table, names: Texts, order: NDArray[np.intp], welds: Flags, warnings: list[str]
) -> None:
    """A weld with no number still starts a joint, so the number above must not pass it."""
    if not (welds & (names == "")).any():
        return
    along = pd.Series(names[order], dtype=object).replace("", None)
    first_names = along.groupby(np.cumsum(welds[order])).first()
    names[order[welds[order]]] = first_names.loc[1:].fillna("").to_numpy()
    if (unnamed := welds & (names == "")).any():
        names[unnamed] = [f"weld in row {row}" for row in table.rows[unnamed]]
        rows = describe_rows(table.rows[unnamed])
        warnings.append(f"A weld has no number in {rows}. Its joint is named after that row.")


def fill_from_joint(values: Floats, joints: Texts, welds: Flags) -> Floats:
    """Blank cells take the value on their joint's weld row, else the least in the joint."""
    blank = np.isnan(values)
    if blank.all() or not blank.any():
        return values
    codes = pd.factorize(joints)[0]
    for source in (np.where(welds, values, np.nan), values):
        least = pd.Series(source).groupby(codes).transform("min").to_numpy()
        values = np.where(np.isnan(values), least, values)
    return values


def place_in_joint(
    listed: WeldDistances, distance_mm: Floats, joints: Texts, welds: Flags
) -> WeldDistances:
    """Each row's distance from its upstream and its downstream weld, and its joint's length.

    Any two give the third, and weld rows give all. In mm; NaN where the listing does not tell.
    """
    upstream, downstream, length = listed
    from_weld, to_weld = _measure_from_welds(distance_mm, joints, welds)
    upstream, length = _either(upstream, from_weld), fill_from_joint(length, joints, welds)
    length = _either(length, from_weld + to_weld)
    # A weld row's two distances may be those of the joints on either side of it.
    summed = np.where(welds, np.nan, upstream + downstream)
    length = _either(length, fill_from_joint(summed, joints, welds))
    upstream = _either(upstream, np.maximum(length - downstream, 0))
    return upstream, np.fmin(_either(downstream, length - upstream), to_weld), length


def _either(listed: Floats, derived: Floats) -> Floats:
    # A longer gap means that the listing leaves welds out.
    derived = np.where(derived <= PLAUSIBLE["joint_length"][1], derived, np.nan)
    return np.where(np.isnan(listed), derived, listed)


def _measure_from_welds(distance_mm: Floats, joints: Texts, welds: Flags) -> tuple[Floats, Floats]:
    """Each row's distance from the weld row of its joint, and to the next; NaN if not listed."""
    order = np.argsort(distance_mm[welds], kind="stable")
    starts = np.concatenate([[np.nan], distance_mm[welds][order], [np.nan]])
    names = np.append("", joints[welds][order])
    before = np.searchsorted(starts[1:-1], distance_mm, side="right")
    ahead = starts[before + 1] - distance_mm
    return (
        np.where(names[before] == joints, distance_mm - starts[before], np.nan),
        np.where(ahead <= PLAUSIBLE["joint_length"][1], ahead, np.nan),
    )


def own_joints(table: Table, columns: Columns, joints: Texts, welds: Flags, some: Flags) -> Texts:
    """Of ``some`` rows, those whose joint the listing does not show are named by their row."""
    unknown = some & (joints == "")
    if "joint" in columns and some.any() and not welds.any():
        unknown |= some & (table.names(columns["joint"][0].header) != joints)
    joints = joints.copy()
    joints[unknown] = [f"at row {row}" for row in table.rows[unknown]]
    return joints
