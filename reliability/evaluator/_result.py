"""The evaluator's answer."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from reliability._arrays import Floats, Integers, Records
from reliability.evaluator._layout import MODES, STATUSES
from reliability.evaluator._settings import Settings

_CURVES = ("leak", "burst", "rupture", "annual_leak", "annual_burst", "annual_rupture")


@dataclass(frozen=True, eq=False)
class JointProbabilities:
    """Failure probabilities of joints. Arrays have a row a joint, and a column a year from 0.

    Attributes
    ----------
    joints
        Their names, in order of first appearance.
    at_once
        For each defect as given, FORM's probability that it fails at time 0.
    computed
        How many different joints were computed, rather than read from the cache.
    """

    joints: NDArray[Any]
    at_once: Floats
    settings: Settings
    split_burst: bool
    computed: int
    _years: Records

    def probability(self, curve: str) -> Floats:
        """``leak``, ``burst`` or ``rupture``, cumulative; or ``annual_leak`` and so on.

        An annual probability is that of failing in the year that ends then, if the joint stood
        at its start (Gong 2017, eq. 6.1). It is 0 in year 0.
        """
        return self._years["probability"][:, :, self._number(curve)].copy()

    def standard_error(self, curve: str) -> Floats:
        """The sampling error of :meth:`probability`. FORM has none, but is approximate."""
        return self._years["error"][:, :, self._number(curve)].copy()

    def governing(self, mode: str) -> Integers:
        """The position among the defects of the one likeliest to ``leak`` or to ``burst``."""
        return self._years["governing"][:, :, _CURVES[:2].index(mode)].astype(np.int64)

    @property
    def histories(self) -> Integers:
        """How many histories were drawn for each joint; 0 under FORM."""
        return self._years["histories"][:, 0].astype(np.int64)

    @property
    def immediate(self) -> NDArray[np.bool_]:
        """Whether each joint may fail at once; see ``Settings.immediate``."""
        at_once = self._years["probability"][:, 0, :2].sum(axis=1)
        return np.asarray(at_once >= self.settings.immediate)

    def to_frame(self) -> pd.DataFrame:
        """A row for each joint and year: every curve, its error, the method and the status."""
        years = self._years.shape[1]
        names = [name for name in _CURVES if self.split_burst or "rupture" not in name]
        status = self._years["status"].copy()
        status[self.immediate, 0] = len(STATUSES)
        sampled = self.histories > 0
        methods = ["form", "mc" if self.settings.method == "mc" else "is"]
        return pd.DataFrame(
            {
                "joint": np.repeat(self.joints, years),
                "year": np.tile(np.arange(years), len(self.joints)),
                **{name: self.probability(name).ravel() for name in names},
                **{f"{name}_se": self.standard_error(name).ravel() for name in names},
                "method": np.array(methods, object)[np.repeat(sampled, years).astype(int)],
                "status": np.array([*STATUSES, "immediate"], object)[status.ravel()],
            },
            copy=False,
        )

    def _number(self, curve: str) -> int:
        known = [name for at, name in enumerate(_CURVES) if self.split_burst or at % MODES < 2]
        if curve not in known:
            raise ValueError(f"'{curve}' was not computed. Choose from: {', '.join(known)}.")
        return _CURVES.index(curve)
