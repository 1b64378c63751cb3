"""Whether a function of arrays gives each point the value that it gives that point alone."""

import numpy as np

from reliability._arrays import Floats

#: Each batch earns so many points to try alone, and one more for every hundred of its own.
_A_BATCH, _A_POINT = 0.25, 0.01
MOST_TRIED = 6
#: Of a function's spread. A solver that iterates on a whole batch differs by less.
_TOLERANCE = 1e-3


def spread_of(values: Floats) -> float:
    """The median distance of the finite values from their median."""
    finite = values[np.isfinite(values)]
    return float(np.median(np.abs(finite - np.median(finite)))) if len(finite) else 0.0


def require_unmixed(name: str, together: Floats, alone: Floats, spread: float) -> None:
    """Raise a ValueError if a point's values among the others are not its values alone."""
    with np.errstate(all="ignore"):
        same = np.isclose(together, alone, rtol=1e-6, atol=_TOLERANCE * spread, equal_nan=True)
    if not same.all():
        one, other = (np.broadcast_to(v, same.shape)[~same][0] for v in (alone, together))
        raise mixing_error(name, f"gives {one:.6g} for a point alone, and {other:.6g} among others")


def mixing_error(name: str, sign: str) -> ValueError:
    """The refusal of a function that shows this sign of mixing."""
    return ValueError(
        f"{name} mixes the points of a batch: it {sign}. Each element of its arrays is a separate "
        "point, so choose between cases with np.where rather than with if, any or all, and take no "
        "sum, mean or maximum over the points. A function for one point can be wrapped in "
        "np.vectorize."
    )


class SpotChecks:
    """Chooses the points of each batch to try alone. It draws no random numbers.

    A branch that is taken for a whole array may act only in a tail, so every batch counts.
    """

    def __init__(self) -> None:
        self._earned, self._turn = 0.0, 0

    def due(self, size: int) -> int:
        """How many points of the next batch to try."""
        if size > 1:
            self._earned += _A_BATCH + _A_POINT * size
        count = min(int(self._earned), MOST_TRIED, size)
        self._earned %= 1
        return count

    def rows(self, points: Floats, margins: Floats, count: int) -> list[int]:
        """Among (size, dimension) standardised points, those likeliest to differ, in turn."""
        distances = np.einsum("ij,ij->i", points, points)
        along = points[:, self._turn // MOST_TRIED % points.shape[1]]
        likeliest_failure = np.where(margins <= 0, distances, np.inf)
        least_first = (likeliest_failure, distances, margins, -margins, along, -along)
        turns = range(self._turn, self._turn + count)
        self._turn += count
        return list(dict.fromkeys(int(least_first[turn % MOST_TRIED].argmin()) for turn in turns))
