"""A result table as CSV, in which text stays text."""

import csv
import re
from pathlib import Path
from typing import Any

import pandas as pd

#: What a spreadsheet would run, such as =A1. A signed number is none of that.
_FORMULA = re.compile(r"(?![-+]?[\d.]+(e[-+]?\d+)?\Z)\s*[=+\-@\t\r]")
_ROWS_A_WRITE = 50_000


def write_csv(path: Path, tables: dict[str, pd.DataFrame]) -> None:
    """Write each scenario's table below the one before, with its name in the first column."""
    columns = list(dict.fromkeys(["scenario", *(name for t in tables.values() for name in t)]))
    with path.open("w", encoding="utf-8", errors="replace", newline="") as stream:
        writer = csv.writer(stream, lineterminator="\n")  # half the time that pandas takes
        writer.writerow(map(_as_text, columns))
        for scenario, table in tables.items():
            for first in range(0, len(table), _ROWS_A_WRITE):
                rows = table.iloc[first : first + _ROWS_A_WRITE].assign(scenario=scenario)
                rows = rows.reindex(columns=columns)
                writer.writerows(zip(*(_cells(rows[name]) for name in columns), strict=True))


def _cells(column: "pd.Series[Any]") -> list[Any]:
    """Blank for what is unknown."""
    cells = column.astype(object).where(column.notna(), "") if column.hasnans else column
    if pd.api.types.is_numeric_dtype(column):
        return cells.tolist()
    texts = list(map(str, cells.tolist()))
    written = {text: _as_text(text) for text in set(texts)}
    return [written[text] for text in texts]


def _as_text(name: object) -> str:
    # A bare carriage return is not quoted, and would start a new row.
    text = str(name).replace("\r\n", "\n").replace("\r", "\n")
    return f"'{text}" if _FORMULA.match(text) else text
