"""The cheapest choice of years to work in, when work may be split between years.

Money spent later is cheaper, so whatever the working years, they are best filled from the last
to the first, passing the surplus back. Only the choice of years is left. Going backwards, two
choices differ for the earlier years only in their surplus, so most can be dropped at once and
the 2^T sets of Gong's problem are never listed.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple


class Choice(NamedTuple):
    """Work still to place, the present cost so far, and the working years as bits."""

    surplus: float
    cost: float
    years: int


def choose_years(
    due: Sequence[float],
    room: Sequence[float],
    price: Sequence[float],
    mobilisation: Sequence[float],
) -> Choice:
    """The cheapest way to do all work in time. Its cost is infinite if there is none.

    Parameters
    ----------
    due
        By year, the work whose last year it is.
    room
        By year, the most work that it can take.
    price, mobilisation
        By year, the present cost of one unit of work, and of working at all. Prices must not rise.
    """
    slack = 1e-12 * sum(due)
    # The most surplus that the years before each can absorb.
    spare, total = [], 0.0
    for work, capacity in zip(due, room, strict=True):
        spare.append(total + slack)
        total += max(capacity, 0.0) - work
    choices = [Choice(0.0, 0.0, 0)]
    for year in reversed(range(len(due))):
        candidates = []
        for surplus, cost, years in choices:
            waiting = surplus + due[year]
            candidates.append(Choice(waiting, cost, years))
            if (done := min(waiting, room[year])) > 0:
                cost += mobilisation[year] + done * price[year]
                candidates.append(Choice(waiting - done, cost, years | 1 << year))
        # Any surplus will cost at least the previous year's price.
        choices, best, ahead = [], math.inf, price[max(year - 1, 0)]
        for choice in sorted(candidates):
            if choice.surplus > spare[year]:
                break
            if choice.cost + choice.surplus * ahead < best:
                best = choice.cost + choice.surplus * ahead
                choices.append(choice)
    return min(choices, key=lambda choice: choice.cost, default=Choice(0.0, math.inf, 0))
