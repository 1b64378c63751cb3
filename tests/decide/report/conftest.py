"""Small studies on made-up data, whose answers can be worked out by hand."""

import pytest

import decide

# A must be dug in year 0 for its leak, and B by year 2 for its burst. C stays within the limits.
RISKS = {
    "A": [(0.02, 1e-5), (0.04, 2e-5), (0.05, 4e-5)],
    "B": [(1e-4, 2e-4), (2e-4, 5e-4), (4e-4, 4e-3)],
    "C": [(1e-3, 0.0), (2e-3, 0.0), (4e-3, 0.0)],
}
REPAIR = """
[repair]
joint_cost = 1000
mobilisation_cost = 100
discount_rate = 0.25
max_leak = 0.01
max_burst = 0.001
"""
LISTING = """joint,distance [m],depth [%],length [mm],clock,distance to upstream weld [m]
10,30.48,15,20,3:00,3.048
20,60.96,20,30,9:15,0.6096
20,64.008,78,254,0:30,3.6576
30,91.44,12,20,6:00,1.524
"""
PIPE = """
[listing]
file = "listing.csv"
date = 2024-02-29
[pipe]
diameter = "24 in"
wall = "0.344 in"
grade = "X65"
pressure = "1000 psi"
[reliability]
method = "form"
horizon = 3
"""


def _load(folder, text):
    (folder / "study.toml").write_text(f"format = 1\n{text}", encoding="utf-8")
    return decide.load(folder / "study.toml")


@pytest.fixture
def given(tmp_path):
    """Make a study from each joint's annual (leak, burst) probabilities."""

    def make(risks=RISKS, top="", **repair):
        rows = [
            f'"{joint}",{year},{leak},{burst}\n'
            for joint, curve in risks.items()
            for year, (leak, burst) in enumerate(curve, 1)
        ]
        text = "joint,year,annual_leak,annual_burst\n" + "".join(rows)
        (tmp_path / "risks.csv").write_text(text, encoding="utf-8")
        study = _load(tmp_path, f'{top}{REPAIR}probabilities = "risks.csv"')
        return study.vary("base", repair=repair)

    return make


@pytest.fixture
def listed(tmp_path):
    """Make a study of a listing. In the default one, joint 20 may fail at once."""

    def make(listing=LISTING, **changes):
        (tmp_path / "listing.csv").write_text(listing)
        return _load(tmp_path, PIPE + REPAIR).vary("base", **changes)

    return make


@pytest.fixture
def written(tmp_path):
    """Solve studies, write their report, and return its folder."""

    def write(*studies, plan=None, folder="out"):
        results = [study.solve(jobs=1) for study in studies]
        return decide.compare(results).report(tmp_path / folder, plan=plan).parent

    return write
