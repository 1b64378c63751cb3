"""Defects grouped into joints, each known by its content."""

from itertools import pairwise

import numpy as np
import pandas as pd

from reliability._arrays import Floats, Integers
from reliability.evaluator._batch import Batch
from reliability.evaluator._fingerprint import digest

#: No nominal value of a real pipe comes near these, and past them the formulas would overflow.
_MOST = 1e9
_LEAST = {
    **dict.fromkeys(("wall", "diameter", "pressure", "yield_strength", "tensile_strength"), 1e-9),
    **dict.fromkeys(("rate_root", "rate_by_depth"), -_MOST),
}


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
    if absent := [name for name in ("joint", *names) if name not in defects]:
        raise ValueError(f"The defects need these columns too: {', '.join(absent)}.")
    rows = np.column_stack([_checked_column(defects, name) for name in names])
    return np.asarray(rows + 0.0)  # so that -0.0 has the content of 0.0


def _checked_column(defects: pd.DataFrame, name: str) -> Floats:
    column = defects[name].to_numpy(float, na_value=np.nan)
    least = _LEAST.get(name, 0.0)
    if (wrong := ~((column >= least) & (column <= _MOST))).any():
        at = int(wrong.argmax())
        wanted = "above 0" if least > 0 and column[at] <= 0 else f"from {least:g} to {_MOST:g}"
        raise ValueError(
            f"Defect {defects.index[at]}: {name} is {column[at]}, not {wanted}. "
            "Give it in mm, MPa and years."
        )
    return column


def joint_sizes(defects: pd.DataFrame) -> Integers:
    """How many defects each joint has."""
    return np.bincount(pd.factorize(defects["joint"], use_na_sentinel=False)[0])
