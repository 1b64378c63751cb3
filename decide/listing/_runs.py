"""One run of one line, from a table that may hold several."""

import re

import numpy as np
import pandas as pd

from decide._errors import InputError
from decide._toml import toml_value
from decide.listing._columns import ColumnMap, Columns, find_header, likely_columns, unread_headers
from decide.listing._filters import Filter, passing
from decide.listing._meanings import MEANINGS, fit, header_words, is_strange
from decide.listing._values import Flags, Floats, read_column, sample, text_counts
from decide.tables import Table, describe_rows

_KEY = "[listing] select"
_YEAR = re.compile(r"(?<![\d.,])(19[6-9]\d|20\d\d)(?!\d)|(?<=\d\.\d\d\.)(19[6-9]\d|20\d\d)")
_MOST_RUNS = 50


def select_rows(table: Table, select: Filter) -> tuple[Table, dict[str, Flags]]:
    """The rows that pass, or are blank there; and, by header, which of them are blank."""
    if not select:
        return table, {}
    chosen, blanks = np.ones(len(table.rows), bool), {}
    for name, values in select.items():
        header, missed = find_header(table, name, _KEY), list[str]()
        blanks[header] = table.texts(header) == ""
        chosen &= passing(table, {name: values}, _KEY, missed) | blanks[header]
        if missed:
            cause = f"Not all of {toml_value(list(values))} are in '{header}'"
            present = list(text_counts(table, header))[:_MOST_RUNS]
            raise InputError(table.file, _KEY, cause, f"Choose from: {', '.join(present)}.")
    if not (chosen & ~np.any(list(blanks.values()), axis=0)).any():
        cause = "No row passes every entry"
        raise InputError(table.file, _KEY, cause, "Check that the values go together.")
    return table.where(chosen), {header: blank[chosen] for header, blank in blanks.items()}


def check_selected(table: Table, blanks: dict[str, Flags], anomalies: Flags) -> None:
    """Runs may share their weld rows, but not their anomalies."""
    for header, blank in blanks.items():
        if (faults := blank & anomalies).any():
            cause = f"The cell is blank, so {_KEY} cannot tell whether the anomaly belongs"
            raise table.error(faults, header, cause, "Fill in the column for every anomaly.")


def mixed_runs(
    table: Table,
    columns: Columns,
    stated: ColumnMap,
    rows: Flags,
    warnings: list[str],
) -> dict[str, InputError]:
    """By header, a fault for each column that shows ``rows`` to be of several runs or lines."""
    few, faults = sample(table, rows), {}
    named = {m: [column.header for column in columns[m]] for m in ("run", "line") if m in columns}
    for header in [*unread_headers(table, columns), *(h for each in named.values() for h in each)]:
        meaning = next((m for m in named if header in named[m]), "") or _meaning(header)
        if meaning in stated and meaning not in named:
            continue
        if not meaning and ("run" in stated or not _could_be_run(few, header)):
            continue
        texts = table.texts(header)
        given = rows & (texts != "")
        codes, values = pd.factorize(texts[given])
        # A value for each row is a number or a time of the row itself.
        if len(values) < 2 or (len(values) == len(codes) > 2 and meaning not in named):
            continue
        years = {"".join(year) for value in values[:1000] for year in _YEAR.findall(value)}
        overlap = any(
            _overlap(codes, read_column(table, column, np.zeros_like(rows))[given])
            for column in likely_columns(table, columns, "distance")
        )
        if meaning:
            best = fit(MEANINGS[meaning], header)
            dates = meaning == "run" and "date" in header_words(header) and len(years) < 2
            several = overlap or not (dates or (best and best.rank))
        else:
            # Under a strange header, the rows must also come a run at a time.
            overlap &= bool(np.count_nonzero(np.diff(codes)) < len(values))
            several = overlap and len(years) == len(values)
        if several:
            faults[header] = _fault(table, header, meaning or "run", list(values))
        elif overlap:
            warnings.append(
                f"The distances start again with each value of '{header}'. If it names runs or "
                f'lines, pick one with {_KEY}; if not, set [listing] columns = {{ run = "" }}.'
            )
    return faults


def _meaning(header: str) -> str:
    return next((name for name in ("run", "line") if fit(MEANINGS[name], header)), "")


def _could_be_run(table: Table, header: str) -> bool:
    if not (is_strange(header) or header_words(header) & {"vendor", "tool"}) or table.unit(header):
        return False
    counts = text_counts(table, header)
    return 2 <= len(counts) <= min(_MOST_RUNS, sum(counts.values()) / 2)


def _overlap(codes: np.ndarray, distance: Floats) -> bool:
    """Whether any two values share a stretch of the line."""
    spans = pd.Series(distance).groupby(codes).agg(["min", "max"]).dropna().sort_values("min")
    return bool((spans["min"].to_numpy()[1:] < spans["max"].cummax().to_numpy()[:-1]).any())


def _fault(table: Table, header: str, meaning: str, values: list[str]) -> InputError:
    listed = ", ".join(f"'{value[:40]}'" for value in values[:10]) + ", ..." * (len(values) > 10)
    return InputError(
        table.file,
        f"column '{header}'",
        f"The table holds several {meaning}s, which must not be assessed as one: {listed}",
        f"Pick one, as in {_KEY} = {{ {toml_value(header)} = {toml_value([max(values)])} }}; or, "
        f'if they are all one {meaning}, set [listing] columns = {{ {meaning} = "" }}.',
    )


def repeated_welds(table: Table, joints: np.ndarray, welds: Flags) -> list[str]:
    """Without a column that names them, two runs or lines show in their weld numbers."""
    if not (again := pd.Series(joints[welds], dtype=object).duplicated().to_numpy()).any():
        return []
    return [
        f"A weld has the number of an earlier one in {describe_rows(table.rows[welds][again])}, "
        f"so they count as one joint. If the table holds several runs or lines, set {_KEY}."
    ]
