"""Workbooks are read as they show, in every file format. All values are made up."""

import struct
import zipfile
from pathlib import Path

import pytest
import xlsxwriter
import xlwt

import decide
from decide.tables import read_table

MAIN = "http://schemas.openxmlformats.org/spreadsheetml/2006/main"
HEAD = ["joint", "distance [m]", "depth [%]", "length [mm]"]
REPAIR = 'format = 1\n[repair]\nprobabilities = "a.xlsx"\njoints = "a.xlsx"\njoint_cost = 9_000\n'


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def save(rows, merged=(), hidden=(), **others):
    """A cell may be a pair of its value and its number format."""
    with xlsxwriter.Workbook("a.xlsx") as book:
        for name, content in {"Data": rows, **others}.items():
            sheet = book.add_worksheet(name)
            sheet.hide() if name in hidden else sheet.activate()
            for area in merged:
                sheet.merge_range(area, "", book.add_format())
            for number, row in enumerate(content):
                for column, cell in enumerate(row):
                    value, code = cell if isinstance(cell, tuple) else (cell, None)
                    sheet.write(
                        number, column, value, code and book.add_format({"num_format": code})
                    )
    return Path("a.xlsx")


def with_parts(path, parts):
    with zipfile.ZipFile(path) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()} | parts
    with zipfile.ZipFile(path, "w") as archive:
        for name, content in parts.items():
            archive.writestr(name, content)
    return path


def with_sheet(cells, before="", row="", prolog="", prefix="", encoding="utf-8"):
    """One column, x, in a workbook whose style 1 is per cent."""
    head = '<row><c t="inlineStr"><is><t>x</t></is></c></row>'
    rows = "".join(f"<row {row}>{cell}</row>" for cell in cells)
    xml = f'<worksheet xmlns="{MAIN}">{before}<sheetData>{head}{rows}</sheetData></worksheet>'
    if prefix:
        xml = xml.replace("<", "<p:").replace("<p:/", "</p:").replace("xmlns", "xmlns:p")
    sheet = {"xl/worksheets/sheet1.xml": (prolog + xml).encode(encoding)}
    return read_table(with_parts(save([[(1, "0.0%")]]), sheet))


@pytest.mark.parametrize("options", [{}, {"prefix": "p"}, {"encoding": "utf-16"}])
def test_per_cent_in_any_valid_xml(options):
    cells = [
        '<c s="1" r="A2"><v>0.25</v></c>',
        "<c  s = '1'\n t='n'>\n <v> 2.5E-1 </v>\n</c>",
        '<c r="A4" cm="1" s="1"><f>1/4</f><v>0.25</v></c>',
        '<c s="1"><v>0.&#50;5</v></c>',
    ]
    assert with_sheet(cells, **options).numbers("x", unit="%").tolist() == [25] * 4


@pytest.mark.parametrize(
    "options",
    [
        {"before": '<cols><col min="1" max="9" style="1"/></cols>'},
        {"row": 's="1" customFormat="1"'},
    ],
)
def test_per_cent_from_the_row_or_column(options):
    table = with_sheet(["<c><v>0.25</v></c>", '<c s="0"><v>0.5</v></c>'], **options)
    assert table.numbers("x", unit="%").tolist() == [25, 0.5]
    assert "in row 2:" in table.warnings[0]
    table = with_sheet(["<c><v>0.5</v></c>", "<c><v>25</v></c>"], **options)
    assert table.numbers("x", unit="%").tolist() == [0.5, 25]


@pytest.mark.parametrize(
    ("code", "shown"),
    [('0.0"%"', 0.5), ("0\\%", 0.5), ("[Red]0%;-0%", 50), ("[<0.1]0%;0.0", 0.5), ("0.0_%", 0.5)],
)
def test_only_a_bare_per_cent_sign_scales(code, shown):
    assert read_table(save([["x"], [(0.5, code)]])).numbers("x", unit="%").tolist() == [shown]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
def test_entities_are_refused(encoding):
    with pytest.raises(decide.InputError, match="DOCTYPE"):
        with_sheet(
            ["<c><v>&a;</v></c>"], prolog='<!DOCTYPE a [<!ENTITY a "1">]>', encoding=encoding
        )


@pytest.mark.parametrize("inline", [False, True])
def test_many_rows_that_differ_only_in_their_numbers(monkeypatch, inline):
    monkeypatch.setattr("decide.tables._alike_rows._BYTES_AT_ONCE", 30_000)
    depths = [(n - 100) / 8 if n % 7 else n * 1e-20 for n in range(900)]
    notes = [f"<{n}> & -{n}.5 é" if n % 3 else "" for n in range(900)]
    with xlsxwriter.Workbook("a.xlsx", {"constant_memory": inline}) as book:
        sheet, per_cent = book.add_worksheet(), book.add_format({"num_format": "0%"})
        plain = book.add_format({"num_format": "0.0"})
        sheet.write_row(0, 0, ["depth", "note", "sum"])
        for n, (depth, note) in enumerate(zip(depths, notes, strict=True)):
            sheet.write(2 * n + 1, 0, *((depth / 100, per_cent) if n % 5 else (depth, plain)))
            sheet.write_row(2 * n + 1, 1, [note, "=1+1" if n == 500 else n])
    table = read_table(Path("a.xlsx"))
    assert table.rows.tolist() == list(range(2, 1802, 2))
    assert table.numbers("depth", unit="%").tolist() == pytest.approx(depths, rel=1e-12, abs=0)
    assert table.texts("note").tolist() == notes
    with pytest.raises(decide.InputError, match=r"row 1002, .*formula"):
        table.numbers("sum")


def test_rows_in_a_comment_are_not_read():
    rows = "".join(f'<row r="{n}"><c r="A{n}"><v>{n}</v></c></row>' for n in range(5, 99))
    assert with_sheet([f"<c><v>1</v></c><!--{rows}-->"]).numbers("x").tolist() == [1]


def test_an_endless_row_is_refused(monkeypatch):
    monkeypatch.setattr("decide.tables._xml.MAX_ELEMENT_BYTES", 100_000)
    with pytest.raises(decide.InputError, match="one row or text"):
        with_sheet(["<c/>" * 500_000])


def test_a_formula_stored_as_zero_is_no_number():
    table = read_table(save([["joint", "x", "y"], ["=1+1", "=2+2", 0]]))
    assert table.numbers("y").tolist() == [0]
    assert "Formulas were saved without" in table.warnings[0]
    for read, header in ((table.numbers, "x"), (table.names, "joint")):
        with pytest.raises(decide.InputError, match=r"(?s)row 2.*formula.*recalculate"):
            read(header)


def test_a_calculated_zero_is_a_number():
    path = save([["x"], ["=1-1"]])
    xml = zipfile.ZipFile(path).read("xl/workbook.xml").replace(b' fullCalcOnLoad="1"', b"")
    assert read_table(with_parts(path, {"xl/workbook.xml": xml})).numbers("x").tolist() == [0]


def test_depths_that_are_all_zero_draw_a_warning():
    assert "only 0 %" in decide.read_listing(save([HEAD, [1, 2, 0, 30]])).warnings[0]


def test_names_as_shown():
    shown = {
        "12.10": (12.1, "0.00"),
        "12.1": 12.1,
        "0040": (40, "0000"),
        "GW-007": (7, '"GW-"000'),
        "12-05": (1205, "00\\-00"),
        "1230": (1230, "#,##0_)"),
        "12.15": (12.15, "0"),
        "J8": (8, '"J"General'),
        "010": "010",
    }
    table = read_table(save([["joint"], *([cell] for cell in shown.values())]))
    assert table.names("joint").tolist() == list(shown)


def test_merged_cells_reach_all_that_they_cover():
    rows = [["joint", "leak", "burst"], ["A", 1, 2], ["B"], ["C", 3], ["North"], ["D", 4], ["E"]]
    table = read_table(save(rows, ["B2:B3", "B4:C4", "A5:C5", "B6:C7"]))
    assert table.texts("leak").tolist() == ["1", "1", "3", "", "4", "4"]
    assert table.texts("burst").tolist() == ["2", "", "3", "", "4", "4"]


def test_a_hidden_sheet_is_read_only_by_name_or_for_want_of_another():
    old, new = [HEAD, [1, 2, 12, 30]], [HEAD, [1, 2, 70, 30]]
    found = decide.read_listing(save(new, hidden=["Old"], Old=old))
    assert found.features["depth_pct"].tolist() == [70]
    assert "Hidden, and not read: sheet 'Old'" in found.warnings[0]
    assert not decide.read_listing("a.xlsx", sheet="Old").warnings
    with pytest.raises(decide.InputError, match="sheet 'Data'"):
        decide.read_listing(save([list("abcd"), new[1]], hidden=["Old"], Old=old))
    found = decide.read_listing(save([["Read me"], ["Made up"]], hidden=["Old"], Old=old))
    assert "'Old' was read, though it is hidden" in found.warnings[0]


def test_check_names_sheets_that_the_study_does_not(write_study):
    save([["Notes"]], Run=[HEAD, [1, 2, 30, 30]], Rates=[["rate [mm/yr]"], *[[0.1], [0.2]] * 3])
    study = decide.load(write_study(replacing={"listing.csv": "a.xlsx"}))
    assert study.check().assumptions["Listing"] == "a.xlsx, sheet 'Run'"
    sample = {"sample": {"file": "a.xlsx", "column": "rate"}, "low": "0 mm/yr", "high": "1 mm/yr"}
    assumed = study.with_value("variables.depth_rate", sample).check().assumptions
    assert "a.xlsx, sheet 'Rates'" in assumed.values()


def test_a_joint_is_not_taken_for_one_with_a_zero_less():
    risk = [["joint", "year", "annual_leak", "annual_burst"], ["12.1", 1, 0, 0], ["9", 1, 0, 0]]
    save([["joint", "cost"], [(12.1, "0.00"), 8000], [9, 7000]]).rename("b.xlsx")
    save(risk)
    Path("study.toml").write_text(REPAIR.replace('joints = "a', 'joints = "b'))
    check = decide.load("study.toml").check()
    assert "not used: 12.10" in check.warnings[0]
    assert check.assumptions["Probabilities"] == "given in a.xlsx, sheet 'Data'"
    assert check.assumptions["Joints file"] == "b.xlsx, sheet 'Data'"


def xml_spreadsheet():
    space = "urn:schemas-microsoft-com:office:spreadsheet"

    def cell(value, more="", kind="Number"):
        return f'<Cell {more}><Data ss:Type="{kind}">{value}</Data></Cell>'

    head = "".join(cell(name, kind="String") for name in ("joint", "share", "cost"))
    Path("a.xls").write_text(
        f"""<?xml version="1.0"?><Workbook xmlns="{space}" xmlns:ss="{space}"><Styles>
        <Style ss:ID="p"><NumberFormat ss:Format="Percent"/></Style><Style ss:ID="q" ss:Parent="p"/>
        <Style ss:ID="f"><NumberFormat ss:Format="Fixed"/></Style></Styles>
        <Worksheet ss:Name="Old"><Table><Row>{head}</Row></Table>
        <WorksheetOptions><Visible>SheetHidden</Visible></WorksheetOptions></Worksheet>
        <Worksheet ss:Name="Data"><Table><Column ss:Index="2" ss:StyleID="q"/><Row>{head}</Row>
        <Row ss:Index="3">{cell(12.1, 'ss:StyleID="f"')}{cell(0.25, 'ss:MergeDown="1"')}</Row>
        <Row>{cell(7)}{cell("#REF!", 'ss:Index="3"', "Error")}</Row>
        </Table></Worksheet></Workbook>"""
    )
    return Path("a.xls")


def open_document():
    def cell(text, more):
        return f"<table-cell {more}><p>{text}</p></table-cell>"

    head = "".join(cell(name, 'value-type="string"') for name in ("joint", "share", "cost"))
    share = cell("25%", 'value-type="percentage" value="0.25" number-rows-spanned="2"')
    with zipfile.ZipFile("a.ods", "w") as archive:
        archive.writestr(
            "content.xml",
            f"""<document-content><style name="h"><table-properties display="false"/></style>
            <table name="Old" style-name="h"><table-row>{head}</table-row></table>
            <table name="Data"><table-header-rows><table-row>{head}</table-row></table-header-rows>
            <table-row/><table-row>{cell("12.10", 'value="12.1"')}{share}</table-row>
            <table-row>{cell(7, 'value="7"')}<covered-table-cell/>
            {cell("#REF!", 'value="0" value-type="error"')}</table-row>
            </table></document-content>""",
        )
    return Path("a.ods")


def binary_workbook():
    """After [MS-XLSB]."""

    def record(kind, layout="", *values, texts=()):
        body = struct.pack(f"<{layout}", *values)
        body += b"".join(struct.pack("<I", len(one)) + one.encode("utf-16-le") for one in texts)
        return bytes([kind & 127 | 128, kind >> 7, len(body)]) + body

    names = b"".join(record(19, "B", 0, texts=[name]) for name in ("joint", "share", "cost"))
    head = record(0, "I", 0) + b"".join(record(7, "III", at, 0, at) for at in range(3))
    rows = record(0, "I", 2) + record(2, "III", 0, 1, 1210 << 2 | 3) + record(5, "IId", 1, 2, 0.25)
    rows += record(0, "I", 3) + record(2, "III", 0, 0, 0x401C0000) + record(11, "IIB", 2, 0, 23)
    formats = b"".join(record(47, "HH", 0, number) for number in (0, 2, 164))
    links = (f'<Relationship Id="{n}" Type="a/worksheet" Target="{n}.bin"/>' for n in "ab")
    parts = {
        "workbook.bin": record(156, "II", 1, 1, texts=["a", "Old"])
        + record(156, "II", 0, 2, texts=["b", "Data"]),
        "_rels/workbook.bin.rels": f"<Relationships>{''.join(links)}</Relationships>",
        "styles.bin": record(44, "H", 164, texts=["0.0%"]) + record(617) + formats + record(618),
        "sharedStrings.bin": names,
        "a.bin": head,
        "b.bin": head + rows + record(176, "4I", 2, 3, 1, 1),
    }
    with zipfile.ZipFile("a.xlsb", "w") as archive:
        for name, content in parts.items():
            archive.writestr(f"xl/{name}", content)
    return Path("a.xlsb")


def old_workbook():
    book = xlwt.Workbook()
    for name in ("Old", "Data"):
        sheet = book.add_sheet(name)
        sheet.visibility = int(name == "Old")
        for column, header in enumerate(("joint", "share", "cost")):
            sheet.write(0, column, header)
    sheet.write(2, 0, 12.1, xlwt.easyxf(num_format_str="0.00"))
    sheet.write_merge(2, 3, 1, 1, 0.25, xlwt.easyxf(num_format_str="0.0%"))
    sheet.write(3, 0, 7)
    sheet.row(3).set_cell_error(2, "#REF!")
    book.save("a.xls")
    return Path("a.xls")


@pytest.mark.parametrize("write", [old_workbook, xml_spreadsheet, open_document, binary_workbook])
def test_other_file_formats_as_they_show(write):
    table = read_table(write())
    assert table.file.endswith("sheet 'Data'")
    assert table.rows.tolist() == [3, 4]
    assert table.names("joint").tolist() == ["12.10", "7"]
    assert table.numbers("share", unit="%").tolist() == [25, 25]
    with pytest.raises(decide.InputError, match=r"row 4.*#REF!"):
        table.numbers("cost")
