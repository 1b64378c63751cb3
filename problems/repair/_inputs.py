"""Checks on the tables of a repair model, and on plans."""

from collections.abc import Mapping
from itertools import combinations
from typing import Any

import numpy as np
import pandas as pd

from problems._checks import checked_numbers, checked_whole_numbers
from problems.repair._terms import Mask
from reliability._arrays import Floats, Integers

#: A deadline between these is a date. A larger one stands for none.
_CALENDAR_YEARS = (1900, 2300)


def shaped(name: str, values: Floats, shape: tuple[int, ...], each: str) -> Floats:
    """One value for each joint, year, or both, from those or from one for all."""
    if values.ndim and values.shape != shape:
        remedy = "Transpose it." if values.shape[::-1] == shape else f"Give one for each {each}."
        raise ValueError(
            f"{name} must be one number or have the shape {shape}, not {values.shape}. {remedy}"
        )
    return np.broadcast_to(values, shape)


def checked_deadlines(given: Any) -> Floats:
    years = checked_numbers("deadline", given)
    if (dated := (years >= _CALENDAR_YEARS[0]) & (years <= _CALENDAR_YEARS[1])).any():
        raise ValueError(
            f"deadline holds {years[dated][0]:g}, which is a calendar year. Count from year 0, "
            "and give math.inf for none."
        )
    return years


def checked_commitments(given: Any, horizon: int) -> Floats:
    remedy = "Count whole years from 0, and give NaN for a joint that is not committed."
    years = checked_numbers("committed", given, 0, horizon - 1, remedy, missing=True)
    checked_whole_numbers("committed", np.nan_to_num(years), horizon - 1, remedy)
    return years


def checked_bars(given: Any, shape: tuple[int, ...]) -> Mask:
    """A mask. Zeros and ones pass for one only where they cannot be a list of years."""
    horizon = shape[1]
    remedy = (
        f"Give True or False for each of the {horizon} years, or for each joint and year: "
        f"np.isin(range({horizon}), years) bars those years."
    )
    try:
        mask = np.array(given)
    except ValueError:
        raise ValueError(f"barred has rows of unequal length. {remedy}") from None
    if mask.shape == (0,):
        return np.broadcast_to(False, shape)
    if mask.dtype == object:
        mask = np.array(mask.tolist())
    if mask.dtype != bool:
        flags = mask.dtype.kind in "iuf" and np.isin(mask, (0, 1)).all()
        repeats = mask.shape[-1:] == (horizon,) and len(np.unique(mask)) < horizon
        if not (flags and (mask.shape == shape or repeats)):
            raise ValueError(f"barred is a mask, and not a list of years or joints. {remedy}")
    try:
        return np.broadcast_to(mask.astype(bool), shape)
    except ValueError:
        raise ValueError(f"barred has the shape {mask.shape}, not {shape}. {remedy}") from None


def checked_neighbours(given: Any, joints: int) -> Integers:
    remedy = f"Give pairs of positions of joints, from 0 to {joints - 1}, and each pair once."
    pairs = checked_whole_numbers("neighbours", given, joints - 1, remedy).astype(np.int64)
    if pairs.size and pairs.shape[-1:] != (2,) and (pairs.ndim != 1 or pairs.size % 2):
        raise ValueError(f"neighbours has the shape {pairs.shape}. {remedy}")
    pairs = pairs.reshape(-1, 2)
    keys = pairs.min(axis=1) * joints + pairs.max(axis=1)
    if (pairs[:, 0] == pairs[:, 1]).any() or len(np.unique(keys)) < len(keys):
        raise ValueError(f"neighbours repeats a pair, or pairs a joint with itself. {remedy}")
    return pairs


def checked_plans(name: str, plans: Any, joints: int, horizon: int) -> Integers:
    """A row of years for each plan, from those or from one plan."""
    remedy = (
        f"A plan is {joints} whole numbers from 0 to {horizon}: each joint's year of repair, or "
        f"{horizon} for none. With pymoo, use integer operators or RoundingRepair."
    )
    ours = isinstance(plans, np.ndarray) and plans.dtype == np.int64
    if not (ours and plans.min(initial=0) >= 0 and plans.max(initial=0) <= horizon):
        plans = checked_whole_numbers(name, plans, horizon, remedy).astype(np.int64)
    rows: Integers = np.atleast_2d(plans)
    if rows.shape[1:] != (joints,):
        raise ValueError(f"{name} has the shape {np.shape(plans)}. {remedy}")
    return rows


def require_aligned(by_joint: Mapping[str, Any], by_year: Mapping[str, Any]) -> None:
    """Values are taken by position, so refuse pandas labels that say otherwise.

    A table among those ``by_joint`` has its years in its columns.
    """
    labelled = (pd.Series, pd.DataFrame)
    joints = {name: one.index for name, one in by_joint.items() if isinstance(one, labelled)}
    tables = {name: one for name, one in by_joint.items() if isinstance(one, pd.DataFrame)}
    years = {name: one.index for name, one in by_year.items() if isinstance(one, pd.Series)}
    years |= {name: table.columns for name, table in tables.items()}
    first = next(iter(tables.values()), None)
    for name, table in tables.items():
        assert first is not None
        swapped = table.index.equals(first.columns) and table.columns.equals(first.index)
        named = _is_named(table.index, "year") or _is_named(table.columns, "joint")
        if named or (swapped and not table.index.equals(table.columns)):
            raise ValueError(f"{name} has its years in its rows. Transpose it.")
        from_zero = _is_named(table.columns, "year") and 0 in table.columns[:1]
        if name == "annual_leak" and from_zero and not table.iloc[:, 0].any():
            raise ValueError(f"{name} starts with year 0. Give only the years from 1.")
    for name, labels in years.items():
        numbers = pd.to_numeric(pd.Series(labels.to_flat_index()), errors="coerce")
        if numbers.notna().all() and not numbers.is_monotonic_increasing:
            raise ValueError(f"The years of {name} are out of order. Sort them, as numbers.")
    for what, indexes in (("joints", joints), ("years", {n: t.columns for n, t in tables.items()})):
        for (earlier, theirs), (name, ours) in combinations(indexes.items(), 2):
            if _disagree(ours, theirs):
                raise ValueError(
                    f"{name} lists other {what} than {earlier}, or in another order. Reindex it "
                    "to match, or give its to_numpy() to take it by position."
                )


def _is_named(labels: "pd.Index[Any]", name: str) -> bool:
    return str(labels.name).lower() in (name, f"{name}s")


def _disagree(one: "pd.Index[Any]", other: "pd.Index[Any]") -> bool:
    """Labels that only count rows, or that are of another sort, say nothing against the order."""
    if len(one) != len(other) or one.equals(other):
        return False
    shared = one.isin(other)
    counting = any(labels.equals(pd.RangeIndex(len(one))) for labels in (one, other))
    return bool(shared.all() if counting else shared.any())
