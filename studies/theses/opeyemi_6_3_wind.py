"""Opeyemi 6.3: the wind p-box.

Gumbel fits to 1,000 resamples of each year's highest wind, and the envelope of those fits.
"""

from collections.abc import Iterator

from arctic import wind_record
from comparison import Row, show

from reliability import Gumbel, PBox

WIDER = (
    "The most extreme of 1,000 random fits set the envelope, so it varies by seed. "
    "Ours is wider, and the source prints no fits that would show why."
)


def rows() -> Iterator[Row]:
    svalbard = PBox.bootstrap(wind_record("svalbard"), Gumbel, confidence=1)
    kotlas = PBox.bootstrap(wind_record("kotlas"), Gumbel, confidence=1)
    for place, box, speed, published in (
        ("Svalbard", svalbard, 19, "0.6381 to 0.9505"),
        ("Svalbard", svalbard, 25, "0.0204 to 0.1894"),
        ("Kotlas, 1950 to 2014", kotlas, 7, "0.1904 to 0.3941"),
    ):
        bounds = [float(bound) for bound in box.survival(speed)]
        yield Row(f"{place}: chance of over {speed} m/s in a year", published, bounds, WIDER)

    def speeds(probability: float) -> list[float]:
        return [float(svalbard.at(side).quantile(probability)) for side in (0, 1)]

    low, high = speeds(0.05)
    yield Row(
        "Svalbard: 95th percentile, m/s",
        "16 to 19",
        speeds(0.95),
        "The printed speeds are those exceeded with a chance of 95 %, the 5th percentile. "
        f"Ours for that are {low:.1f} to {high:.1f}.",
    )


if __name__ == "__main__":
    show(rows())
