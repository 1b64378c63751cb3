"""Further sampling of the joints whose probabilities could lie on either side of a limit."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np
import pandas as pd

from reliability._arrays import Floats, Integers
from reliability.evaluator._result import JointProbabilities
from reliability.evaluator._settings import (
    CLEARANCE,
    LEAST_FLOOR,
    LIMIT_COLUMNS,
    SHARE_OF_SUM,
    Settings,
    Settling,
)
from reliability.methods import Mask
from reliability.models import CorrosionModel

Evaluate = Callable[[pd.DataFrame, CorrosionModel, Settings], JointProbabilities]

#: FORM's probability is taken to be right within this factor.
_FORM_FACTOR = 30
#: A first estimate's own error is rough, so it must be clear of its limit by more errors.
_FIRST_CLEARANCE = 1.5 * CLEARANCE
#: Added to the seed, so that it is not the next seed that a user would try.
_SETTLING_SEED = 2**54 + 1
_MODES = ("leak", "burst")


@dataclass(frozen=True, eq=False)
class Limits:
    """What a plan compares the probabilities of joints with.

    Attributes
    ----------
    annual
        (2, joints) the limits on the annual leak and burst probabilities; 1 for none.
    at_once
        The limit on the probability of either at time 0.
    repair_at_once
        Whether a joint over that limit is repaired at once, so that its later years do not count.
    sums
        Limits on the sums of those annual probabilities over several joints.
    """

    annual: Floats
    at_once: float
    repair_at_once: bool
    sums: tuple[float, float] = (math.inf, math.inf)

    def only(self, joints: Mask) -> Self:
        return replace(self, annual=self.annual[:, joints])

    def settings(self, base: Settings) -> Settling:
        """For joints that carry their limits; see :meth:`attached`."""
        aims: dict[str, Any] = {"limit_at_once": self.at_once, "sum_limits": self.sums}
        # Far below the floor nothing is sampled, so a limit down there could never be cleared.
        limits = np.append(self.annual, [self.at_once, *self.sums])
        aims["floor"] = float(limits[limits >= LEAST_FLOOR].min(initial=base.floor))
        return Settling(**(vars(base) | aims))

    def attached(self, defects: pd.DataFrame) -> pd.DataFrame:
        """The defects of these joints, each with its joint's limits."""
        own = self.annual[:, pd.factorize(defects["joint"], use_na_sentinel=False)[0]]
        return defects.assign(**dict(zip(LIMIT_COLUMNS, own, strict=True)))

    def in_doubt(self, curve: Callable[[str], Floats]) -> Mask:
        """(2, joints, years) the estimates below a limit that are not clear of it.

        ``curve`` gives a column of the probabilities' table by joint and year. Year 0 of the first
        mode stands for failure at time 0.
        """
        values, errors, _ = _compared(curve)
        limits = self._by_year(values)
        return np.asarray((values <= limits) & (values + CLEARANCE * errors > limits))

    def unsettled(self, found: JointProbabilities) -> Mask:
        """The joints whose deadline, or whose part in a sum, further sampling could change."""
        values, errors, unseen = _compared(found.column)
        limits, by_form = self._by_year(values), (found.histories == 0)[:, None]
        low = np.where(by_form, values / _FORM_FACTOR, values - _FIRST_CLEARANCE * errors)
        low = np.where(unseen, 0.0, low)
        high = np.where(by_form, values * _FORM_FACTOR, values + _FIRST_CLEARANCE * errors)
        sums = np.reshape(self.sums, (2, 1, 1))
        rough = high - values > _FIRST_CLEARANCE * SHARE_OF_SUM * sums
        rough |= unseen & (values > SHARE_OF_SUM**2 * sums)  # unlike errors, bounds add up in full
        over, doubt = (low > limits) | (low > sums), (high > limits) | rough
        over[..., 0] = (low > limits)[..., 0]
        doubt[..., 0] = (high > limits)[..., 0]
        doubt &= ~over
        over[..., 0] &= self.repair_at_once
        return np.asarray((doubt.any(axis=0) & (over.any(axis=0).cumsum(axis=1) == 0)).any(axis=1))

    def _by_year(self, values: Floats) -> Floats:
        limits = np.repeat(self.annual[..., None], values.shape[-1], axis=-1)
        limits[..., 0] = self.at_once
        return np.where(limits < 1, limits, math.inf)


def _compared(curve: Callable[[str], Floats]) -> tuple[Floats, Floats, Mask]:
    """The values, their errors, and which are only bounds for what no draw showed."""
    tables = []
    for suffix in ("", "_se"):
        table = np.array([curve(f"annual_{mode}{suffix}") for mode in _MODES])
        table[0, :, 0] = sum(curve(f"{mode}{suffix}")[:, 0] for mode in _MODES)
        tables.append(table)
    values, errors = tables
    # A bound has an error of its own size, and needs no further margin.
    unseen = errors == values
    return values, np.where(unseen, 0.0, errors), unseen


def settle_joints(
    found: JointProbabilities,
    defects: pd.DataFrame,
    model: CorrosionModel,
    limits: Limits,
    evaluate: Evaluate,
) -> JointProbabilities:
    """Sample the joints in doubt afresh, until each is clear of its limits or a cap is reached.

    The first estimates of those joints are dropped, since luck helped to pick them.
    """
    if not (joints := limits.unsettled(found)).any():
        return found
    rows = rows_of(defects, joints)
    seed = (found.settings.seed + _SETTLING_SEED) % 2**63
    settings = limits.settings(replace(found.settings, method="is", seed=seed))
    fresh = evaluate(limits.attached(defects).iloc[rows], model, settings)
    new, arrays = fresh._arrays, found._arrays.copy()
    arrays.probabilities[:, joints], arrays.errors[:, joints] = new.probabilities, new.errors
    arrays.status[joints], arrays.histories[joints] = new.status, new.histories
    arrays.governing[:, joints], arrays.at_once[rows] = rows[new.governing], new.at_once
    arrays.settled[joints] = True
    return replace(found, computed=max(found.computed, fresh.computed), _arrays=arrays)


def rows_of(defects: pd.DataFrame, joints: Mask) -> Integers:
    """The positions of these joints' defects."""
    return np.flatnonzero(joints[pd.factorize(defects["joint"], use_na_sentinel=False)[0]])
