import numpy as np
import pytest

from decide._errors import InputError
from decide.study._digs import read_digs
from decide.tables import read_table


@pytest.fixture
def read(tmp_path):
    def read(*lines, names=("2015", "2020"), wall_mm=8.0):
        (path := tmp_path / "digs.csv").write_text("\n".join(lines))
        return read_digs(read_table(path), names, wall_mm)

    return read


@pytest.mark.parametrize("names", [("2010", "2015", "2020"), ("2010 [%]", "2015 [%]", "2020 [%]")])
def test_units_walls_blanks_and_a_run_without_a_column(read, names):
    header = "Actual Depth (mm),wall [in],2020 [mm],2015 [%]"
    digs = read(header, "2,,4,22", "6.35,0.5,,45", "3,,2,n/a", names=names)
    assert digs.field.tolist() == [25, 50, 37.5]
    nan = np.nan
    np.testing.assert_array_equal(digs.readings, [[nan, 22, 50], [nan, 45, nan], [nan, nan, 25]])
    assert (digs.field_sd, digs.warnings) == (0, ())


def test_two_instruments_give_their_mean_and_its_error(read):
    lines = [
        "field [%],second field depth [%],2015 [%]",
        "21,19,5",
        "29,31,6",
        "41,39,7",
        "49,51,8",
    ]
    digs = read(*lines)
    # The differences have the variance 4, and the mean a quarter of it.
    assert (digs.field.tolist(), digs.field_sd) == ([20, 30, 40, 50], pytest.approx(1))
    digs = read(*lines, "60,,9", ",70,9")
    assert digs.field[4:].tolist() == [60, 70]
    assert digs.field_sd**2 == pytest.approx((4 * 1 + 4) / 6)


@pytest.mark.parametrize(
    ("lines", "warning"),
    [
        (["field [%],2015 [%],2002 [%]", "20,22,24"], "'2002 [%]'"),
        (["field [%],2015 [%]", "20,22", "30,0"], "0 in row 3"),
        (["field [%],2015 [%]", "20,22", "30,", "25,21"], "row 3: left out"),
        (["field [%],second field depth [%],2015 [%]", "20,21,22"], "taken as exact"),
        (["field [%],second field depth [%],2015 [%]", "20,25,2", "30,35,3", "9,14,4"], "by 5 %"),
    ],
)
def test_doubts_are_warnings(read, lines, warning):
    assert warning in " ".join(read(*lines).warnings)


@pytest.mark.parametrize(
    ("lines", "fault"),
    [
        (["depth [%],2015 [%]", "20,22"], "no column 'field depth'"),
        (["field [%],2016 [%]", "20,22"], "No column is named after a run"),
        (["field,2015 [%]", "20,22"], "no unit"),
        (["field [%],2015 [%]", "0.2,0.22"], "row 2.*fractions"),
        (["field [%],2015 [%]", "20,22", "30,<10"], "row 3.*not a number"),
        (["field [mm],2015 [%]", "2,22", "9,30"], "row 3.*from 0 to 100"),
        (["field [%],2015 [%]", "20,22", ",30", "9,9"], "row 3.*no field depth"),
        (["field [mm],wall [mm],2015 [%]", "2,0.3,22"], "row 2.*not plausible"),
    ],
)
def test_faults_name_their_place_and_a_remedy_that_applies(read, lines, fault):
    with pytest.raises(InputError, match=fault) as caught:
        read(*lines)
    assert caught.value.remedy and "[listing]" not in caught.value.remedy
