"""The recommended plan, checked against probabilities from fresh random numbers."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from decide._words import name_some
from decide.results._assessment import Assessment
from problems import RepairModel
from problems.repair._terms import kilometre_limits, kilometre_sums
from reliability import JointProbabilities
from reliability._arrays import Floats, Integers
from reliability.evaluator import CLEARANCE

#: A first estimate within this many standard errors of a limit is listed, however it is settled.
NEAR = 2
#: Shares of a limit, in the years for which a joint may stay in service. Below the first it is not
#: drawn again, and below the second the study's own accuracy is enough.
_FAR_BELOW, _CLOSE = 0.5, 0.8
_MODES = ("leak", "burst")


@dataclass(frozen=True, eq=False)
class Recheck:
    """What fresh random numbers say of one plan.

    Attributes
    ----------
    max_leak, max_burst
        The plan's worst annual probabilities by the fresh numbers.
    marked
        A row for each joint, mode and year that any estimate puts within sampling error of a limit,
        or that the estimates put on both sides of it: ``joint``, ``mode``, ``year``, ``limit``, the
        planning ``probability`` and the ``fresh`` one with their ``_se``, whether the plan leaves
        the joint ``in_service`` in that year, the ``first`` estimate before further sampling, and
        whether the planning and the fresh one agree that it is ``clear`` of the limit.
    """

    max_leak: float
    max_burst: float
    marked: pd.DataFrame
    warnings: tuple[str, ...]


def to_recheck(model: RepairModel) -> tuple[Integers, Floats]:
    """The joints to draw again, and (2, joints) the limits of which each must again be clear.

    They depend on the limits but never on money, so that a changed budget draws nothing.
    """
    limits, joints = np.array([model.max_leak, model.max_burst]), np.arange(model.joints)
    worst = np.array([model.risks[f"max_{mode}"][joints, model.latest] for mode in _MODES])
    every = (limits == 1).all(axis=0).any() or bool(kilometre_limits(model))
    drawn = (model.latest > 0) & (every | (worst >= _FAR_BELOW * limits).any(axis=0))
    return joints[drawn], np.where(worst >= _CLOSE * limits, limits, 1.0)


def recheck(
    model: RepairModel,
    unsettled: Assessment,
    assessment: Assessment,
    plan: Integers,
    fresh: JointProbabilities,
) -> Recheck:
    """Compare a plan's settled probabilities with fresh ones for some of its joints."""
    names, years = assessment.joints["joint"].to_numpy(), np.arange(1, model.horizon + 1)
    drawn = pd.Index(names).get_indexer(pd.Index(fresh.joints))
    in_service, deciding = years <= plan[:, None], years <= model.latest[:, None] + 1
    unsettled = replace(unsettled, uncorroded_joints=assessment.uncorroded_joints)
    worst, tables, warnings = [], [], []
    for mode in _MODES:
        curves, limit = (
            (f"annual_{mode}", f"annual_{mode}_se"),
            getattr(model, f"max_{mode}")[:, None],
        )
        first, first_error = (unsettled.curve(name)[:, 1:] for name in curves)
        planned, planned_error = (assessment.curve(name)[:, 1:] for name in curves)
        again, error = planned.copy(), planned_error.copy()
        again[drawn], error[drawn] = (fresh.column(name)[:, 1:] for name in curves)
        worst.append(float(again[in_service].max(initial=0)))
        over = planned > limit
        clear = (np.abs(planned - limit) >= CLEARANCE * planned_error) | (planned_error == planned)
        # A joint that is dug for being over is drawn again only roughly.
        clear &= np.where(over, again + CLEARANCE * error > limit, again <= limit)
        was_near = (np.abs(first - limit) < NEAR * first_error) | (over != (first > limit))
        joint, year = np.nonzero((was_near | ~clear) & deciding & (limit < 1))
        values = {
            "probability": planned,
            "probability_se": planned_error,
            "fresh": again,
            "fresh_se": error,
            "in_service": in_service,
            "first": first,
            "clear": clear,
        }
        columns = {name: table[joint, year] for name, table in values.items()}
        heading = {
            "joint": names[joint],
            "mode": mode,
            "year": years[year],
            "limit": limit[joint, 0],
        }
        tables.append(pd.DataFrame(heading | columns))
        per_km = getattr(model, f"max_{mode}_per_km")
        if per_km < np.inf and (highest := kilometre_sums(model, again, plan).max()) > per_km:
            warnings.append(
                f"With fresh random numbers, the recommended plan's worst km has an annual {mode} "
                f"probability of {highest:.3g}, against the limit {per_km:g}."
            )
    marked = pd.concat(tables, ignore_index=True)
    return Recheck(worst[0], worst[1], marked, (*_warnings(marked), *warnings))


def _warnings(marked: pd.DataFrame) -> list[str]:
    left = marked[marked["in_service"]]
    over = left["fresh"] - 3 * left["fresh_se"] > left["limit"]
    cases = {
        "Fresh sampling puts joints that the recommended plan leaves in service clearly over a "
        'limit. Do not rely on the plan; run it with method = "is" and a lower target_cov': left[
            over
        ],
        "Joints left in service are within sampling error of a limit, and may be just over it; a "
        "lower target_cov would settle them": left[~over & ~left["clear"]],
        "Joints that were at first within sampling error of a limit proved to be below it when "
        "sampled further, and are left in service": left[left["clear"]],
    }
    return [
        f"{text}: {name_some(rows['joint'].unique())}." for text, rows in cases.items() if len(rows)
    ]
