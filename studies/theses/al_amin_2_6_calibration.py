"""Al-Amin 2.6: the bias and scatter of seven inspection runs on two lines.

He prints no digs, so his calibrations cannot be rerun. Those here are generated: their
least-squares lines and residuals are his posterior means.
"""

from collections.abc import Iterator

import numpy as np
from al_amin import CASE_1, CASE_2, Floats, generated_digs
from comparison import Row, show

from reliability import calibrate_tools


def printed(values: Floats) -> str:
    return ", ".join(f"{value:.2f}" for value in values)


def rows() -> Iterator[Row]:
    for case, tools in enumerate((CASE_1, CASE_2), 1):
        found = calibrate_tools(*generated_digs(128, tools=tools))
        assert found.converged
        yield Row(
            f"Case {case}: slopes",
            printed(tools.slope),
            found.slope.tolist(),
            "His digs are not printed, so his fit cannot be rerun. Ours are generated with his "
            "posterior means as their least-squares lines, and the slopes' prior acts once more.",
        )
        yield Row(
            f"Case {case}: offsets, % of wall",
            printed(tools.offset),
            found.offset.tolist(),
            "The same generated digs. An offset moves against its slope.",
        )
        pairs = np.triu_indices(len(tools.sd), 1)
        yield Row(
            f"Case {case}: scatter in % of wall; then its correlations",
            f"{printed(tools.sd)}; {printed(tools.correlation[pairs])}",
            [*found.sd, *found.correlation[pairs]],
            "The digs are generated to have these, so this checks only the sampler.",
        )


if __name__ == "__main__":
    show(rows())
