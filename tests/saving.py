"""A table, saved in the ways that people and their programs do.

A header is a name with its unit, and a cell is a text, a number, a ``PerCent`` or None.
"""

import csv
import io
from dataclasses import dataclass

import openpyxl
import xlwt
from odf import opendocument, table, text


class PerCent(float):
    """A fraction that is shown as per cent."""


@dataclass(frozen=True)
class Saving:
    kind: str = "csv"
    encoding: str = "utf-8"
    separator: str = ","
    decimal: str = "."
    thousands: str = ""
    unit: str = "{} [{}]"
    case: str = "lower"
    framed: bool = False

    def rows(self, headers, rows):
        names = [getattr(name, self.case)() for name, _ in headers]
        units = [unit for _, unit in headers]
        head = [names, units]
        if self.unit:
            head = [[self.unit.format(n, u) if u else n for n, u in zip(names, units, strict=True)]]
        if not self.framed:
            return [*head, *rows]
        return [
            ["Leitung Süd"],
            ["Exported", "2024-01-31"],
            [],
            *head,
            rows[0],
            [],
            *rows[1:],
            [],
            ["Total", len(rows)],
        ]

    def save(self, path, headers, rows):
        getattr(self, f"_{self.kind}")(path, self.rows(headers, rows))

    def _shown(self, cell):
        if isinstance(cell, PerCent):
            return self._shown(round(100 * cell, 12)) + "%"
        if isinstance(cell, int | float):
            return f"{cell:,}".translate({ord(","): self.thousands, ord("."): self.decimal})
        return cell

    def _csv(self, path, rows):
        writer = csv.writer(stream := io.StringIO(), delimiter=self.separator)
        writer.writerows(map(self._shown, row) for row in rows)
        path.write_bytes(stream.getvalue().encode(self.encoding))

    def _xlsx(self, path, rows):
        workbook = openpyxl.Workbook()
        for number, row in enumerate(rows, 1):
            for column, value in enumerate(row, 1):
                cell = workbook.active.cell(number, column, value)
                if isinstance(value, PerCent):
                    cell.number_format = "0.0%"
        workbook.create_sheet("Read me").append(["Made up", "for a test"])
        workbook.save(path)

    def _xls(self, path, rows):
        sheet = (workbook := xlwt.Workbook()).add_sheet("Data")
        for number, row in enumerate(rows):
            for column, value in enumerate(row):
                style = xlwt.easyxf(
                    num_format_str="0%" if isinstance(value, PerCent) else "General"
                )
                sheet.write(number, column, value, style)
        workbook.save(path)

    def _ods(self, path, rows):
        workbook, sheet = opendocument.OpenDocumentSpreadsheet(), table.Table(name="Data")
        for row in rows:
            sheet.addElement(cells := table.TableRow())
            for value in row or [None]:
                if isinstance(value, str):
                    cell = table.TableCell(valuetype="string")
                    cell.addElement(text.P(text=value))
                elif value is None:
                    cell = table.TableCell()
                else:
                    kind = "percentage" if isinstance(value, PerCent) else "float"
                    cell = table.TableCell(valuetype=kind, value=float(value))
                cells.addElement(cell)
        workbook.spreadsheet.addElement(sheet)
        workbook.save(str(path))


SAVINGS = {
    "UTF-8 with a mark": Saving(encoding="utf-8-sig"),
    "UTF-16 with tabs": Saving(encoding="utf-16", separator="\t", framed=True),
    "German Excel": Saving("csv", "cp1252", ";", ",", ".", "{} ({})", "title", framed=True),
    "French Excel": Saving("csv", "cp1252", ";", ",", "\u00a0", "{}, {}"),
    "quoted thousands": Saving(thousands=",", case="upper"),
    "a row of units": Saving(unit="", framed=True),
    "padded": Saving(unit="  {}   [ {} ] "),
    **{kind: Saving(kind) for kind in ("xlsx", "xls", "ods")},
    **{f"framed {kind}": Saving(kind, unit="", framed=True) for kind in ("xlsx", "xls", "ods")},
}
