"""Small habits of vendors' listings. All values are made up."""

import pytest

import decide


@pytest.fixture
def read(tmp_path):
    def listing(text):
        (tmp_path / "listing.csv").write_text(text)
        return decide.read_listing(tmp_path / "listing.csv")

    return listing


def test_a_row_of_column_numbers_is_no_anomaly(read):
    listing = read(
        "joint,distance [m],depth [%],length [mm],width [mm]\n1,2,3,4,5\n10,3.5,22,40,30\n"
    )
    assert listing.features["depth_pct"].tolist() == [22]
    assert any("numbers the columns: row 2" in text for text in listing.warnings)


def test_a_dent_keeps_its_listed_depth(read):
    listing = read(
        "joint,distance [m],feature,depth [%],dent depth [%OD],length [mm]\n"
        "10,3.5,metal loss,22,,40\n20,15,dent,,2.4,150\n"
    )
    assert listing.other_anomalies["listed_depth"].tolist() == ["dent depth [%OD]: 2.4"]


def test_on_sw_is_on_the_seam_weld(read):
    listing = read(
        "joint,distance [m],feature,depth [%],length [mm],comment\n"
        "10,3,metal loss,22,40,EXT ML ( ON SW )\n10,4,metal loss,22,40,EXT ML ( NEAR SW )\n"
        "10,5,metal loss,22,40,SW of the road\n"
    )
    assert listing.features["on_seam"].tolist() == [True, False, False]


def test_a_map_zone_is_not_taken_for_a_pressure(read):
    listing = read(
        "joint,distance [m],gridzone,depth [%],length [mm]\n10,3,23K,22,40\n20,15,23K,30,40\n"
    )
    assert not listing.warnings


@pytest.mark.parametrize(
    "kind", ["Pit (mill scale)", "Metal loss ERW mill pipe", "Groove corrosion"]
)
def test_a_word_of_another_kind_does_not_hide_corrosion(read, kind):
    listing = read(f"joint,distance [m],feature,depth [%],length [mm]\n10,3,{kind},61,40\n")
    assert listing.features["depth_pct"].tolist() == [61]


def test_a_pit_in_a_thinner_wall_is_no_member_of_a_cluster(read):
    listing = read(
        "joint,distance [m],feature,depth [%],length [mm],wall [mm]\n10,3,cluster,40,200,9\n"
        "10,3,metal loss,40,50,9\n10,3.15,metal loss,38,50,6\n"
    )
    assert listing.features["wall_mm"].tolist() == [9, 6]
