"""Defects grouped into joints, each known by its content."""

from collections.abc import Iterator
from itertools import islice, pairwise
from typing import Any

import numpy as np
import pandas as pd

from reliability._arrays import Floats, Integers
from reliability._doubts import Doubt, report
from reliability._kinds import require_kind
from reliability.evaluator._batch import Batch
from reliability.evaluator._fingerprint import digest
from reliability.models import RANGES, CorrosionModel, columns_read, defect_doubts
from reliability.variables import Box

#: No nominal value of a real pipe comes near these, and past them the formulas would overflow.
_MOST = 1e9
_LEAST = {
    **dict.fromkeys(("wall", "diameter", "pressure", "yield_strength", "tensile_strength"), 1e-9),
    **dict.fromkeys(("rate_root", "rate_by_depth"), -_MOST),
}
#: Of the combinations of a model's ``OneOf`` inputs, so many are checked.
_MOST_CHOICES = 12


class Joints:
    """Defects sorted by joint and then by value, so that the order of rows changes nothing.

    Attributes
    ----------
    order
        The given position of each sorted defect. A joint's run from ``starts[joint]``.
    originals
        One joint for each different content. The others are copies, and are not computed.
    """

    def __init__(self, defects: pd.DataFrame, columns: list[str]) -> None:
        rows = nominal_rows(defects, columns)
        numbers, names = pd.factorize(defects["joint"], use_na_sentinel=False)
        self.names = np.asarray(names)
        self.order: Integers = np.lexsort((*rows.T[::-1], numbers))
        self._columns, self._rows = columns, rows[self.order]
        self.starts: Integers = np.searchsorted(numbers[self.order], np.arange(len(names) + 1))
        self.sizes: Integers = np.diff(self.starts)
        bounds = pairwise(self.starts.tolist())
        self.contents = [digest(self._rows[first:last].tobytes()) for first, last in bounds]
        self._kinds = pd.factorize(np.array(self.contents, object))[0]
        self._by_kind = np.argsort(self._kinds, kind="stable")
        self._kind_starts = np.concatenate([[0], np.cumsum(np.bincount(self._kinds))])
        self.originals: Integers = self._by_kind[self._kind_starts[:-1]]

    def rows_of(self, joints: Integers) -> Integers:
        """The sorted positions of these joints' defects."""
        return _runs(self.starts[joints], self.sizes[joints])

    def copies(self, originals: Integers) -> tuple[Integers, Integers]:
        """Every joint with the content of one of these, and the place of that one among them."""
        kinds = self._kinds[originals]
        first, counts = (
            self._kind_starts[kinds],
            self._kind_starts[kinds + 1] - self._kind_starts[kinds],
        )
        return self._by_kind[_runs(first, counts)], np.repeat(np.arange(len(kinds)), counts)

    def batch(self, joints: Integers) -> Batch:
        """These joints as a unit of work."""
        nominals = np.ascontiguousarray(self._rows[self.rows_of(joints)].T)
        return Batch(
            dict(zip(self._columns, nominals, strict=True)),
            np.concatenate([[0], np.cumsum(self.sizes[joints])]),
            [self.contents[joint] for joint in joints.tolist()],
        )


def _runs(starts: Integers, sizes: Integers) -> Integers:
    """The ranges with these starts and sizes, end to end."""
    return np.repeat(starts - np.cumsum(sizes) + sizes, sizes) + np.arange(sizes.sum())


def nominal_rows(defects: pd.DataFrame, names: list[str]) -> Floats:
    """The named columns as a checked array."""
    require_kind("defects", defects, pd.DataFrame, "a DataFrame with a row for each defect")
    if absent := [name for name in ("joint", *names) if name not in defects]:
        raise ValueError(f"The defects need these columns too: {', '.join(absent)}.")
    rows = np.column_stack([_checked_column(defects, name) for name in names])
    return np.asarray(rows + 0.0)  # so that -0.0 has the content of 0.0


def check_defects(defects: pd.DataFrame, model: CorrosionModel, noun: str = "Defect") -> None:
    """Refuse sizes, strengths, pressures and means that are impossible, and warn of unusual ones.

    An imprecise model is taken at its middle, since its corners may be as extreme as they like.
    """
    require_kind("model", model, CorrosionModel, "a CorrosionModel")
    report(_doubts(defects, model), lambda row: f"{noun} {defects.index[row]}")


def _doubts(defects: pd.DataFrame, model: CorrosionModel) -> Iterator[Doubt]:
    box = Box.of(model)
    for precise in map(box.at, islice(box.centres(), _MOST_CHOICES)):
        names = columns_read(precise)
        columns = dict(zip(names, nominal_rows(defects, names).T, strict=True))
        others = [name for name in RANGES if name not in names and list(defects).count(name) == 1]
        yield from defect_doubts(
            precise, {name: _numbers(defects[name]) for name in others} | columns
        )
    if (unnamed := defects["joint"].isna().to_numpy()).any():
        cause = "Its joint is missing, and all such defects count as one joint"
        yield Doubt("joint", cause, "Name each defect's joint.", row=int(unnamed.argmax()))


def _numbers(column: "pd.Series[Any]") -> Floats:
    """NaN for whatever is no number, such as True or a date."""
    if column.dtype.kind in "bmM":
        return np.full(len(column), np.nan)
    return pd.to_numeric(column, errors="coerce").to_numpy(float, na_value=np.nan)


def _checked_column(defects: pd.DataFrame, name: str) -> Floats:
    if (defects.columns == name).sum() > 1:
        raise ValueError(f"The defects have several columns named {name}. Keep one.")
    column = _numbers(defects[name])
    least = _LEAST.get(name, 0.0)
    if (wrong := ~((column >= least) & (column <= _MOST))).any():
        at = int(wrong.argmax())
        given = defects[name].iloc[at] if np.isnan(column[at]) else column[at]
        wanted = "above 0" if least > 0 and column[at] <= 0 else f"from {least:g} to {_MOST:g}"
        raise ValueError(
            f"Defect {defects.index[at]}: {name} is {given}, not {wanted}. "
            "Give it in mm, MPa and years."
        )
    return column


def joint_sizes(defects: pd.DataFrame) -> Integers:
    """How many defects each joint has."""
    return np.bincount(pd.factorize(defects["joint"], use_na_sentinel=False)[0])
