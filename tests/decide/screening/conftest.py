import pandas as pd
import pytest

import decide

# The intact pipe bursts at 18 MPa both by Shell-92 and by modified B31G, whose flow stress is
# 450 MPa. By the latter, a very long anomaly has a ratio of 1.8 (1 - 0.85 depth), to 0.1 %.
STUDY = """\
format = 1
listing.file = "listing.csv"
model.burst = "shell-92"
reliability.method = "form"
variables.depth_rate = "{rate} mm/yr"
[pipe]
diameter = "500 mm"
wall = "10 mm"
smys = "381.05 MPa"
smts = "500 MPa"
pressure = "10 MPa"
[repair]
joint_cost = 1
discount_rate = 0.05
immediate = "flag"
objectives = ["cost"]
"""
HEADERS = {
    "distance": "distance [m]",
    "kind": "feature",
    "depth": "depth [%]",
    "length": "length [mm]",
    "width": "width [mm]",
    "upstream": "to u/s weld [m]",
    "downstream": "to d/s weld [m]",
    "joint_length": "joint length [m]",
}
USUAL = {"kind": "metal loss", "length": 50_000, "width": 10, "upstream": 0.5}


@pytest.fixture
def study(tmp_path):
    """A study of some rows. By default each is very long corrosion, on the joints 1, 2 and so on.

    No joint is long enough to hold such a row, so its downstream weld is left unknown.
    """

    def load(repair, *rows, rate=0):
        table = pd.DataFrame(
            {"joint": number, "distance": 100 * number} | USUAL | row
            for number, row in enumerate(rows, 1)
        )
        table.rename(columns=HEADERS).to_csv(tmp_path / "listing.csv", index=False)
        (tmp_path / "study.toml").write_text(STUDY.format(rate=rate) + repair)
        return decide.load(tmp_path / "study.toml")

    return load
