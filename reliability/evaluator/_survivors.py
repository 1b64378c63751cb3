"""Drawing the few joints that still stand, where nearly all have failed.

The scores that a joint's defects share are shifted towards survival. Given those, each defect that
has probably leaked is drawn from its own distribution truncated to no leak, and the draw is
weighted by the probability of that: the GHK simulator (Geweke 1989; Hajivassiliou and McFadden
1998; Keane 1994). A shift alone would lose a constant share of its draws for every such defect.
"""

import math

import numpy as np

from reliability._arrays import Floats
from reliability._compile import inner, loop, routine
from reliability.evaluator._design_points import DesignPoints
from reliability.evaluator._layout import LEAK, Scatter, product
from reliability.methods._normal import normal_cdf, normal_density

#: A defect is truncated below this reliability index, if so much of its variance is its own.
_LIKELY_LEAK, _LEAST_OWN_VARIANCE = 2.5, 0.02


@inner
def is_truncated(scatter: Scatter, found: DesignPoints, year: int, defect: int) -> bool:
    """Whether a defect of a nearly failed joint is drawn given no leak by the end of a year."""
    normal = found.normals[year, defect, LEAK]
    likely = found.indices[year, defect, LEAK] < _LIKELY_LEAK
    return bool(likely and product(normal, scatter.own, normal) > _LEAST_OWN_VARIANCE)


@loop
def independent_survival(found: DesignPoints, year: int) -> float:
    """FORM's probability of standing after a year, if all margins were independent."""
    chance = 1.0
    for defect in range(found.indices.shape[1]):
        for mode in range(2):
            chance *= normal_cdf(found.indices[year, defect, mode])
    return chance


@routine
def pull_survivors(
    scatter: Scatter, found: DesignPoints, year: int, truncating: bool, pulls: Floats
) -> None:
    """Write, roughly, the mean of the joints that still stand after a year.

    The shared scores go to their likeliest value, given that no margin fails; given those, each
    defect's own go to their mean. The margins are adjusted in turn until that holds.
    """
    amounts, total = np.zeros((len(pulls) - 1, 2)), pulls[-1]
    pulls[:] = 0.0
    for _ in range(30):
        for defect in range(len(amounts)):
            for mode in range(2):
                normal, amount = found.normals[year, defect, mode], amounts[defect, mode]
                own = math.sqrt(max(1 - product(normal, scatter.shared, normal), 0.1))
                index = found.indices[year, defect, mode] - product(normal, scatter.shared, total)
                index -= product(normal, scatter.own, pulls[defect])
                index = max((index - amount * product(normal, scatter.own, normal)) / own, -30.0)
                change = (normal_density(index) / normal_cdf(index) / own - amount) * own**2
                amounts[defect, mode] += change
                for score in range(len(total)):
                    pulls[defect, score] -= change * normal[score]
                    total[score] -= change * normal[score]
    for defect in range(len(amounts) if truncating else 0):
        if is_truncated(scatter, found, year, defect):  # the truncation does this pull's work
            for score in range(len(total)):
                pull = amounts[defect, LEAK] * found.normals[year, defect, LEAK, score]
                pulls[defect, score] += pull
