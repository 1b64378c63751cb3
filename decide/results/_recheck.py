"""The recommended plan, checked against probabilities from fresh random numbers."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from decide._words import name_some
from decide.results._assessment import Assessment
from problems import RepairModel
from problems.repair._terms import kilometre_limits, kilometre_sums
from reliability import JointProbabilities
from reliability._arrays import Integers

#: A probability within this many standard errors of a limit could lie on either side of it.
NEAR = 2
#: Joints that stay this far below their limits cannot decide a plan, and are not drawn again.
_FAR_BELOW = 30
_MODES = ("leak", "burst")


@dataclass(frozen=True, eq=False)
class Recheck:
    """What fresh random numbers say of one plan.

    Attributes
    ----------
    max_leak, max_burst
        The plan's worst annual probabilities by the fresh numbers.
    marked
        A row for each joint, mode and year that is within sampling error of a limit, or that the
        fresh numbers put on its other side: ``joint``, ``mode``, ``year``, ``limit``, the planning
        ``probability`` and the ``fresh`` one with their ``_se``, and whether the plan leaves the
        joint ``in_service`` in that year.
    """

    max_leak: float
    max_burst: float
    marked: pd.DataFrame
    warnings: tuple[str, ...]


def joints_to_recheck(model: RepairModel) -> Integers:
    """They depend on the limits but never on money, so that a changed budget draws nothing."""
    limits = np.array([model.max_leak, model.max_burst])
    if (limits == 1).all(axis=0).any() or kilometre_limits(model):
        return np.arange(model.joints)
    worst = np.array([model.risks[f"max_{mode}"][:, -1] for mode in _MODES])
    return np.flatnonzero((_FAR_BELOW * worst >= limits).any(axis=0))


def recheck(
    model: RepairModel, assessment: Assessment, plan: Integers, fresh: JointProbabilities
) -> Recheck:
    """Compare a plan's probabilities with fresh ones for some of its joints."""
    names, years = assessment.joints["joint"].to_numpy(), np.arange(1, model.horizon + 1)
    drawn = pd.Index(names).get_indexer(pd.Index(fresh.joints))
    in_service, deciding = years <= plan[:, None], years <= model.latest[:, None] + 1
    worst, tables, warnings = [], [], []
    for mode in _MODES:
        curve, limit = f"annual_{mode}", getattr(model, f"max_{mode}")[:, None]
        first, first_error = (assessment.curve(name)[:, 1:] for name in (curve, f"{curve}_se"))
        again, error = first.copy(), first_error.copy()
        again[drawn], error[drawn] = (
            fresh.probability(curve)[:, 1:],
            fresh.standard_error(curve)[:, 1:],
        )
        worst.append(float(again[in_service].max(initial=0)))
        near = (np.abs(first - limit) < NEAR * first_error) | ((first > limit) != (again > limit))
        joint, year = np.nonzero(near & deciding & (limit < 1))
        values = {
            "probability": first,
            "probability_se": first_error,
            "fresh": again,
            "fresh_se": error,
        }
        columns = {
            name: table[joint, year]
            for name, table in (values | {"in_service": in_service}).items()
        }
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
    clear = left["fresh"] - 3 * left["fresh_se"] > left["limit"]
    cases = {
        "Fresh sampling puts joints that the recommended plan leaves in service clearly over a "
        'limit. Do not rely on the plan; run it with method = "is" and a lower target_cov': left[
            clear
        ],
        "Joints left in service are within sampling error of a limit, and may be just over it; a "
        "lower target_cov would settle them": left[~clear],
    }
    return [
        f"{text}: {name_some(rows['joint'].unique())}." for text, rows in cases.items() if len(rows)
    ]
