"""The cells of a file or sheet before anything is made of them, and the limits on their number."""

import re
import unicodedata
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from decide._errors import InputError

MAX_FILE_BYTES = 500_000_000
MAX_UNPACKED_BYTES = 1_000_000_000
MAX_ROWS = 5_000_000
MAX_CELLS = 100_000_000

TOO_LARGE = "Delete unused rows, columns and sheets, or split the line into sections."

#: What stands in a cell for a formula that no program has calculated.
UNCALCULATED = "a formula saved without its value"
CALCULATE = "Open the workbook in a spreadsheet program, recalculate all formulas, and save it."
#: By the number that binary workbooks store.
ERRORS = {0: "#NULL!", 7: "#DIV/0!", 15: "#VALUE!", 23: "#REF!", 29: "#NAME?", 36: "#NUM!"}
ERRORS |= {42: "#N/A"}

_FULL_WIDTH = re.compile(r"[ -~\u3000\uff01-\uff5e]+")
_INVISIBLE = str.maketrans("\u00a0", " ", "\ufeff\u200b")

Cells = NDArray[np.object_]
#: The first row and column, and those after the last.
Area = tuple[int, int, int, int]


@dataclass(frozen=True)
class Formats:
    """Each cell's number format, as its place among the ``codes``."""

    numbers: NDArray[np.uint16]
    codes: tuple[str, ...]


@dataclass(frozen=True)
class Grid:
    """Cells by row and column, from row 1: trimmed text, or a spreadsheet's floats."""

    file: str
    cells: Cells
    separator: str = ""
    # How many cells each row of a text file has. A sheet has no ragged rows.
    lengths: NDArray[np.int64] | None = None
    warnings: tuple[str, ...] = ()
    formats: Formats | None = None
    merged: tuple[Area, ...] = ()
    hidden: bool = False


def check_size(file: str, rows: int, columns: int) -> None:
    if rows > MAX_ROWS:
        raise InputError(file, "", f"There are more than {MAX_ROWS:,} rows", TOO_LARGE)
    if rows * columns > MAX_CELLS:
        raise InputError(file, "", f"There are more than {MAX_CELLS:,} cells", TOO_LARGE)


def describe_rows(rows: NDArray[np.int64]) -> str:
    """Row numbers for a message: "row 4", or "rows 4, 9 and 12 more"."""
    listed = ", ".join(map(str, rows[:10]))
    more = f" and {len(rows) - 10:,} more" if len(rows) > 10 else ""
    return f"row{'s' if len(rows) > 1 else ''} {listed}{more}"


def plain_text(text: str) -> str:
    """Without invisible characters or decomposed accents."""
    return text if text.isascii() else unicodedata.normalize("NFC", text).translate(_INVISIBLE)


def clean(text: str) -> str:
    """A cell's text, trimmed. Latin letters and digits typed in full width become plain."""
    if text.isascii():
        return text.strip()
    text = plain_text(text).strip()
    return unicodedata.normalize("NFKC", text) if _FULL_WIDTH.fullmatch(text) else text


def cell_text(cell: str | float) -> str:
    """A cell as its editor shows it: 75.0 is "75"."""
    return cell if isinstance(cell, str) else f"{cell:.15g}"
