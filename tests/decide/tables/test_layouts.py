"""Headers of two rows, stations, censored values and names of joints. All are made up."""

import openpyxl
import pytest

import decide

METRIC, IMPERIAL = "depth [%],length [mm]", "depth [%],length [in]"


@pytest.fixture
def read(tmp_path):
    def read(*lines, merged=None, **options):
        path = tmp_path / "run"
        path.write_text("\n".join(lines), "utf-8")
        if merged is not None:
            book = openpyxl.Workbook()
            for line in lines:
                book.active.append([cell or None for cell in line.split(",")])
            for area in merged:
                book.active.merge_cells(area)
            book.save(path)
        return decide.read_listing(path, **options)

    return read


@pytest.mark.parametrize("in_workbook", [False, True])
@pytest.mark.parametrize(
    ("upper", "lower", "merged"),
    [
        ("Joint,Distance,Depth,,Length,Wall", ",m,%,mm,mm,mm", "A1:A2 C1:D1"),
        (",,Depth,,,", "Joint,Distance [m],[%],[mm],Length [mm],Wall [mm]", "C1:D1"),
        (",,,Size [mm],,Pipe", "Joint,Distance [m],Depth [%],Width,Length,Wall [mm]", "D1:E1"),
        ("Joint,,Depth [%],,,Wall [mm]", ",Distance [m],Peak,Mean,Length [mm],Nominal", "C1:D1"),
        ("Joint,Distance [m],Depth,Depth,Length [mm],WT [mm]", "Joint,Distance [m],%,mm,,", ""),
    ],
)
def test_two_header_rows(read, upper, lower, merged, in_workbook):
    found = read(upper, lower, "10,3.5,50,4,40,8", merged=merged.split() if in_workbook else None)
    sizes = found.features[["distance_m", "depth_pct", "length_mm", "wall_mm"]]
    assert sizes.to_numpy().tolist() == [[3.5, 50, 40, 8]]


@pytest.mark.parametrize("merged", [None, ["C1:D1"]])
@pytest.mark.parametrize(
    "header",
    [
        ("Joint,Distance [m],Depth [%],,Length [mm]", ",,2018,2025,"),
        (",,Depth [%],,", "Joint,Distance [m],2018,2025,Length [mm]"),
    ],
)
def test_years_under_one_name_must_be_chosen_from(read, header, merged):
    with pytest.raises(decide.InputError, match=r"2018.*2025"):
        read(*header, "10,3.5,12,29,40", merged=merged)
    with pytest.raises(decide.InputError):
        read(*header, "10,3.5,12,29,40", merged=merged, columns={"depth": "Depth [%]"})
    found = read(*header, "10,3.5,12,29,40", merged=merged, columns={"depth": "Depth [%] 2025"})
    assert found.features["depth_pct"].tolist() == [29]


def test_a_column_under_a_group_still_answers_to_its_own_name(read):
    lines = ",,,,Thickness", f"joint,distance [m],{METRIC},Nominal [mm]", "1,2,30,40,8"
    assert read(*lines, columns={"wall": "Nominal"}).features["wall_mm"].tolist() == [8]


@pytest.mark.parametrize(
    ("header", "others", "station", "metres"),
    [
        ("Station (ft)", METRIC, "12+34.5", 1234.5 * 0.3048),
        ("Station", IMPERIAL, "STA 12+34", 1234 * 0.3048),
        ("Station [ft]", IMPERIAL, "-0+50", -50 * 0.3048),
        ("Chainage [m]", METRIC, "1+234", 1234),
        ("Chainage [km]", METRIC, '"12+034,500"', 12034.5),
        ("KP", METRIC, "K1+234.5", 1234.5),
    ],
)
def test_stations(read, header, others, station, metres):
    found = read(f"joint,{header},{others}", f"1,{station},30,2")
    assert found.features["distance_m"].tolist() == pytest.approx([metres])


@pytest.mark.parametrize(
    ("header", "station"),
    [("Station [m]", "12+34"), ("Station", "12+34"), ("Station [ft]", "1+234")],
)
def test_a_station_in_doubt_needs_its_unit_stated(read, header, station):
    lines = f"joint,{header},{METRIC}", f"1,{station},30,20"
    with pytest.raises(decide.InputError, match=r"\[listing\] columns = { distance"):
        read(*lines)
    found = read(*lines, columns={"distance": {"name": "Station", "unit": "m"}})
    assert found.features["distance_m"].tolist() == [1234]


def test_full_width_characters(read):
    found = read(
        f"joint,distance [m],{METRIC},type", "1,\uff11\uff12\uff0e\uff15,30,20,\uff43orrosion"
    )
    assert found.features["distance_m"].tolist() == [12.5]


def test_one_slip_does_not_lengthen_every_station(read):
    with pytest.raises(decide.InputError, match="plain distances"):
        read(f"joint,Station [m],{METRIC}", "1,1+10,30,20", "2,1+22,30,20", "3,1+345,30,20")


@pytest.mark.parametrize("depth", ["<10", "< 10 %", "≤10", "<=10.0%"])
def test_a_size_below_a_limit_is_read_as_the_limit(read, depth):
    header = f"joint,distance [m],{METRIC},depth [mm],wall [mm]"
    found = read(header, "1,2,50,40,4,8", f"1,3,{depth},<5,0.3,8")
    assert found.features[["depth_pct", "length_mm"]].to_numpy().tolist() == [[50, 40], [10, 5]]
    assert sum("upper limit" in text and "row 3" in text for text in found.warnings) == 2


@pytest.mark.parametrize(
    ("cells", "message"),
    [(">80,40,8", "no upper bound"), ("30,≥40,8", "no upper bound"), ("30,40,<8", "not a number")],
)
def test_a_limit_on_the_unsafe_side_is_refused(read, cells, message):
    with pytest.raises(decide.InputError, match=message):
        read(f"joint,distance [m],{METRIC},wall [mm]", f"1,2,{cells}")


@pytest.mark.parametrize(
    ("written", "names"),
    [("30.0 40.0", "30 40"), ("10.0 10.10", "10.0 10.10"), ("010 1.000", "010 1.000")],
)
def test_joints_lose_only_the_point_of_a_column_of_floats(read, written, names):
    rows = (f"{joint},{20 * at},30,40" for at, joint in enumerate(written.split()))
    assert read(f"joint,distance [m],{METRIC}", *rows).features["joint"].tolist() == names.split()
