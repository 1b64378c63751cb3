"""The numbers behind the page's statements."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from decide.plots._style import MODES, limit_of
from decide.results import Result
from decide.results._repairs import Repairs

#: "What more money buys" looks at these multiples of the recommended cost.
_MORE_MONEY = (1.1, 1.5, 2.0)


@dataclass(frozen=True)
class Risk:
    """One mode of failure, without repair and with the recommended plan.

    ``worst`` is the highest annual probability of any joint, and ``expected`` the expected number
    of joints that fail within the horizon. Both leave out failure at once.
    """

    mode: str
    limit: float | None
    joints_over_limit: int
    worst_before: float
    expected_before: float
    worst_after: float
    expected_after: float


def risks(result: Result) -> list[Risk]:
    """Leak and burst. Without a plan, nothing is repaired."""
    assessment, found = result.assessment, []
    never = np.full(len(assessment.joints), assessment.horizon)
    years = result.repairs.years() if result.repairs else never
    for mode in MODES:
        worst = np.maximum.accumulate(assessment.curve(f"annual_{mode}"), axis=1)
        failed = assessment.curve(mode) - assessment.curve(mode)[:, :1]
        limit, joints = limit_of(result, mode), np.arange(len(years))
        found.append(
            Risk(
                mode,
                limit,
                joints_over_limit=0 if limit is None else int((worst[:, -1] > limit).sum()),
                worst_before=worst[:, -1].max(initial=0),
                expected_before=failed[:, -1].sum(),
                worst_after=worst[joints, years].max(initial=0),
                expected_after=failed[joints, years].sum(),
            )
        )
    return found


def joint_risks(result: Result) -> pd.DataFrame:
    """Each joint with its probability of failing ``at_once``, and worst annual ones unrepaired."""
    curve = result.assessment.curve
    return result.assessment.joints.assign(
        at_once=curve("leak")[:, 0] + curve("burst")[:, 0],
        leak=curve("annual_leak").max(axis=1),
        burst=curve("annual_burst").max(axis=1),
    )


def recommended_row(repairs: Repairs) -> pd.Series:
    return repairs.front.iloc[repairs.recommended - 1]


def safer_plans(repairs: Repairs) -> pd.DataFrame:
    """A few dearer plans, each the safest for its price and no worse in either mode."""
    front, best = repairs.front, recommended_row(repairs)
    columns = [f"max_{mode}" for mode in MODES]
    no_worse = (front[columns] <= best[columns].astype(float)).all(axis=1)
    safer: pd.DataFrame = front[no_worse & (front["cost"] > best["cost"])]
    if safer.empty:
        return safer
    # Halving either probability counts the same.
    score = (safer[columns] + repairs.solution.floor).prod(axis=1)
    start = best["cost"] or safer["cost"].min()
    prices = [max(start * multiple, safer["cost"].min()) for multiple in _MORE_MONEY]
    return safer.loc[sorted({score[safer["cost"] <= price].idxmin() for price in prices})]


def shortfall(result: Result) -> pd.DataFrame:
    """The years that are short of money: ``year``, ``budget`` and the amount ``short``."""
    section = result.study.inputs.repair
    assert result.infeasible is not None and section is not None
    amounts = result.infeasible.shortfall
    # Rounded up, so that the amount shown is enough.
    table = pd.DataFrame(
        {
            "year": np.arange(len(amounts)),
            "budget": np.resize(section.budget, len(amounts)),
            "short": np.ceil(amounts - 1e-6),
        }
    )
    return table[table["short"] > 0]


def dig_changes(base: Repairs, other: Repairs) -> dict[str, int]:
    """How many digs the other's recommended plan has added, dropped and moved."""
    old, new = (
        plans.risk().dropna(subset="year").set_index("joint")["year"] for plans in (base, other)
    )
    both = old.index.intersection(new.index)
    return {
        "added": len(new) - len(both),
        "dropped": len(old) - len(both),
        "moved": int((old[both] != new[both]).sum()),
    }
