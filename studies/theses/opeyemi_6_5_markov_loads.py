"""Opeyemi 6.5: two-sided reliability under two Markov loads.

The source gives no rates, so ours are made up and show only the method.
"""

from collections.abc import Iterator

from arctic import ADMISSIBLE, LOADS
from comparison import Row, show

from reliability import BirthDeathLoad, load_reliability


def rows() -> Iterator[Row]:
    yield Row(
        "Bounds on the probability of failure, figures 6.11 and 6.12",
        None,
        None,
        "The source gives no transition rates.",
    )
    rising = [BirthDeathLoad(load.births) for load in LOADS]
    for kind, loads, years, remark in (
        ("only rise", rising, 5, "For such loads, which are the source's, the bounds coincide."),
        ("rise and fall", LOADS, 5, ""),
        ("rise and fall", LOADS, 50, "By now R1, the lower bound of eq. 6.28, is too high."),
    ):
        found = load_reliability(loads, ADMISSIBLE, years)
        yield Row(
            f"Loads that {kind}, {years} years: R3, R1, exact R, R2",
            None,
            [float(one) for one in (found.lower, found.approximate, found.exact, found.upper)],
            f"The rates are made up. {remark}".strip(),
        )


if __name__ == "__main__":
    show(rows())
