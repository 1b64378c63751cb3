"""Every table that a study names gives the same, however it was saved. All are made up."""

import datetime
import math

import numpy as np
import pytest
from saving import SAVINGS, PerCent, Saving

import decide
from decide.study._digs import FIELD_DEPTH, read_digs
from decide.study._files import table_at

SIZES = [("joint", ""), ("distance", "m"), ("length", "mm"), ("wall", "mm")]
PIPE = '[pipe]\ndiameter = "610 mm"\ngrade = "X65"\npressure = "7 MPa"\n'
SEGMENT = "[preventive]\nthreshold = 0.9\naction_cost = 1\n[[preventive.segment]]\n"
RISK = "joint,year,annual_leak,annual_burst\nA,1,0.5,0\nB,1,0.5,0\nC,1,0,0\n"


@pytest.fixture
def load(tmp_path):
    def load(saving, headers, rows, keys):
        saving.save(tmp_path / f"table.{saving.kind}", headers, rows)
        (tmp_path / "risk.csv").write_text(RISK)
        text = "format = 1\n" + keys.replace("FILE", f'"table.{saving.kind}"')
        (tmp_path / "study.toml").write_text(text)
        return decide.load(tmp_path / "study.toml")

    return load


every_way = pytest.mark.parametrize("saving", SAVINGS.values(), ids=SAVINGS)


def listing(
    load, saving, depth=("depth", "%"), depths=(20, 35.5), clock="h:mm", clocks=("5:30", "11:00")
):
    sizes = [["Süd 1", 1203.25, 40.5, 8], ["Süd 2", 1215.5, 1200, 10]]
    rows = [[*row, *more] for row, *more in zip(sizes, depths, clocks, strict=True)]
    study = load(saving, [*SIZES, depth, ("clock", clock)], rows, f"[listing]\nfile = FILE\n{PIPE}")
    features = decide.read_listing(study.inputs.listing.file).features
    names = ["joint", "distance_m", "length_mm", "wall_mm", "depth_pct", "clock_deg"]
    assert features[names].to_numpy().tolist() == [[*sizes[0], 20, 165], [*sizes[1], 35.5, 330]]
    assert study.check().features == 2


@every_way
def test_a_listing(load, saving):
    listing(load, saving)


@pytest.mark.parametrize("kind", ["csv", "xlsx", "xls", "ods"])
@pytest.mark.parametrize(
    "written",
    [
        {"depth": ("depth", "fraction"), "depths": (0.2, 0.355)},
        {"depth": ("depth", "mm"), "depths": (1.6, 3.55)},
        {"depth": ("depth", "in"), "depths": (1.6 / 25.4, 3.55 / 25.4)},
        *(
            {"depth": ("depth", unit), "depths": (PerCent(0.2), PerCent(0.355))}
            for unit in ("%", "", "fraction")
        ),
        {"clock": "h", "clocks": (5.5, 11)},
        {"clock": "deg", "clocks": (165, 330)},
    ],
)
def test_depth_and_clock_in_any_unit(load, kind, written):
    listing(load, Saving(kind, unit="{}_{}"), **written)


def test_a_spreadsheets_times_are_clock_positions(load):
    listing(load, Saving("xlsx"), clocks=(datetime.time(5, 30), datetime.time(11)))


@every_way
def test_costs(load, saving):
    rows = [["A", 1_250_000, 0.25], ["B", 98_500.5, 0.25], ["C", 7, None]]
    keys = '[repair]\nprobabilities = "risk.csv"\njoints = FILE\nplans = 1'
    study = load(saving, [("joint", ""), ("cost", "EUR"), ("max_leak", "")], rows, keys)
    assert study.solve().front["cost"][0] == 1_348_500.5


@pytest.mark.parametrize(
    "cells", [("$1,250.50", "$80"), ("1.250,50 €", "80 €"), ("USD 1250.5", "80")]
)
def test_money_may_carry_its_sign(load, cells):
    rows = [["A", cells[0]], ["B", cells[1]], ["C", 1]]
    keys = '[repair]\nprobabilities = "risk.csv"\njoints = FILE\nmax_leak = 0.1'
    study = load(Saving(), [("joint", ""), ("cost", "")], rows, keys)
    assert study.solve().front["cost"][0] == 1330.5


@pytest.mark.parametrize(
    "unit",
    [
        "k$",
        "kEUR",
        "M",
        "'000 USD",
        "$ million",
        "MM$",
        "kSEK",
        "Tsd. EUR",
        "mln",
        "$/m",
        "per m",
        "ft",
    ],
)
def test_money_in_thousands_is_refused(load, unit):
    keys = '[repair]\nprobabilities = "risk.csv"\njoints = FILE'
    with pytest.raises(decide.InputError, match="multiplier"):
        load(Saving(unit="{} ({})"), [("joint", ""), ("cost", unit)], [["A", 125]], keys).check()


@every_way
def test_probabilities(load, saving):
    headers = [("joint", ""), ("year", ""), ("annual_leak", "%"), ("annual_burst", "1/yr")]
    rows = [["A", 1, 0.5, 2e-05], ["A", 2, 12.5, 0.0004]]
    found = load(saving, headers, rows, "[repair]\nprobabilities = FILE").assess().probabilities
    assert found[["annual_leak", "annual_burst"]][1:].to_numpy().tolist() == [
        [0.005, 2e-5],
        [0.125, 4e-4],
    ]


@every_way
def test_a_life(load, saving):
    rows = [[0, 1], [20.5, 0.95], [1000, 0.125]]
    keys = f"[reliability]\nhorizon = 90\n{SEGMENT}life.file = FILE"
    study = load(saving, [("age", "years"), ("reliability", "")], rows, keys)
    assert study.solve().preventive.plan().times[0] == pytest.approx(20.5 + 979.5 * 0.05 / 0.825)


@every_way
def test_digs(load, saving):
    headers = [("field depth", "mm"), ("2015", "%"), ("2022", "%")]
    study = load(saving, headers, [[2.5, 25, 33.5], [4, None, 39]], "[learn]\ndigs = FILE")
    table = table_at(study, ("learn", "digs"), study.inputs.learn.digs, *FIELD_DEPTH)
    digs = read_digs(table, ["2015", "2022"], 10)
    np.testing.assert_equal([digs.field, *digs.readings], [[25, 40], [25, 33.5], [math.nan, 39]])


@pytest.mark.parametrize(
    ("keys", "remedy"),
    [
        (
            '[repair]\nprobabilities = "risk.csv"\njoint_cost = 1\njoints = { file = FILE}',
            r"\[repair\] joints.decimal",
        ),
        (
            f"[reliability]\nhorizon = 1\n{SEGMENT}life = {{ file = FILE}}",
            r"segment, entry 1.life.decimal",
        ),
    ],
)
def test_an_ambiguous_number_names_the_key_that_settles_it(load, keys, remedy):
    headers = [("joint", ""), ("cost", ""), ("age", ""), ("reliability", "")]
    rows = [["A", "1,234", 0, 1], ["B", 5, "1,234", 1]]
    with pytest.raises(decide.InputError, match=f"'1,234' is ambiguous.*{remedy}"):
        load(Saving(separator=";"), headers, rows, keys).check()
    assert (
        load(Saving(separator=";"), headers, rows, keys.replace("FILE", 'FILE, decimal = "," '))
        .solve()
        .feasible
    )


def test_an_earlier_runs_fault_names_its_own_keys(load, tmp_path):
    (tmp_path / "now.csv").write_text("joint,distance [m],depth [%],length [mm]\n1,1,20,9")
    keys = '[listing]\nfile = "now.csv"\ndate = 2022\n'
    keys += f'[[earlier]]\nfile = FILE\ndate = 2015\n{PIPE}wall = "8 mm"'
    study = load(Saving(), [*SIZES, ("depth", "")], [[1, 1, 9, 8, 15]], keys)
    with pytest.raises(decide.InputError, match=r"no unit.*\[\[earlier\]\] entry 1 columns"):
        study.check()
