"""What must not pass in silence. Values are made up."""

import pytest

PLAIN = "joint,distance [m],depth [%],length [mm]"


@pytest.mark.parametrize("rows", [None, {"type": ["Corrosion"]}])
@pytest.mark.parametrize("kind", ["\x1b[1;31mcorrosion\x1b[0m", "Cor\xadrosion", "Corro\u200bsion"])
def test_what_cannot_be_seen_in_a_kind_does_not_count(read, kind, rows):
    listing = read(f"{PLAIN},type", "1,4,20,9,Corrosion", f"1,5,70,9,{kind}", rows=rows)
    assert listing.features["depth_pct"].tolist() == [20, 70]


def test_a_coloured_comment_still_names_a_dent(read):
    listing = read(f"{PLAIN},comment", "1,4,20,9,", "1,5,30,9,", "1,6,3,90,\x1b[31mdent\x1b[0m")
    assert listing.set_aside == {"dents": 1}
