"""Why a repair problem has no plan."""

from dataclasses import dataclass, replace

import numpy as np

from problems.repair._model import RepairModel
from problems.repair._terms import kilometre_limits, kilometre_numbers, kilometre_sums, shortfall
from reliability._arrays import Floats, Integers


@dataclass(eq=False)
class NoFeasiblePlan(Exception):
    """No plan meets the constraints.

    Attributes
    ----------
    shortfall
        By year, the least extra budget, in the budget's own basis, that would allow a plan.
    extra_digs
        By year, the digs over the cap that it would also take.
    stuck
        The joints that are committed or barred so that no money could repair them in time.
    names
        The joints' names, for the message.
    proven
        False if a plan may exist, although the search found none.
    worst_case
        Whether all this is of the worst case of imprecise inputs.
    """

    shortfall: Floats
    extra_digs: Integers
    stuck: Integers
    names: tuple[str, ...] = ()
    proven: bool = True
    worst_case: bool = False

    def __reduce__(self) -> tuple[type, tuple[object, ...]]:
        return type(self), tuple(vars(self).values())

    @property
    def rounded_shortfall(self) -> Floats:
        """The shortfall in whole units of money, rounded up so that the amounts are enough."""
        return np.ceil(self.shortfall - 1e-6) + 0.0  # adding 0 turns -0 into 0

    def __str__(self) -> str:
        if len(self.stuck):
            names = [self.names[joint] if self.names else str(joint) for joint in self.stuck[:12]]
            if len(self.stuck) > len(names):
                names.append(f"and {len(self.stuck) - len(names):,} more")
            return (
                "No plan meets the limits at any cost. For their own limits or their km's, these "
                "joints are committed too late, or barred in every year that is soon enough: "
                f"{', '.join(names)}."
            )
        short = [
            f"year {year} is short by {self.rounded_shortfall[year]:,.0f}"
            for year, amount in enumerate(self.shortfall)
            if amount > 0
        ]
        short += [
            f"year {year} needs max_digs raised by {digs:,}"
            for year, digs in enumerate(self.extra_digs)
            if digs > 0
        ]
        finding = "No plan meets" if self.proven else "No plan was found that meets"
        bound = "budget" if self.shortfall.any() else "cap on digs"
        case = " in the worst case" if self.worst_case else ""
        return f"{finding} the limits within the {bound}{case}: {'; '.join(short)}."


def last_resort(model: RepairModel) -> Integers:
    """The plan that needs the least extra money, if that is none. Otherwise raises."""
    from problems.repair._integer import SHORTFALL, solve_integer

    nothing = NoFeasiblePlan(
        np.zeros(model.horizon), np.zeros(model.horizon, int), np.zeros(0, int)
    )
    stuck = ~model.allowed.any(axis=1)
    earliest = model.allowed.argmax(axis=1)
    for annual, limit in kilometre_limits(model):
        sums = kilometre_sums(model, annual, earliest)[kilometre_numbers(model)]
        left = annual * (earliest[:, None] > np.arange(model.horizon))
        # Of the joints in a km that stays over its limit, name those with a fair share in that.
        crowd = np.bincount(kilometre_numbers(model))[kilometre_numbers(model), None]
        stuck |= ((sums > limit) & (left * crowd >= sums * (1 - 1e-9))).any(axis=1)
    if stuck.any():
        raise replace(nothing, stuck=np.flatnonzero(stuck))
    found, bound = solve_integer(
        model, model.latest, {}, SHORTFALL, 0.0 if model.joints <= 50 else 1e-6, 1500
    )
    plan = earliest if found is None else found
    if model.feasible(plan)[0]:
        return plan
    raise replace(
        nothing,
        shortfall=shortfall(model, plan),
        extra_digs=np.maximum(model.digs(plan)[0] - np.floor(model.max_digs), 0).astype(int),
        proven=bound > 0,
    )
