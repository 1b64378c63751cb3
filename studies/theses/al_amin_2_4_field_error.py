"""Al-Amin 2.4: the errors of a laser scanner and an ultrasonic gauge, by Grubbs and Jaech."""

from collections.abc import Iterator

import numpy as np
from al_amin import generated_pairs
from comparison import Row, show

from reliability import field_error

PRINTED = "1.01, 0.92"
#: Of the true depths, in % of wall. He does not give it.
DEPTH_SD = 10


def rows() -> Iterator[Row]:
    yield Row("Their sd from his 80 defects, % of wall", PRINTED, None, "He prints no readings.")
    errors = np.array(PRINTED.split(", "), float)
    laser, gauge = generated_pairs(80, DEPTH_SD**2 + np.diag(errors**2))
    found = field_error(laser, gauge)
    yield Row(
        "By Grubbs, from generated readings",
        PRINTED,
        np.sqrt(found.grubbs).tolist(),
        "The readings are generated to have exactly these errors, so this checks only the formula.",
    )
    yield Row(
        "By Jaech, from the same readings",
        PRINTED,
        found.sd,
        f"With true depths spread by an assumed {DEPTH_SD} % of wall, 80 pairs hardly show which "
        "instrument errs more, and Jaech's estimate then shares the error about equally.",
    )


if __name__ == "__main__":
    show(rows())
