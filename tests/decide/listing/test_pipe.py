"""What changes along a line: wall, grade, diameter, pressure and position. Values are made up."""

import numpy as np
import pytest

from decide.listing import cluster_features

EVENTS = "joint,distance [m],event,depth [%],length [mm]"


def test_rows_have_their_own_pressure_diameter_and_place(read):
    listing = read(
        f"{EVENTS},OD [in],MAOP [bar],Latitude,Longitude,Elevation [ft]",
        "2,12,weld,,,24,80,,,",
        "2,13,pit,20,9,,,50.5,-7.25,100",
        "2,14,pit,20,9,,high,,,",
        "1,1,dent,2,90,20,50,50.4,-7.2,200",
    )
    features = listing.features
    np.testing.assert_equal(features.pressure_mpa.to_numpy(), [8, np.nan])
    assert list(features.diameter_mm) == [609.6, 609.6]
    assert list(features.loc[0, ["latitude", "longitude", "elevation_m"]]) == [50.5, -7.25, 30.48]
    assert list(listing.other_anomalies.pressure_mpa) == [5]
    assert "no number ('high') and is ignored in row 4" in listing.warnings[0]
    assert list(listing.profile.distance_m) == [1, 12, 13, 14]
    np.testing.assert_equal(listing.profile.elevation_m.to_numpy(), [60.96, np.nan, 30.48, np.nan])


def test_what_is_not_listed_has_no_column(read):
    features = read(EVENTS, "1,1,pit,20,9").features
    assert not {"pressure_mpa", "diameter_mm", "latitude", "elevation_m"} & set(features)


def test_a_cluster_has_its_highest_pressure(read):
    rows = ("1,1,pit,40,20,5", "1,1.01,pit,20,20,6")
    features = read(f"{EVENTS},MAOP [MPa]", *rows, wall_mm=8).features
    assert list(cluster_features(features, "6t", 500).pressure_mpa) == [6]


@pytest.mark.parametrize(
    ("grade", "smys"), [("X52", 358.5), ("API 5L X-65", 448.2), ("L360NB", 360), ("Gr. B", 241.3)]
)
def test_grades(read, grade, smys):
    listing = read(f"{EVENTS},Grade", f"1,1,pit,20,9,{grade}")
    assert listing.features.smys_mpa[0] == pytest.approx(smys, abs=0.05)


def test_bare_letters_may_be_classes_of_severity(read):
    lines = (f"{EVENTS},Grade", "1,1,pit,20,9,B")
    assert "classes of severity" in read(*lines).warnings[0]
    assert read(*lines, columns={"grade": "Grade"}).smys.startswith("241.3")
