"""Cells from a CSV or other separated text file."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterator
from itertools import chain, islice

import numpy as np
import pandas as pd

from decide._errors import InputError
from decide.tables._encoding import find_encoding
from decide.tables._grid import Cells, Grid, check_size, clean
from decide.tables._numbers import is_number

# In order of preference: commas also occur inside numbers and headers.
_SEPARATORS = "\t;|,"
_ROWS_AT_ONCE = 2000
_CLOSE_QUOTE = "Close or remove the quotation mark."


def read_text_file(file: str, content: bytes) -> Grid:
    encoding, certain = find_encoding(content)

    def lines() -> Iterator[str]:
        stream = io.TextIOWrapper(io.BytesIO(content), encoding, errors="replace", newline=None)
        # Old exports pad with NUL, at which pandas stops comparing strings.
        return (line.replace("\0", " ") for line in stream) if b"\0" in content else stream

    head = list(islice(lines(), 300))
    if re.search(r"[\x01-\x08]", "".join(head[:5])) or "".join(head[:1]).startswith(("<", "%PDF")):
        raise InputError(file, "", "This is not a table", "Save it as CSV or xlsx.")
    separator = _find_separator(head)
    reader = csv.reader(lines(), delimiter=separator, skipinitialspace=True)
    blocks: list[Cells] = []
    lengths: list[int] = []
    width = 1
    try:
        while records := list(islice(reader, _ROWS_AT_ONCE)):
            first_row = len(lengths) + 1
            lengths += map(len, records)
            width = max(width, *lengths[first_row - 1 :])
            check_size(file, len(lengths), width)
            if reader.line_num > len(lengths):
                _check_quotes(file, records, first_row, separator, width)
            blocks.append(_block(records, width))
    except csv.Error as error:
        cause = "A cell is far too long; a quotation mark above may be left open"
        raise InputError(file, f"row {reader.line_num}", cause, _CLOSE_QUOTE) from error

    cells = np.full((len(lengths), width), "", dtype=object)
    for index, block in enumerate(blocks):
        cells[index * _ROWS_AT_ONCE : (index + 1) * _ROWS_AT_ONCE, : block.shape[1]] = block
    guessed = (
        f"The file is not valid UTF-8 and was read as {encoding}. Numbers are not affected; "
        "if letters look wrong, save it as CSV UTF-8."
    )
    return Grid(file, cells, separator, np.array(lengths), () if certain else (guessed,))


def _find_separator(lines: list[str]) -> str:
    """The separator that Excel's first line declares, else the one that frees most numbers."""
    if lines and (declared := re.fullmatch(r'"?sep=([\t;|,])"?\s*', lines[0])):
        return declared[1]

    def merit(separator: str) -> tuple[int, int]:
        try:
            records = list(csv.reader(lines, delimiter=separator, skipinitialspace=True))
        except csv.Error:
            return 0, 0
        split = [record for record in records if len(record) > 1]
        numbers = sum(is_number(cell.strip()) for record in split for cell in record)
        return numbers, max(Counter(map(len, split)).values(), default=0)

    return max(_SEPARATORS, key=merit)


def _check_quotes(
    file: str, records: list[list[str]], first_row: int, separator: str, width: int
) -> None:
    """A stray quotation mark would fold the rows below it into one cell, unseen."""
    for row, record in enumerate(records, first_row):
        for cell in record:
            if "\n" in cell and cell.count(separator) >= max(width - 1, 1):
                cause = "A quotation mark opens a cell that swallows the next row"
                raise InputError(file, f"row {row}", cause, _CLOSE_QUOTE)


def _block(records: list[list[str]], width: int) -> Cells:
    padded = (row if len(row) == width else row + [""] * (width - len(row)) for row in records)
    flat = np.fromiter(chain.from_iterable(padded), dtype=object, count=len(records) * width)
    # Equal cells share one string, which is most of the saving in memory.
    codes, texts = pd.factorize(flat)
    trimmed = np.array([clean(text) for text in texts], dtype=object)
    return trimmed[codes].reshape(len(records), width)
