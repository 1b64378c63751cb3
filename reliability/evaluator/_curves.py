"""From the chance of failing in each year and mode to cumulative and annual probabilities."""

from reliability._arrays import Floats
from reliability._compile import inner
from reliability.evaluator._layout import BURST, LEAK, MODES

#: A joint that is less likely than this to be standing has no meaningful annual probability.
SPENT = 1e-9


@inner
def write_curves(cells: Floats, curves: Floats) -> None:
    """Write (years, 2 MODES) curves from (years, MODES) chances of a first failure.

    The annual probability is conditional on survival so far (Gong 2017, eq. 6.1). It is 0 in
    year 0, where no time has passed, and takes its upper bound, 1, once the joint is spent.
    """
    for mode in range(MODES):
        curves[0, mode], curves[0, MODES + mode] = min(cells[0, mode], 1.0), 0.0
    for year in range(1, len(curves)):
        standing = 1 - curves[year - 1, LEAK] - curves[year - 1, BURST]
        for mode in range(MODES):
            curves[year, mode] = min(curves[year - 1, mode] + cells[year, mode], 1.0)
            annual = cells[year, mode] / standing if standing > SPENT else 1.0
            curves[year, MODES + mode] = min(annual, 1.0)
