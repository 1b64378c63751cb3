"""What must not pass in silence. Values are made up."""

import pytest

from decide._errors import InputError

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
