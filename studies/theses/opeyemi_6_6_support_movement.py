"""Opeyemi 6.6: limit moments and support movement of a main line.

Case 2, with the wall as built.
"""

from collections.abc import Iterator
from dataclasses import replace

from arctic import CASE_2, MOVING_SUPPORT
from comparison import Row, show


def rows() -> Iterator[Row]:
    moments = [
        replace(CASE_2, tension_only=tension_only).limit_moment().value
        for tension_only in (True, False)
    ]
    unbent = replace(CASE_2, dead_load=0)
    _, axial, _ = unbent.stresses()
    _, highest, _ = replace(unbent, added_moment=moments[0]).stresses()
    _, _, lowest = replace(unbent, added_moment=moments[1]).stresses()
    cut = "The source cuts off the last digit, where we round."
    yield Row(
        "Limit axial stress in tension, compression, MPa",
        "529.76, -298.20",
        [float(highest), float(lowest)],
        cut,
    )
    yield Row(
        "Limit bending stress in tension, compression, MPa",
        "588.84, 239.12",
        [float(highest - axial), float(axial - lowest)],
        cut,
    )
    yield Row(
        "Limit moment in tension, compression, kN m",
        "7458.92, 3029.07",
        [moment / 1e6 for moment in moments],
    )
    yield Row(
        "Limit settlement of support 3, cm",
        "16.5",
        CASE_2.limit_settlement(MOVING_SUPPORT).value / 10,
        "The source gives no dead load. Ours is steel and oil alone; insulation would raise this.",
    )
    yield Row(
        "Limit heave of support 3, cm",
        "16.5",
        CASE_2.limit_heave(MOVING_SUPPORT).value / 10,
        "The source calls its limit upheaval, but it fits settlement. "
        "Heave adds to the moment that weight gives over the support, so less is allowed.",
    )
    yield Row(
        "Limit defect sizes, figures 6.15 and 6.17",
        None,
        None,
        "The model thins the whole wall, and does not combine a local defect with bending.",
    )


if __name__ == "__main__":
    show(rows())
