"""What an inspection policy is."""

import math
from dataclasses import KW_ONLY, dataclass
from itertools import pairwise

from problems._checks import checked_numbers
from reliability._checks import checked_count

MOST_IN_A_POLICY = 1000
#: Pairs of a tool and a criterion.
MOST_PRACTICES = 2000


@dataclass(frozen=True, order=True)
class InspectionPolicy:
    """Inspections at up to 1,000 rising ``times``, in years.

    ``tool`` and ``criterion`` are positions among a model's ``tools`` and ``criteria``, from 0.
    """

    times: tuple[float, ...]
    _: KW_ONLY
    tool: int = 0
    criterion: int = 0

    def __post_init__(self) -> None:
        times = checked_numbers("times", self.times, -math.inf)
        if times.ndim != 1:
            raise ValueError(f"times is {self.times!r:.60}. Give one list of years, like [5, 10].")
        checked_count("The number of times", len(times), 0, MOST_IN_A_POLICY)
        object.__setattr__(self, "times", tuple(times.tolist()))
        for name in ("tool", "criterion"):
            place = checked_count(
                f"{name}, a position in the model's list,", getattr(self, name), 0, MOST_PRACTICES
            )
            object.__setattr__(self, name, place)
        if not all(one < two for one, two in pairwise((-1e-300, *self.times, math.inf))):
            raise ValueError(f"The times must rise, from 0 or later, but are {self.times}.")
