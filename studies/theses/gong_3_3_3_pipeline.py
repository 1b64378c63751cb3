"""Gong 3.3.3: burst of a joint with ten growing defects."""

from collections.abc import Iterator

from comparison import Row, show
from gong import chapter_3

STUDIES = {"A": "rates correlated between defects", "B": "a defect's two rates correlated"}


def rows() -> Iterator[Row]:
    for study, words in STUDIES.items():
        joints = [chapter_3(study, rho, year=10) for rho in (0.2, 0.5, 0.8)]
        yield Row(
            f"Burst by year 10, {words} by 0.2, 0.5, 0.8: equivalent components",
            None,
            [joint.solve("form-equivalent").probability for joint in joints],
        )
        sampled = [joint.solve() for joint in joints]
        yield Row(
            "The same, by sampling",
            None,
            [estimate.probability for estimate in sampled],
            error=[estimate.standard_error or 0.0 for estimate in sampled],
        )


if __name__ == "__main__":
    show(rows())
