"""plan.xlsx, read back with openpyxl. All data is generated."""

import datetime

import openpyxl
import pytest

from decide import InputError
from decide.report._wording import clock


def sheet(folder, name):
    return openpyxl.load_workbook(folder / "plan.xlsx")[name]


def records(folder, name):
    header, *rows = sheet(folder, name).values
    return [dict(zip(header, row, strict=True)) for row in rows]


@pytest.mark.long
def test_a_dig_says_where_to_dig_in_the_units_of_the_study(listed, written):
    folder = written(listed())
    (dig,) = records(folder, "Digs")
    expected = {
        "Joint": "20",
        "Dig by": "at once",
        "Immediate": "yes",
        "Distance [ft]": 210,
        "From upstream weld [ft]": 12,
        "Clock [h:mm]": "12:30",
        "Depth [% of wall]": 78,
        "Length [in]": 10,
        "Wall [in]": 0.344,
    }
    assert {name: dig[name] for name in expected} == expected
    # Modified B31G, with a Folias factor of 2.847: 2,150 * (1 - 0.663) / (1 - 0.663 / 2.847) psi.
    assert dig["Failure-pressure ratio"] == pytest.approx(0.9445, abs=0.003)
    assert dig["ERF"] == pytest.approx(1 / (0.72 * 0.9445), abs=0.005)
    features = [
        (row["Clock [h:mm]"], row["Governs the dig"]) for row in records(folder, "Features")
    ]
    assert features == [("9:15", None), ("12:30", "yes")]
    digs = sheet(folder, "Digs")
    assert (digs.freeze_panes, digs.print_title_rows) == ("A2", "$1:$1")
    assert digs.row_dimensions[2].height > 30  # room for the reason's wrapped lines
    assert digs.auto_filter.ref == digs.dimensions
    assert datetime.datetime(2025, 2, 28) in [row[1] for row in sheet(folder, "Summary").values]


@pytest.mark.long
def test_digs_and_spend_by_year(given, written):
    folder = written(given())
    assert [(dig["Joint"], dig["Year"]) for dig in records(folder, "Digs")] == [("A", 0), ("B", 2)]
    assert [row[:4] for row in sheet(folder, "Summary").values][-4:] == [
        (0, 1, 1100, 1100),
        (1, 0, 0, 0),
        (2, 1, 1100, pytest.approx(704)),
        ("Total", 2, 2200, pytest.approx(1804)),
    ]


@pytest.mark.long
def test_another_plan_can_be_exported(given, written):
    study = given({"A": [(0.02, 0)], "B": [(0.005, 0)]})
    folder = written(study, plan=2)
    assert [dig["Joint"] for dig in records(folder, "Digs")] == ["A", "B"]
    assert "not the recommended one" in sheet(folder, "Summary")["A2"].value
    with pytest.raises(InputError, match="There is no plan 3"):
        written(study, plan=3)


def test_names_stay_text(given, written):
    names = ["=1+1", "{=A1}", "007", "mailto:nobody", "<r>&</r>"]
    folder = written(given({name: [(0.5, 0)] for name in names}, top='title = "=A1 & B"'))
    cells = sheet(folder, "Digs")["C"][1:]
    assert [(cell.value, cell.data_type) for cell in cells] == [(name, "s") for name in names]
    title = sheet(folder, "Summary")["A1"]
    assert (title.value, title.data_type) == ("=A1 & B", "s")


@pytest.mark.parametrize(
    ("degrees", "text"), [(0, "12:00"), (97.5, "3:15"), (359.9, "12:00"), (float("nan"), "")]
)
def test_clock(degrees, text):
    assert clock(degrees) == text
