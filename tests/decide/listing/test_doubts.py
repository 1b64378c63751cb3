"""What must not pass in silence. Values are made up."""

import pytest
import xlsxwriter

from decide._errors import InputError
from decide.listing import read_listing

PLAIN = "joint,distance [m],depth [%],length [mm]"


@pytest.mark.parametrize("rows", [None, {"type": ["Corrosion"]}])
@pytest.mark.parametrize("kind", ["\x1b[1;31mcorrosion\x1b[0m", "Cor\xadrosion", "Corro\u200bsion"])
def test_what_cannot_be_seen_in_a_kind_does_not_count(read, kind, rows):
    listing = read(f"{PLAIN},type", "1,4,20,9,Corrosion", f"1,5,70,9,{kind}", rows=rows)
    assert listing.features["depth_pct"].tolist() == [20, 70]


def test_a_coloured_comment_still_names_a_dent(read):
    listing = read(f"{PLAIN},comment", "1,4,20,9,", "1,5,30,9,", "1,6,3,90,\x1b[31mdent\x1b[0m")
    assert listing.set_aside == {"dents": 1}


@pytest.mark.parametrize(
    ("header", "corrosion", "other", "weld"),
    [
        ("Is dent?", "N", "Y", ""),
        ("Dent", "", "x", ""),
        ("Metal loss (Y/N)", "Y", "N", "N"),
        ("Rodzaj", "korozja", "wgniecenie", ""),
        ("種類", "腐食", "へこみ", ""),
        ("Wada", "korozja", "wgniecenie", "spoina"),
    ],
)
def test_an_unread_column_that_tells_kinds_apart_stops(read, header, corrosion, other, weld):
    lines = (f"{PLAIN},{header}", f"1,0,,,{weld}", f"1,4,20,9,{corrosion}", f"1,5,3,90,{other}")
    with pytest.raises(InputError, match=r"\[listing\] rows") as error:
        read(*lines)
    assert header in str(error.value)
    assert len(read(*lines, columns={"kind": ""}).features) == 2
    if corrosion:
        assert read(*lines, rows={header: [corrosion]}).features["depth_pct"].tolist() == [20]


@pytest.mark.parametrize(
    ("header", "cells"),
    [
        ("Dent", ("N", "N", "N")),
        ("Near dent", ("N", "N", "Y")),
        ("Cluster", ("", "N", "Y")),
        ("Active corrosion", ("", "N", "Y")),
        ("Gleba", ("glina", "glina", "piasek")),
    ],
)
def test_other_flags_and_words_do_not_stop(read, header, cells):
    rows = (
        f"{row},{cell}" for row, cell in zip(("1,0,,", "1,4,20,9", "1,5,30,9"), cells, strict=True)
    )
    assert len(read(f"{PLAIN},{header}", *rows).features) == 2


def test_a_flag_does_not_overrule_a_stated_kind(read):
    listing = read(f"{PLAIN},type,Dent", "1,4,20,9,Corrosion,Y")
    assert len(listing.features) == 1
    assert "Not read as the kind: 'Dent'" in listing.warnings[0]


@pytest.mark.parametrize(
    "weld", ["Girth weld,WT change to 6.4 mm", "Weld - wall thickness change,"]
)
@pytest.mark.parametrize("wall", ["", "6.4"])
def test_a_weld_that_speaks_of_a_change_needs_the_new_value(read, weld, wall):
    rows = ("1,0,,,9.5,Girth weld,", f"2,12,,,{wall},{weld}", "2,13,30,9,,Corrosion,")
    warnings = read(f"{PLAIN},wall [mm],type,comment", *rows).warnings
    assert any("The pipe changes in row 3" in each for each in warnings) == (not wall)


def test_runs_that_only_their_vendor_tells_apart_draw_a_warning(read):
    rows = ("1,4,20,9,A", "2,15,30,9,A", "1,4.1,25,9,B", "2,15.1,38,9,B")
    assert "start again with each value of 'Vendor'" in read(f"{PLAIN},Vendor", *rows).warnings[0]


@pytest.mark.parametrize("header", ["NPS", "Pipe size [in]", "Nominal pipe size"])
def test_a_nominal_size_draws_a_warning_and_is_not_read(read, header):
    listing = read(f"{PLAIN},{header}", "1,4,20,9,8", "2,15,30,9,10")
    assert listing.diameter is None
    assert f"The study's diameter is used. Not read: '{header}'" in listing.warnings[0]


@pytest.mark.parametrize(("row", "warned"), [((2, 15, 88, 9), True), ((2, 15, 88), False)])
def test_a_sheet_that_may_continue_the_listing_draws_a_warning(tmp_path, row, warned):
    with xlsxwriter.Workbook(tmp_path / "run.xlsx") as book:
        first = book.add_worksheet("Tally")
        first.write_row(0, 0, PLAIN.split(","))
        first.write_row(1, 0, (1, 4, 20, 9))
        book.add_worksheet("More").write_row(0, 0, row)
        book.add_worksheet("Empty")
    warnings = read_listing(tmp_path / "run.xlsx").warnings
    assert any("not read: sheet 'More'." in each for each in warnings) == warned


def test_rows_under_a_heading_of_dents_are_not_taken_for_corrosion(read):
    lines = (PLAIN, "1,4,20,9", "Dents,,,", "3,28,3,200")
    with pytest.raises(InputError, match=r"row 3.*'Dents' may head rows"):
        read(*lines)
    assert len(read(*lines, columns={"kind": ""}).features) == 2
    assert len(read(PLAIN, "1,4,20,9", "Section B,,,", "3,28,30,20").features) == 2
