"""A part of a structure fails independently of the others, at the first failure of its flaws."""

from collections.abc import Sequence
from typing import NamedTuple, Protocol

import numpy as np
from numpy.typing import NDArray

from reliability._arrays import Floats, Integers
from reliability.models import RepairCriterion, Tool

#: How one inspection is done.
Practice = tuple[Tool, RepairCriterion]

#: This share of the histories is drawn as nature would, which bounds every weight.
PLAIN_SHARE = 0.4
#: Failure is not sought out where it is rarer than this, nor where it is commoner than that.
RAREST, COMMON = 1e-9, 0.2
BISECTIONS = 26


class Flaws(NamedTuple):
    """Histories of one part without any inspection. The flaws of a history lie together."""

    weights: Floats  # (histories,) true density over that drawn from
    history: Integers  # (flaws,)
    failure_times: Floats  # (flaws,) infinite past the horizon
    modes: Integers  # (flaws,)
    spared: NDArray[np.float32]  # (flaws, practices, times) the chance that it is left unrepaired


class Part(Protocol):
    """What draws them.

    Attributes
    ----------
    copies
        How many parts are just like it.
    risk
        Roughly, the probability that it has failed by each year from 0.
    flaws, effort
        The mean number of flaws in a history, and the work of drawing one of them; 1 is usual.
    """

    copies: int
    risk: Floats
    flaws: float
    effort: float

    def draw(
        self, count: int, times: Floats, practices: Sequence[Practice], random: np.random.Generator
    ) -> Flaws: ...
