"""The evaluator's answer."""

from dataclasses import dataclass, field
from typing import Any, Self

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from reliability._arrays import Floats, Integers, Records
from reliability.evaluator._layout import STATUSES
from reliability.evaluator._settings import Settings

_CURVES = ("leak", "burst", "rupture", "annual_leak", "annual_burst", "annual_rupture")


@dataclass(frozen=True)
class Arrays:
    """Every joint's numbers, filled in as joints finish. Curves come first in their axes."""

    probabilities: Floats  # (curves, joints, years)
    errors: Floats  # likewise
    governing: NDArray[np.int32]  # (2, joints, years)
    status: NDArray[np.int8]  # (joints, years)
    histories: Integers  # (joints,)
    at_once: Floats  # (defects,)
    settled: NDArray[np.bool_]  # (joints,) sampled further, to be clear of a limit

    @classmethod
    def empty(cls, joints: int, defects: int, horizon: int, split_burst: bool) -> Self:
        shape = (joints, horizon + 1)
        curves = (len(_curve_names(split_burst)), *shape)
        return cls(
            np.empty(curves),
            np.empty(curves),
            np.empty((2, *shape), np.int32),
            np.empty(shape, np.int8),
            np.empty(joints, np.int64),
            np.empty(defects),
            np.zeros(joints, bool),
        )

    def copy(self) -> Self:
        return type(self)(*map(np.copy, vars(self).values()))

    def put(self, joints: Integers, years: Records, first: Integers, order: Integers) -> None:
        """Store YEAR records, whose defects are counted from ``order[first]`` of each joint."""
        kept = [_CURVES.index(name) for name in _curve_names(len(self.errors) == len(_CURVES))]
        self.probabilities[:, joints] = years["probability"].transpose(2, 0, 1)[kept]
        self.errors[:, joints] = years["error"].transpose(2, 0, 1)[kept]
        self.governing[:, joints] = order[years["governing"].transpose(2, 0, 1) + first[:, None]]
        self.status[joints], self.histories[joints] = years["status"], years["histories"][:, 0]


def _curve_names(split_burst: bool) -> list[str]:
    return [name for name in _CURVES if split_burst or "rupture" not in name]


@dataclass(frozen=True, eq=False)
class JointProbabilities:
    """Failure probabilities of joints. Arrays have a row a joint, and a column a year from 0.

    Attributes
    ----------
    joints
        Their names, in order of first appearance.
    computed
        How many different joints were computed, rather than read from the cache.
    """

    joints: NDArray[Any]
    settings: Settings
    split_burst: bool
    computed: int
    _arrays: Arrays = field(repr=False)

    def __post_init__(self) -> None:
        for array in vars(self._arrays).values():
            array.flags.writeable = False

    @property
    def curves(self) -> list[str]:
        """The names that :meth:`probability` takes."""
        return _curve_names(self.split_burst)

    def probability(self, curve: str) -> Floats:
        """``leak``, ``burst`` or ``rupture``, cumulative; or ``annual_leak`` and so on.

        An annual probability is that of failing in the year that ends then, if the joint stood
        at its start (Gong 2017, eq. 6.1). It is 0 in year 0.
        """
        return np.asarray(self._arrays.probabilities[self._number(curve)])

    def standard_error(self, curve: str) -> Floats:
        """The sampling error of :meth:`probability`. FORM has none, but is approximate."""
        return np.asarray(self._arrays.errors[self._number(curve)])

    def column(self, name: str) -> Floats:
        """A curve, or with ``_se`` after its name its standard error."""
        curve = name.removesuffix("_se")
        return self.probability(curve) if curve == name else self.standard_error(curve)

    def governing(self, mode: str) -> NDArray[np.int32]:
        """The position among the defects of the one likeliest to ``leak`` or to ``burst``."""
        if mode not in _CURVES[:2]:
            raise ValueError(f"mode must be 'leak' or 'burst', not {mode!r}.")
        return np.asarray(self._arrays.governing[_CURVES[:2].index(mode)])

    @property
    def at_once(self) -> Floats:
        """For each defect as given, FORM's probability that it fails at time 0."""
        return self._arrays.at_once

    @property
    def histories(self) -> Integers:
        """How many histories were drawn for each joint; 0 under FORM."""
        return self._arrays.histories

    @property
    def settled(self) -> NDArray[np.bool_]:
        """Whether each joint was sampled further, because it lay near a limit of a plan."""
        return self._arrays.settled

    @property
    def immediate(self) -> NDArray[np.bool_]:
        """Whether each joint may fail at once; see ``Settings.immediate``."""
        at_once = self.probability("leak")[:, 0] + self.probability("burst")[:, 0]
        return np.asarray(at_once >= self.settings.immediate)

    def to_frame(self) -> pd.DataFrame:
        """A row for each joint and year: every curve, its error, the method and the status."""
        years, names = self.settings.horizon + 1, self.curves
        status = self._arrays.status.copy()
        status[self.immediate, 0] = len(STATUSES)
        sampled = np.where(self.settled | (self.settings.method != "mc"), "is", "mc")
        methods = np.where(self.histories > 0, sampled, "form").astype(object)
        return pd.DataFrame(
            {
                "joint": np.repeat(self.joints, years),
                "year": np.tile(np.arange(years), len(self.joints)),
                **{name: self.probability(name).ravel() for name in names},
                **{f"{name}_se": self.standard_error(name).ravel() for name in names},
                "method": np.repeat(methods, years),
                "status": np.array([*STATUSES, "immediate"], object)[status.ravel()],
            },
            copy=False,
        )

    def _number(self, curve: str) -> int:
        known = self.curves
        if curve not in known:
            raise ValueError(f"'{curve}' was not computed. Choose from: {', '.join(known)}.")
        return known.index(curve)
