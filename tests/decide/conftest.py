import sys
from dataclasses import dataclass

import pytest

from decide.cli import main

LISTING = """\
joint,distance [m],depth [%],length [mm]
10,3.5,20,40
10,7.25,35,120
20,15.0,48,60
30,29.0,12,25
40,41.0,79,30
"""
STUDY = """\
format = 1
title = "Made-up line"

[listing]
file = "listing.csv"

[pipe]
diameter = "610 mm"
wall = "8 mm"
grade = "X65"
pressure = "7 MPa"

[repair]
joint_cost = 100_000
mobilisation_cost = 20_000
discount_rate = 0.05
max_leak = 1e-2
max_burst = 1e-3
"""


@pytest.fixture
def write_study(tmp_path):
    """Writes a small made-up study, with text added or replaced, and returns its path."""
    (tmp_path / "listing.csv").write_text(LISTING)

    def write(added="", replacing=None):
        text = STUDY
        for old, new in (replacing or {}).items():
            assert old in text
            text = text.replace(old, new)
        (tmp_path / "study.toml").write_text(text + added, encoding="utf-8")
        return tmp_path / "study.toml"

    return write


@dataclass
class Outcome:
    status: int
    out: str
    error: str


@pytest.fixture
def command(monkeypatch, capsys):
    """Runs ``decide`` with these arguments."""

    def run(*arguments):
        monkeypatch.setattr(sys, "argv", ["decide", *map(str, arguments)])
        with pytest.raises(SystemExit) as exited:
            main()
        return Outcome(exited.value.code or 0, *capsys.readouterr())

    return run
