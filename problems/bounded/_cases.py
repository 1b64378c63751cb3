"""The precise models within a box."""

from collections.abc import Callable
from functools import cache, lru_cache
from typing import Any, Generic, TypeVar

import numpy as np

from reliability._arrays import Floats
from reliability.methods import Effort, search_box
from reliability.variables import Box, Point

Model = TypeVar("Model")

#: A model may hold many histories, so only the last few are kept.
_KEPT = 24


class Cases(Generic[Model]):
    """``at(point)`` is the model there."""

    def __init__(self, box: Box, make: Callable[[Point], Model]) -> None:
        self.box, self._make = box, make
        self.at: Callable[[Point], Model] = lru_cache(_KEPT)(make)

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self.box, self._make)


def logarithm(values: Floats, least: float = 1e-300) -> Floats:
    """On which a search takes differences as shares."""
    return np.asarray(np.log(np.clip(values, least, 1e300)))


def savings(box: Box, cost: Callable[[Point], float], effort: Effort) -> dict[str, float]:
    """By input, how far the greatest cost falls if that input is known to lie at its middle."""
    remembered = cache(cost)

    def greatest(part: Box) -> float:
        survey = search_box(part, lambda p, _: logarithm(np.full((1, 1, 1), remembered(p))), effort)
        return max(map(remembered, survey.values))

    pinned = {
        name: greatest(box.pinned([path]))
        for name, (path, part) in zip(box.names, box.parts.items(), strict=True)
        if part.wide
    }
    worst = max([greatest(box), *pinned.values()])
    return {name: worst - left for name, left in pinned.items()}
