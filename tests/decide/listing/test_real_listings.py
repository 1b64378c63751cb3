"""Vendors' files, against the counts that their description in the reference folder gives."""

import pytest

from decide._errors import InputError
from decide.listing import read_listing

WORKBOOK = "data/ili_rcp_24in/ILIDataV2.xlsx"


@pytest.mark.parametrize(
    ("sheet", "rows", "welds", "external", "internal", "deepest", "joint"),
    [
        ("2007", 2446, 1603, 386, 237, 67, "5270"),
        ("2015", 3678, 1607, 1747, 0, 85, "6550"),
        ("2022", 5233, 1619, 2485, 139, 79, "12430"),
    ],
)
def test_three_layouts_of_one_line(shared, sheet, rows, welds, external, internal, deepest, joint):
    listing = read_listing(shared / WORKBOOK, sheet=sheet, repaired="keep")
    features = listing.features
    assert len(features) == external + internal == rows - sum(listing.set_aside.values())
    assert (features.side == "internal").sum() == internal
    assert (features.side == "external").sum() == external
    assert len(listing.welds) == listing.set_aside["girth welds"] == welds
    worst = features.loc[features.depth_pct.idxmax()]
    assert (worst.depth_pct, worst.joint) == (deepest, joint)
    assert listing.wall == "0.344 in"


def test_the_latest_run(shared):
    listing = read_listing(shared / WORKBOOK, sheet="2022", repaired="keep")
    assert listing.features.joint.nunique() == 460
    assert (listing.diameter, listing.pressure, listing.smys) == ("24 in", "1025 psi", "65000 psi")
    assert "2 with 'Seam Weld Anomaly - B'" in listing.warnings[0]


def test_a_workbook_of_several_runs_needs_a_sheet(shared):
    with pytest.raises(InputError, match="listings: '2007', '2015', '2022'"):
        read_listing(shared / WORKBOOK)


@pytest.mark.parametrize(
    ("year", "count", "deepest_mm", "joint"),
    [(1, 5257, 3.07, "66"), (3, 6210, 3.07, "66"), (5, 4736, 3.78, "364"), (7, 5339, 3.76, "713")],
)
def test_four_runs_with_depth_in_millimetres(shared, year, count, deepest_mm, joint):
    listing = read_listing(shared / f"data/ili_mendeley_4runs/year_{year}.csv")
    features = listing.features
    assert (len(features), features.joint.nunique(), listing.warnings) == (count, 722, ())
    worst = features.loc[features.depth_pct.idxmax()]
    assert (worst.depth_pct, worst.joint) == (pytest.approx(100 * deepest_mm / 7.1), joint)
