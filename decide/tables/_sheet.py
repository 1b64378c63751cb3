"""A workbook's sheets as the reader of each file format fills them."""

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from decide.tables._formats import GENERAL, as_meant, changes_meaning
from decide.tables._grid import Area, Cells, Formats, Grid, check_size

_CELLS_AT_ONCE = 20_000

Value = str | float
Places = NDArray[np.int64]
Numbers = NDArray[np.uint16]


class Book:
    """The names of all sheets, and the cells of the one ``wanted`` or else of all."""

    def __init__(self, file: str, wanted: str | None) -> None:
        self.file, self._wanted = file, wanted
        self.names: list[str] = []
        self.sheets: list[Sheet] = []
        self.codes = {GENERAL: 0}
        self.from_1904 = False

    def add_sheet(self, name: str, hidden: bool = False) -> "Sheet | None":
        """The sheet to fill, if it is wanted."""
        self.names.append(name)
        if self._wanted is not None and name.strip().casefold() != self._wanted.strip().casefold():
            return None
        self.sheets.append(Sheet(self, name, hidden))
        return self.sheets[-1]

    def format(self, code: str) -> int:
        """The number by which cells name this number format."""
        return self.codes.setdefault(code, len(self.codes))


class Sheet:
    """Rows and columns count from 0."""

    def __init__(self, book: Book, name: str, hidden: bool) -> None:
        self._book, self.name, self.hidden = book, name, hidden
        self.file = f"{book.file}, sheet '{name}'"
        self.merged: list[Area] = []
        self.warnings: list[str] = []
        self._height, self._width = 0, 1
        self._pending: list[tuple[int, int, Value, int]] = []
        self._blocks: list[tuple[NDArray[np.int32], NDArray[np.int32], Cells, Numbers]] = []
        self._arrays: tuple[Cells, Numbers] | None = None

    def add(self, row: int, column: int, value: Value, number_format: int) -> None:
        if value != "":
            self._pending.append((row, column, value, number_format))
            if len(self._pending) >= _CELLS_AT_ONCE:
                self._pack()

    def add_many(self, rows: Places, columns: Places, values: Cells, formats: Numbers) -> None:
        """Cells that hold a value."""
        if not len(values):
            return
        if min(rows.min(), columns.min()) < 0:
            raise ValueError("a cell has no valid place")
        self._height = max(self._height, int(rows.max()) + 1)
        self._width = max(self._width, int(columns.max()) + 1)
        check_size(self.file, self._height, self._width)
        self._blocks.append((rows.astype(np.int32), columns.astype(np.int32), values, formats))

    def arrays(self) -> tuple[Cells, Numbers]:
        """The values and their formats, once all cells are there."""
        if self._arrays is None:
            self._pack()
            shape = self._height, self._width
            cells, formats = self._arrays = np.empty(shape, object), np.zeros(shape, np.uint16)
            cells.fill("")
            for rows, columns, values, numbers in self._blocks:
                cells[rows, columns], formats[rows, columns] = values, numbers
            self._blocks.clear()
        return self._arrays

    def within(self, areas: list[Area]) -> list[Area]:
        """The parts of the areas that lie among the cells in use."""
        parts = [
            (top, left, min(bottom, self._height), min(right, self._width))
            for top, left, bottom, right in areas
            if 0 <= top < min(bottom, self._height) and 0 <= left < min(right, self._width)
        ]
        covered = sum((bottom - top) * (right - left) for top, left, bottom, right in parts)
        if covered > 2 * self._height * self._width:
            raise ValueError("its merged cells or array formulas overlap")
        return parts

    def grid(self) -> Grid:
        """With per cent, dates and times as text."""
        (cells, formats), codes = self.arrays(), tuple(self._book.codes)
        changing = np.array(list(map(changes_meaning, codes)))[formats]
        for column in np.flatnonzero(changing.any(axis=0)):
            for number in np.unique(formats[changing[:, column], column]):
                rows = formats[:, column] == number
                places, values = pd.factorize(cells[rows, column], use_na_sentinel=False)
                meant = [
                    one
                    if isinstance(one, str)
                    else as_meant(one, codes[number], self._book.from_1904)
                    for one in values
                ]
                cells[rows, column] = np.array(meant, object)[places]
        return Grid(
            self.file,
            cells,
            warnings=tuple(self.warnings),
            formats=Formats(formats, codes) if formats.any() else None,
            merged=tuple(area for area in self.within(self.merged) if cells[area[:2]] != ""),
            hidden=self.hidden,
        )

    def _pack(self) -> None:
        if self._pending:
            rows, columns, values, formats = zip(*self._pending, strict=True)
            self._pending.clear()
            self.add_many(
                np.array(rows),
                np.array(columns),
                np.array(values, object),
                np.array(formats, np.uint16),
            )
