"""Al-Amin 2A.1: two steps of a Metropolis chain."""

from collections.abc import Iterator
from itertools import pairwise

from al_amin import LOG_TARGET, STEPS
from comparison import Row, show

# The rule by which calibrate_tools accepts its slopes.
from reliability.inference._calibration_chains import acceptance


def rows() -> Iterator[Row]:
    for (current, proposed), printed in zip(pairwise(STEPS), ("1.0", "0.05"), strict=True):
        chance = float(acceptance(LOG_TARGET(current), LOG_TARGET(proposed)))
        yield Row(f"Chance of moving from {current:.2f} to {proposed:.2f}", printed, chance)


if __name__ == "__main__":
    show(rows())
