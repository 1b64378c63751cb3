"""Pesinis 4.4: the cause of the next rupture."""

from collections.abc import Iterator

import numpy as np
import phmsa
from comparison import Row, published_table, show

from reliability import Interval, next_failure_cause, survival_bounds


def in_any_order(groups: list[str]) -> dict[str, Interval]:
    """With all ages tied, the bounds hold whatever the true ages were."""
    counts = published_table("pesinis-2018-rupture-causes")
    causes = counts["cause"].repeat(counts["ruptures_known_age"])
    return next_failure_cause(np.ones(len(causes)), causes.where(causes.isin(groups), "OFC"))


def rows() -> Iterator[Row]:
    bounds = in_any_order(["EC"])["EC"]
    yield Row(
        "Chance of external corrosion, against all other causes",
        "0.3427 to 0.3755",
        (bounds.lo, bounds.hi),
        "The 179 ages are not printed, so this cannot be reproduced. Ours holds for any ages.",
    )
    within = 0
    for printed in published_table("pesinis-2018-npi-results").itertuples():
        bounds = in_any_order(printed.grouping.split("|"))[printed.cause]
        within += bounds.lo <= printed.lower and printed.upper <= bounds.hi
    yield Row("Printed intervals that lie within such bounds", "15", within)
    yield Row("Survival bounds", None, None, "They need the ages.")

    if not phmsa.FOLDER.is_dir():
        yield phmsa.ABSENT
        return
    known = phmsa.ruptures().dropna()
    bounds = next_failure_cause(known["age"], known["cause"])["external"]
    yield Row(
        "PHMSA, 2010 to 2021: chance that a corrosion rupture is external",
        "no counterpart",
        f"{bounds.lo:.3f} to {bounds.hi:.3f}",
        f"From {len(known)} ruptures, whose ages are whole years. The file has other "
        "years than the thesis, and no cause but corrosion.",
    )
    (at_50,) = survival_bounds(known["age"], known["cause"], [50]).itertuples()
    yield Row(
        "PHMSA: chance that such a pipe was over 50 years old",
        "no counterpart",
        f"{at_50.lower:.3f} to {at_50.upper:.3f}",
        "The file has no pipe that held, so this is no life of a pipe in service.",
    )


if __name__ == "__main__":
    show(rows())
