"""Opeyemi 6.4: limit wind of a gathering line.

Case 1 after 10 years of thinning, at 5.4 MPa, in the winds of Svalbard.
"""

import math
from collections.abc import Iterator

from arctic import CASE_1, wind_record
from comparison import Row, show

from reliability import Gumbel, PBox

YEARS = 10


def rows() -> Iterator[Row]:
    wind = PBox.bootstrap(wind_record("svalbard"), Gumbel, confidence=1)

    def reliability(speed: float) -> list[float]:
        """Wind is the only random input, so the pipe holds if it stays below the limit."""
        return sorted(1 - float(bound) for bound in wind.survival(speed))

    limit = CASE_1.limit_wind(YEARS).value
    # The load goes with the width and with the square of the speed.
    slipped = limit / math.sqrt(1000)
    yield Row("Limit moment in any plane, kN m", None, CASE_1.limit_moment(YEARS).value / 1e6)
    yield Row(
        "Limit wind, m/s",
        "18.7",
        limit,
        "The printed speed follows if the diameter enters eq. 6.17 in mm, where it needs m. "
        "Steady wind does not govern this pipe.",
    )
    yield Row("Limit wind with that slip of units, m/s", "18.7", slipped)
    yield Row(
        "Reliability for a year, at the printed limit wind",
        "0.64 to 0.95",
        reliability(slipped),
        "The printed range is the chance that the wind exceeds 19 m/s (table B-5), "
        "and so that of failure.",
    )
    yield Row(
        "Reliability for a year, at our limit wind",
        "0.64 to 0.95",
        reliability(limit),
        "No wind in the p-box comes near the limit.",
    )


if __name__ == "__main__":
    show(rows())
