import contextlib
import datetime
import zipfile

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from openpyxl import Workbook

from decide._errors import InputError
from decide.tables import read_table, read_tables, split_header

CLEAN = "joint,cost\nA7,1250.5\n007,80\n"


@pytest.fixture
def table_of(tmp_path):
    def read(content, encoding="utf-8"):
        path = tmp_path / "costs.csv"
        path.write_bytes(content if isinstance(content, bytes) else content.encode(encoding))
        return read_table(path)

    return read


def save_workbook(path, **sheets):
    workbook = Workbook()
    workbook.remove(workbook.active)
    for name, rows in sheets.items():
        sheet = workbook.create_sheet(name)
        for row in rows:
            sheet.append(row)
    workbook.save(path)
    return path


@pytest.mark.parametrize(
    ("text", "rows"),
    [
        (CLEAN, [2, 3]),
        (CLEAN.replace("\n", "\r"), [2, 3]),
        (CLEAN.replace("\n", "\r\n").replace(",", "\t"), [2, 3]),
        ("joint;cost\nA7;1.250,5\n007;80", [2, 3]),
        ("joint;cost, USD\nA7;1\u00a0250,5\n007;80,0", [2, 3]),
        ('joint,cost\nA7,"1,250.5"\n007,8e1', [2, 3]),
        ("sep=;\njoint;cost\nA7;1250.5\n007;80", [3, 4]),
        (' JOINT , "Cost (USD)",\n A7 , 1250.5,\n007\0, 80,\n,,\n', [2, 3]),
        ("Costs\nExported,2024-01-31\nBy,Planning\n\njoint,cost\nA7,1250.5\n\n007,80", [6, 8]),
        ("joint,cost\n,USD\nA7,1250.5\n007,80\nTotal,1330.5", [3, 4]),
        ("joint,cost\nA7,1250.5\njoint,cost\n007,80", [2, 4]),
    ],
)
def test_a_table_reads_the_same_however_it_was_saved(table_of, text, rows):
    table = table_of(text)
    assert list(table.texts(table.find("joint"))) == ["A7", "007"]
    assert list(table.numbers(table.find("cost"))) == [1250.5, 80]
    assert list(table.rows) == rows


@pytest.mark.parametrize(
    ("encoding", "name"),
    [
        *((each, "Süd") for each in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252")),
        ("cp1251", "Северный участок трубопровода"),
    ],
)
def test_encodings(table_of, encoding, name):
    table = table_of(CLEAN.replace("A7", name), encoding)
    assert list(table.texts("joint")) == [name, "007"]
    assert bool(table.warnings) == encoding.startswith("cp")


def test_blank_exponent_and_infinity(table_of):
    table = table_of("joint,Annual leak\n1,1e-3\n2,\n3,inf\n")
    np.testing.assert_equal(table.numbers(table.find("annual_leak")), [0.001, np.nan, np.inf])
    assert table.find("annual_burst") is None


@pytest.mark.parametrize("cell", ["n/a", "nan", "5%", "1_000", "1 2", "<10", "1.2.3", "12 mm"])
def test_text_that_is_no_number_is_refused_with_its_place(table_of, cell):
    with pytest.raises(InputError, match=r"row 3, column 'cost'.*is not a number"):
        table_of(f"joint,cost\n1,5\n2,{cell}\n").numbers("cost")


@pytest.mark.parametrize("text", ['joint,cost\n1,"1,234"', "joint;cost\n1;1.234"])
def test_a_mark_that_could_be_either_is_refused(table_of, text):
    with pytest.raises(InputError, match=r"row 2.*ambiguous.*set decimal"):
        table_of(text).numbers("cost")


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("joint,cost\n1,1.234", 1.234),
        ("joint;cost\n1;1,234\n2;0,5", 1.234),
        ("joint;cost;share\n1;1.234;0,5", 1234),
        ("joint;cost\n1;1,234\n2;1,234,567", 1234),
    ],
)
def test_other_cells_settle_the_decimal_mark(table_of, text, value):
    assert table_of(text).numbers("cost")[0] == value


def test_mixed_decimal_marks_are_refused(table_of):
    with pytest.raises(InputError, match=r"row 4.*decimal point"):
        table_of("joint;cost\n1;1.5\n2;2.5\n3;3,5").numbers("cost")


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "empty"),
        ("joint,cost\n1,5\n2,12,5\n3,4", "row 3: The row has 3 cells"),
        ("joint,cost,note\n1,5,\n2,12,5,\n3,4,", "row 3: The row has 4 cells"),
        ('joint,note,cost\n1,",5\n2,",6\n3,x,7', "row 2: A quotation mark"),
        ("joint,depth [%]\n-,mm\n1,5", "row of units says 'mm'"),
        (b"PK\x03\x04 cut short", "cannot be opened"),
        (b"\xd0\xcf\x11\xe0 cut short", "cannot be opened"),
        ("<html><table></table></html>", "not a table"),
    ],
)
def test_damaged_files_are_refused(table_of, content, message):
    with pytest.raises(InputError, match=message):
        table_of(content)


def test_short_rows_and_totals_are_reported(table_of):
    table = table_of("joint,year,cost\n1,0,5\n2,7\n3,1,2\nTotal:,,14")
    assert [("row 5" in each, "row 3" in each) for each in table.warnings] == [
        (True, False),
        (False, True),
    ]


def test_numbers_above_the_header_are_reported(table_of):
    assert "row 2" in table_of("a,b,c\n1,2,3\n\na,b,c,d\n4,5,6,7").warnings[0]


def test_two_columns_of_one_name_are_refused(table_of):
    with pytest.raises(InputError, match="Both 'cost' and"):
        table_of("joint,cost,cost\n1,2,3").find("cost")


def test_missing_file(tmp_path):
    with pytest.raises(InputError, match="no such file"):
        read_table(tmp_path / "absent.csv")


def test_workbook_cells_and_row_numbers(tmp_path):
    rows = [[], ["Title"], [None, "joint", "cost", "at"], [None, 75.0, 1.234, datetime.time(3, 30)]]
    table = read_table(save_workbook(tmp_path / "a.xlsx", Costs=[*rows, [None, 4160.01, "2,5"]]))
    assert table.file.endswith("a.xlsx, sheet 'Costs'")
    assert table.headers == ["joint", "cost", "at"]
    assert list(table.rows) == [4, 5]
    assert list(table.texts("joint")) == ["75", "4160.01"]
    assert list(table.texts("at")) == ["03:30:00", ""]
    assert list(table.numbers("cost")) == [1.234, 2.5]


def test_choosing_a_sheet(tmp_path):
    path = save_workbook(tmp_path / "a.xlsx", Old=[["cost"], [1]], Empty=[], New=[["cost"], [2]])
    assert list(read_table(path, "new").numbers("cost")) == [2]
    with pytest.raises(InputError, match="Old, New"):
        read_table(path)
    with pytest.raises(InputError, match="Did you mean 'New'"):
        read_table(path, "Neww")


def save_open_document(path, *rows):
    space = "urn:oasis:names:tc:opendocument:xmlns"
    content = f"""<office:document-content xmlns:office="{space}:office:1.0"
        xmlns:table="{space}:table:1.0" xmlns:text="{space}:text:1.0" xmlns:calcext="calc">
        <office:body><office:spreadsheet><table:table table:name="Costs"><table:table-row
        ><table:table-cell office:value-type="string"><text:p>cost</text:p></table:table-cell
        ></table:table-row>{"".join(rows)}</table:table></office:spreadsheet></office:body>
        </office:document-content>"""
    with zipfile.ZipFile(path, "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest/>")
        archive.writestr("content.xml", content)
    return path


def row_of(cell, text="", repeats=1):
    return (
        f'<table:table-row table:number-rows-repeated="{repeats}"><table:table-cell {cell}>'
        f"{text and f'<text:p>{text}</text:p>'}</table:table-cell></table:table-row>"
    )


def test_an_error_or_an_uncalculated_formula_is_no_blank(tmp_path):
    error = 'office:value-type="string" office:string-value="" calcext:value-type="error"'
    for path, text in (
        (save_workbook(tmp_path / "a.xlsx", Costs=[["cost"], [1], ["#DIV/0!"]]), "#DIV/0!"),
        (save_workbook(tmp_path / "b.xlsx", Costs=[["cost"], [1], ["=A2*2"]]), "a formula saved"),
        (save_open_document(tmp_path / "c.ods", row_of(""), row_of(error, "#REF!")), "#REF!"),
    ):
        with pytest.raises(InputError, match=f"row 3.*{text}"):
            read_table(path).numbers("cost")


def test_one_far_cell_is_refused_before_its_sheet_is_loaded(tmp_path):
    workbook = Workbook()
    workbook.active.append(["cost"])
    workbook.active["XFD1048576"].number_format = "0.0"
    workbook.save(tmp_path / "a.xlsx")
    assert read_table(tmp_path / "a.xlsx").headers == ["cost"]
    workbook.active["XFD1048576"] = 1
    workbook.save(tmp_path / "a.xlsx")
    wide = 'table:number-columns-repeated="16000" office:value-type="float" office:value="1"'
    for path in (
        tmp_path / "a.xlsx",
        save_open_document(tmp_path / "a.ods", row_of(wide, "1", 10**6)),
    ):
        with pytest.raises(InputError, match="100,000,000 cells"):
            read_table(path)


@pytest.mark.parametrize(
    ("limit", "message"),
    [
        ("_read.MAX_FILE_BYTES", "larger than"),
        ("_workbook.MAX_UNPACKED_BYTES", "unpacks to"),
        ("_grid.MAX_ROWS", "more than 2 rows"),
        ("_grid.MAX_CELLS", "more than 2 cells"),
    ],
)
def test_limits(tmp_path, monkeypatch, limit, message):
    path = save_workbook(tmp_path / "a.xlsx", Costs=[["cost"], [1], [2]])
    monkeypatch.setattr(f"decide.tables.{limit}", 2)
    with pytest.raises(InputError, match=message):
        read_table(path)


@pytest.mark.parametrize(
    ("header", "name", "unit"),
    [
        ("Depth\n[% WT]", "Depth", "%"),
        ("length, mm", "length", "mm"),
        ("Length in mm", "Length", "mm"),
        ("length / mm", "length", "mm"),
        ("wall_in", "wall", "in"),
        ("DepthPct", "Depth", "%"),
        ("% depth", "depth", "%"),
        ("Diameter (O.D.) [in.]", "Diameter (O.D.)", "in"),
        ("Speed [ft/s]", "Speed", "ft/s"),
        ("repair year", "repair year", ""),
    ],
)
def test_units_in_headers(header, name, unit):
    assert split_header(header) == (name, unit)


@settings(derandomize=True, deadline=None, max_examples=200)
@given(st.binary(max_size=60) | st.text('ab1.,;\t\n" %[]', max_size=60).map(str.encode))
def test_any_bytes_give_whole_columns_or_an_input_error(tmp_path_factory, content):
    path = tmp_path_factory.getbasetemp() / "any.csv"
    path.write_bytes(content)
    with contextlib.suppress(InputError):
        table = read_tables(path)[""]
        for header in table.headers:
            assert len(table.texts(header)) == len(table.numbers(header)) == len(table.rows)
