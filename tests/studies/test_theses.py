"""The frame of ``make reproduce``, which itself runs every example."""

import importlib

import phmsa
import pytest
import reproduce
from comparison import Row

from reliability import fit_hazard, next_failure_cause


@pytest.mark.parametrize(
    ("published", "ours", "error", "agrees"),
    [
        ("3.25", 3.2542, 0, True),
        ("3.25", 3.256, 0, False),
        ("8.2e-4", 1.2e-3, 0, False),
        ("8.2e-4", 8.5e-4, 1e-5, True),
        ("0.347 to 0.339", (0.3472, 0.3403), 0, False),
        ("1, 2", 1, 0, False),
        ("about 3", 3, 0, False),
    ],
)
def test_a_row_that_differs_needs_a_cause(published, ours, error, agrees):
    assert Row("x", published, ours, "A cause.", error).agrees == agrees
    if not agrees:
        with pytest.raises(ValueError, match="Give the cause"):
            Row("x", published, ours, error=error)


@pytest.mark.parametrize("name", reproduce.examples())
def test_the_manuals_table_has_each_example(name):
    title = importlib.import_module(name).__doc__.splitlines()[0].rstrip(".")
    assert f"[{title}](../studies/theses/{name}.py)" in reproduce.PAGE.read_text("utf-8")


@pytest.mark.usefixtures("shared")
def test_phmsas_ruptures():
    ruptures = phmsa.ruptures()
    assert ruptures["cause"].value_counts().to_dict() == {"external": 34, "internal": 21}
    chances = next_failure_cause(ruptures["age"], ruptures["cause"])
    assert chances["external"].lo < 34 / 55 < chances["external"].hi
    assert chances["external"].lo + chances["internal"].hi == pytest.approx(1)

    records = phmsa.records("external")
    # The census ends at age 64, and so holds most of the network.
    assert 0.8 < records["exposure"].sum() * 0.0125 / phmsa.kilometre_years() < 1
    fit = fit_hazard(*records.T.to_numpy(), wear_out_age=37).to_frame().query("age > 37")
    assert (fit["observed"] <= fit["fitted"] * (1 + 1e-6)).all()
