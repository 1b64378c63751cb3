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


def test_weld_and_change_rows_hold_downstream(read):
    listing = read(
        f"{EVENTS},WT [mm],Grade,MAOP [MPa]",
        "3,26,pit,20,9,,,",
        "1,0,weld,,,8,X52,7",
        "1,3,pit,20,9,,,",
        "1,5,wall thickness change,,,10,,",
        "1,6,pit,20,9,,,",
        "2,12,weld,,,,L415,6",
        "2,14,pit,20,9,9.5,,",
        "3,24,weld,,,,,",
    )
    features = listing.features
    assert list(features.wall_mm) == [10, 8, 10, 9.5]
    assert list(features.smys_mpa.round()) == [415, 359, 359, 415]
    assert list(features.pressure_mpa) == [6, 7, 7, 6]


CODED = (
    "Odo;Soort;Maat;Len",
    "0;L;;",
    "10;W;71;",
    "3500;C;22;40",
    "12000;L;;",
    "12010;W;90;",
    "15000;C;61;45",
)
CODED_KEYS = {"rows": {"Soort": ["C"]}, "welds": {"Soort": ["L"]}, "changes": {"Soort": ["W"]}}
CODED_MAP = {"distance": "Odo [mm]", "depth": "Maat [%]", "length": "Len [mm]"}


def test_a_wall_may_stand_in_the_column_of_depths(read):
    columns = CODED_MAP | {"wall": {"name": "Maat", "unit": "0.1 mm"}}
    listing = read(*CODED, columns=columns, **CODED_KEYS)
    assert list(listing.features.joint) == ["1", "2"]
    assert list(listing.features.wall_mm) == [7.1, 9]
    assert (listing.wall, len(listing.other_anomalies)) == ("7.1 mm", 0)


def test_a_change_with_no_value_read_draws_a_warning(read):
    warnings = read(*CODED, columns=CODED_MAP, **CODED_KEYS).warnings
    assert any("The pipe changes in rows 3, 6" in warning for warning in warnings)


def test_a_row_is_of_one_kind(read):
    with pytest.raises(ValueError, match="passes both"):
        read(*CODED, columns=CODED_MAP, rows={"Soort": ["C", "L"]}, welds={"Soort": ["L"]})


@pytest.mark.parametrize(
    ("header", "cells", "joints"),
    [
        ("to u/s weld [m]", (-3.5, -8.98, -3), ["from 0.00 m", "from 0.00 m", "from 12.00 m"]),
        ("to d/s weld [m]", (8.5, 3, 9), ["to 12.00 m", "to 12.00 m", "to 24.00 m"]),
        ("US weld odometer [m]", (0, 0, 12), ["from 0.00 m", "from 0.00 m", "from 12.00 m"]),
    ],
)
def test_joints_from_weld_distances(read, header, cells, joints):
    rows = (f"{x},20,9,{cell}" for x, cell in zip((3.5, 9, 15), cells, strict=True))
    assert (
        list(read(f"distance [m],depth [%],length [mm],{header}", *rows).features.joint) == joints
    )


def test_weld_distances_that_contradict_each_other_are_refused(read):
    with pytest.raises(ValueError, match=r"row 2.*joint_length"):
        read("distance [m],depth [%],length [mm],dist to weld [m]", "9,20,9,9", "8,20,9,2")


def test_joints_of_a_stated_length(read):
    lines = ("distance [m],depth [%],length [mm]", "3,20,9", "11.9,20,9", "24,20,9")
    with pytest.raises(ValueError, match=r"\[listing\] joint_length"):
        read(*lines)
    listing = read(*lines, joint_length_mm=12_000)
    assert list(listing.features.joint) == ["from 0.00 m", "from 0.00 m", "from 24.00 m"]
    assert "not the real joints" in listing.warnings[0]
