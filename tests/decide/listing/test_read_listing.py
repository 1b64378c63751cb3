"""Made-up listings, each small enough to check by eye."""

import contextlib

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from openpyxl import Workbook

from decide._errors import InputError
from decide.listing import read_listing

PLAIN = "joint,distance [m],depth [%],length [mm]"
EVENTS = "joint,distance [m],event,depth [%],length [mm],wall [mm],comment"

# Each holds one feature: joint 20, at 30.48 m, 40 % of 12.7 mm deep, 50.8 by 25.4 mm, at 3:30.
LAYOUTS = {
    "plain": (f"{PLAIN},width [mm],clock,wall [mm]", "20,30.48,40,50.8,25.4,3:30,12.7"),
    "metric with coded events": (
        "log distance [m];event / comment;J. no.;J. len [m];t [mm];to u/s w. [m];"
        "depth [%];length [mm];width [mm];o'clock",
        "28,5;Weld;20;12,1;12,7;;;;;",
        "30,48;MELO-CORR  / PR# 03;;;;-1,98;40;50,8;25,4;03:30",
        "31,2;MELO-MIFE;;;;-2,7;15;10;10;04:00",
    ),
    "operators' forum": (
        "Pipe tally",
        "Client:,Example",
        "",
        "Log distance [m],Abs. Dist. to upstream weld [m],joint number,"
        "Joint / component length [m],component/anomaly type,component / anomaly identification,"
        "Nominal t [mm],clock orientation,Max. depth [%],Max. depth [mm],Average depth [%],"
        "Remaining thickness [mm],Length [mm],Width [mm],surface location,ERF (metal loss)",
        "28.5,,20,12.1,Weld,Longitudinal seam,12.7,,,,,,,,,",
        "30.48,1.98,20,,Anomaly,Corrosion,,03:30,40,5.1,22,7.6,50.8,25.4,EXT,0.8",
        "31,2.5,20,,Anomaly,Pipe mill anomaly,,03:30,12,1.5,8,11.2,9,9,INT,0.7",
    ),
    "customary with look-alikes": (
        "Feature ID,DS Weld No,US Weld No,US Weld Odometer (ft),Dist to AGM (ft),Odometer (ft),"
        "Feature Type,Depth of Cover (in),Dent Depth (%),Depth Tol. (%),Depth Source,"
        "Effective Depth (%),Peak Depth (%WT),Effective Length (in),Joint Length (ft),"
        "Axial Length (in),Circ. Width (in),Seam Orientation (deg),Orientation (deg),"
        "Coating Thickness (in),NWT (in)",
        "F1,30,20,95,7,100,External Metal Loss at girth weld,36,,10,ILI,30,40,1,40,2,1,9,105,.1,.5",
    ),
    "database export": (
        "GIRTHWELDNUMBER,ABS_DIST_FT,MAXDEPTH_MILS,LEN_IN,WID_IN,CLOCK_POS,WALLTHICKNESS_IN",
        "20,100,200,2,1,3.5,0.5",
    ),
    "units in a row": (
        "Joint\tChainage\tDepth\t\tLength\tWidth\tClock position\tWall thickness",
        "-\tkm\t%\tmm\tcm\tcm\thh:mm\tmm",
        "20\t0.03048\t40\t5.08\t5.08\t2.54\t3:30:00 PM\t12.7",
    ),
    "units in cells": (
        "joint,distance,depth,length,width,clock,wall",
        "20,30.48 m,40%,2 in,1 in,3h30,12.7 mm",
    ),
    "fraction, and both edges": (
        'joint,"distance, m",d/t,L [mm],W [mm],start orientation [°],end orientation [°],t [mm]',
        "20,30.48,0.4,50.8,25.4,100,110,12.7",
    ),
    "groups above the names": (
        "Place,,Dent,,Metal loss,,,,Pipe",
        "Joint,Distance [m],Depth [%],Length [mm],Depth [%],Length [mm],Width [mm],Clock,WT [mm]",
        "20,30.48,1,300,40,50.8,25.4,3:30,12.7",
    ),
}
SIZES = ["distance_m", "depth_pct", "length_mm", "width_mm", "clock_deg", "wall_mm"]


@pytest.mark.parametrize("layout", LAYOUTS)
def test_layouts_are_recognised_from_their_words(read, layout):
    features = read(*LAYOUTS[layout]).features
    assert list(features.joint) == ["20"]
    assert list(features.loc[0, SIZES]) == pytest.approx([30.48, 40, 50.8, 25.4, 105, 12.7])


GERMAN = ("Rohr;Weg [m];Art;Tiefe;Länge [mm]", "1;5,5;K1;40;20", "1;6,5;D;3;90", "2;17;k2;15;8")
GERMAN_COLUMNS = {"joint": "Rohr", "distance": "weg", "length": "Länge [mm]"}


@pytest.mark.parametrize("depth", ["Tiefe [%]", {"name": "Tiefe", "unit": "%"}])
def test_another_language_with_coded_types(read, depth):
    listing = read(*GERMAN, columns=GERMAN_COLUMNS | {"depth": depth}, rows={"Art": ["K1", "K2"]})
    assert list(listing.features.depth_pct) == [40, 15]
    assert listing.set_aside == {"other rows": 1}
    assert listing.columns["depth"] == "'Tiefe' in %"
    assert "'D', in row 3" in listing.warnings[0]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"columns": {"dept": "depth"}}, "Did you mean 'depth'"),
        ({"columns": {"depth": "dept [%]"}}, r"Did you mean 'depth \[%\]'"),
        ({"columns": {"depth": "depth [mm]"}}, "is in %"),
        ({"columns": {"depth": {"header": "depth"}}}, "a 'name' and a 'unit'"),
        ({"columns": {"length": {"name": "length", "unit": "psi"}}}, "not a unit of length"),
        ({"rows": {"event": ["metal los"]}}, "No row is marked as corrosion"),
        ({"decimal": ";"}, r"\[listing\] decimal"),
        ({"wall_mm": 0.344}, r"\[pipe\] wall"),
    ],
)
def test_bad_options(read, options, message):
    with pytest.raises(InputError, match=message):
        read(EVENTS, "1,5,metal loss,40,20,8,", **options)


@pytest.mark.parametrize(
    ("lines", "message"),
    [
        ((PLAIN, "1,5,20,9", "1,6,140,9"), r"row 3, column 'depth \[%\]'.*140 % of the wall"),
        ((PLAIN, "1,5,-3,9"), "row 2.*-3 %"),
        ((PLAIN, "1,5,,9"), "row 2.*no depth"),
        ((PLAIN, "1,5,>80,9"), "row 2.*no upper bound"),
        ((PLAIN, "1,5,20,n/a"), "row 2.*no length"),
        ((PLAIN, "1,5,20,0"), "row 2.*length of 0 mm"),
        ((PLAIN, "1,5,20,2 in"), "row 2.*not a number"),
        ((PLAIN, "1,inf,20,9"), "row 2.*not plausible"),
        ((PLAIN, "1,5,20,9", ",30,20,9"), "row 3.*no joint"),
        ((PLAIN, "1,5,0.2,9", "1,6,0.65,9"), 'fractions.*unit = "fraction"'),
        ((PLAIN, '1,"1,234",20,9'), r"\[listing\] decimal"),
        ((PLAIN.replace(" [%]", ""), "1,5,20,9"), r"no unit.*\[listing\] columns"),
        ((PLAIN.replace("%", "mm"), "1,5,2,9"), r"\[pipe\] wall"),
        ((PLAIN.replace("depth", "dent depth"), "1,5,2,9"), "recognised as the depth"),
        ((PLAIN.replace("joint", "item"), "1,5,20,9"), "recognised as the joint"),
        ((f"{PLAIN},corrected depth [%]", "1,5,20,9,35"), "Either could be the depth"),
        ((f"{PLAIN},depth [mm],wall [mm]", "1,5,20,9,4,10"), "row 2.*depths disagree"),
        ((f"{PLAIN},wall [mm]", "1,5,20,9,0.344"), "row 2.*wall of 0.344 mm"),
        ((f"{PLAIN},wall [mm]", "1,5,20,9,8", "2,25,20,9,"), r"row 3.*\[pipe\] wall"),
        ((f"{PLAIN},SMYS [psi]", "1,5,20,9,65"), "row 2.*65 psi"),
        ((f"{PLAIN},clock", "1,5,20,9,3:75"), "row 2.*not a number"),
        ((f"{PLAIN},clock", "1,5,20,9,330"), "what unit"),
        ((f"{PLAIN},clock", "1,5,20,9,0.25"), "what unit"),
        ((f"{PLAIN},clock [deg]", "1,5,20,9,400"), "not a clock position"),
        ((f"{PLAIN},type", "1,5,20,9,Metaalverlies"), r"\[listing\] rows"),
        ((EVENTS, "1,,weld,,,8,", ",5,metal loss,20,9,,"), "row 2.*girth weld"),
    ],
)
def test_doubt_and_bad_values_are_errors(read, lines, message):
    with pytest.raises(InputError, match=message):
        read(*lines)


@pytest.mark.parametrize(("decimal", "distance"), [(".", 1234), (",", 1.234)])
def test_decimal_settles_an_ambiguous_number(read, decimal, distance):
    assert read(PLAIN, '1,"1,234",20,9', decimal=decimal).features.distance_m[0] == distance


@pytest.mark.parametrize(
    ("unit", "cell", "degrees"),
    [("h:mm", "12:30", 15), ("deg", "360", 0), ("h.mm", "3.30", 105), ("day", "0.25", 180)],
)
def test_clock_units(read, unit, cell, degrees):
    listing = read(f"{PLAIN},at", f"1,5,20,9,{cell}", columns={"clock": f"at [{unit}]"})
    assert listing.features.clock_deg[0] == pytest.approx(degrees)


def test_every_row_is_assessed_or_counted(read):
    listing = read(
        EVENTS,
        "1,0,GirthWeld,,,8,",
        "1,1,Girth Weld Anomaly,,,,",
        "1,2,Cluster,20,9,,",
        "1,3,Corrosion near dent,21,9,,",
        "1,4,Dent,2,90,,",
        "1,5,Dent with metal loss,15,90,,",
        "1,6,metal loss-manufacturing anomaly,12,9,,",
        "1,7,Stress corrosion cracking,30,9,,",
        "1,8,Valve,n/a,see drawing,,",
    )
    assert list(listing.features.row) == [4, 5]
    assert listing.set_aside == {
        "girth welds": 1,
        "dents": 2,
        "manufacturing anomalies": 1,
        "other anomalies": 2,
        "other rows": 1,
    }
    for row, warning in zip((7, 9), listing.warnings, strict=True):
        assert f"in row {row}." in warning


def test_free_text_does_not_talk_metal_loss_out_of_the_assessment(read):
    listing = read(
        f"{PLAIN},Feature type,Feature description,Feature comment",
        "1,1,11,9,Metal loss,dent 2 m downstream,",
        "1,2,12,9,Metal loss,,mill origin?",
        "1,3,13,9,Metal loss,possible manufacturing anomaly,",
        "1,4,14,9,Metal loss,Manufacturing,",
        "1,5,15,9,Anomaly,Pitting,",
    )
    assert list(listing.features.depth_pct) == [11, 12, 13, 15]
    assert listing.set_aside == {"manufacturing anomalies": 1}


@pytest.mark.parametrize("lines", [(PLAIN,), (EVENTS, "1,0,weld,,,8,", "1,3,dent,2,80,,")])
def test_no_corrosion_is_a_listing_without_features(read, lines):
    features = read(*lines).features
    assert features.empty
    assert set(SIZES) < set(features.columns)


def test_joints_and_walls_come_from_welds_whatever_the_order(read):
    listing = read(
        EVENTS,
        ",14,pitting,50,9,,",
        ",26,pitting,40,9,,",
        ",3,pitting,30,9,,",
        "20,12,weld,,,10,",
        "010,0,weld,,,8,",
        "30,24.5,weld,,,,",
        wall_mm=6,
    )
    features = listing.features
    assert list(features.joint) == ["20", "30", "010"]
    assert list(features.wall_mm) == [10, 10, 8]
    assert "not that of row 3. The last one upstream is used" in listing.warnings[0]
    assert list(features.weld_distance_m) == [2, 1.5, 3]
    np.testing.assert_equal(features.joint_length_m.to_numpy(), [12.5, np.nan, 12])
    assert list(listing.welds.joint) == ["010", "20", "30"]


def test_joints_are_counted_where_there_are_no_numbers(read):
    rows = (",-1,pit,20,9,,", ",0,weld,,,,", ",3,pit,20,9,,", ",12,weld,,,,", ",13,pit,20,9,,")
    assert list(read(EVENTS, *rows).features.joint) == ["before 1", "1", "2"]


def test_a_joint_number_does_not_pass_an_unnumbered_weld(read):
    rows = ("7,0,weld,,,,", ",12,weld,,,,", ",13,pit,20,9,,", ",24,weld,,,,", "9,25,pit,20,9,,")
    listing = read(EVENTS, *rows)
    assert list(listing.features.joint) == ["weld in row 3", "9"]
    assert list(listing.welds.joint) == ["7", "weld in row 3", "9"]


REPAIRS = (
    EVENTS,
    "1,1.0,Start Sleeve,,,8,",
    "1,1.5,metal loss,11,100,,",
    "1,1.95,metal loss,12,100,,",
    "1,2.0,End Sleeve,,,,",
    "1,3.0,Start Recoat,,,,",
    "1,3.5,metal loss,13,100,,REPAIRED",
    "1,4.0,End Recoat,,,,",
    "1,5.0,Area Start Composite Wrap,,,,",
    "1,5.5,metal loss,14,100,,",
    "1,7.0,Area Start Composite Wrap,,,,",
    "1,7.0,metal loss,15,1000,,",
    "1,8.0,Area End Composite Wrap,,,,",
    "1,9.0,Sleeve begin,,,,",
    "1,9.5,metal loss,16,100,,",
    "9,99,Sleeve end,,,,",
)


def test_only_features_wholly_under_a_sleeve_or_wrap_are_repaired(read):
    dropped, kept = read(*REPAIRS), read(*REPAIRS, repaired="keep").features
    assert list(dropped.features.depth_pct) == [12, 13, 14, 16]
    assert dropped.set_aside == {"under a sleeve or wrap": 2, "other rows": 9}
    assert list(kept.depth_pct[kept.repaired]) == [11, 15]
    assert "rows 9, 14, 16" in dropped.warnings[0]
    assert "1, in row 7" in dropped.warnings[1]


def test_hints_and_side(read):
    listing = read(
        f"{PLAIN},OD [mm],MAOP [bar],SMYS [MPa],internal",
        "1,5,20,9,610,70,448,yes",
        "1,6,20,9,24,70,448,no",
        "2,17,20,9,610,64,415,",
    )
    assert (listing.diameter, listing.pressure, listing.smys) == ("610 mm", "70 bar", "448 MPa")
    assert listing.wall is None
    assert list(listing.features.side) == ["internal", "external", ""]
    assert "(24 mm) and is ignored in row 3" in listing.warnings[0]


def test_the_only_listing_in_a_workbook_is_found(tmp_path):
    workbook = Workbook()
    workbook.active.append(["Vendor", "Date"])
    sheet = workbook.create_sheet("Tally")
    sheet.append(PLAIN.split(","))
    sheet.append([75, 1.234, 20, 9])
    workbook.save(tmp_path / "run.xlsx")
    listing = read_listing(tmp_path / "run.xlsx")
    assert listing.file.endswith("sheet 'Tally'")
    assert list(listing.features.loc[0, ["joint", "distance_m"]]) == ["75", 1.234]


CELLS = ["", "0", "1", "7.5", "20", "-4", "1e308", "inf", "n/a", "3:30", "x", "2,5", "1.234"]
LABELS = ["weld", "metal loss", "dent", "start sleeve", "end sleeve", "", "x"]
SOUND = {"joint": "1", "distance [m]": "5", "depth [%]": "20", "length [mm]": "9"}
SOUND |= {"wall [in]": "0.5", "depth [mm]": "", "clock": "3", "to u/s w. [m]": "2"}
ROW = st.tuples(
    st.sampled_from(LABELS),
    st.dictionaries(st.sampled_from(list(SOUND)), st.sampled_from(CELLS), max_size=3),
)


@settings(derandomize=True, deadline=None, max_examples=200)
@given(st.lists(ROW, max_size=4))
def test_any_cells_give_sound_features_or_an_input_error(tmp_path_factory, rows):
    lines = [["event", *SOUND], *([label, *(SOUND | slips).values()] for label, slips in rows)]
    path = tmp_path_factory.getbasetemp() / "any.csv"
    path.write_text("\n".join(map(";".join, lines)))
    with contextlib.suppress(InputError):
        listing = read_listing(path)
        features = listing.features
        assert len(features) + sum(listing.set_aside.values()) == len(rows)
        assert (features.depth_pct.between(0, 100) & (features.length_mm > 0)).all()
        assert (np.isfinite(features.distance_m) & (features.joint != "")).all()
