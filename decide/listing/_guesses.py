"""A draft of the keys that a listing needs, from its headers and its values."""

import re
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from decide._errors import InputError
from decide._toml import toml_value
from decide.listing._columns import unread_headers
from decide.listing._labels import Kind, read_label
from decide.listing._meanings import MEANINGS, hints_at, is_known_unit, is_strange, unit_suits
from decide.listing._oversights import USUAL_UNITS, could_be_kind, likely_unit
from decide.listing._survey import Survey, choose_table, survey
from decide.listing._values import Floats, sample, text_counts
from decide.tables import Table, read_tables

_MOST_COLUMNS, _MOST_VALUES = 100, 20


def draft_keys(path: Path, sheet: str | None) -> list[str]:
    """Lines for ``[listing]``. All are comments, or a wrong guess would pass without a look."""
    try:
        table = choose_table(path, read_tables(path, sheet, key="[listing]"), {})
        seen = survey(table, {}, {}, True, [])
    except InputError:
        return []
    few = sample(table, np.ones(len(table.rows), bool))
    lines = [*_filters(few, seen), *_map(few, table, seen)]
    if not lines:
        return []
    lines = ["These are guesses. Check each against its values, and remove its #.", *lines, ""]
    lines.append("The columns that were not read, with some of their values:")
    lines += [
        f"  {header}: {_examples(few, header)}"
        for header in unread_headers(few, seen.columns)[:_MOST_COLUMNS]
        if not few.is_blank(header)
    ]
    return [f"# {''.join(c if c.isprintable() else ' ' for c in line)}".rstrip() for line in lines]


def _examples(table: Table, header: str) -> str:
    return "; ".join(text[:30] for text in list(text_counts(table, header))[:4])


def _filters(table: Table, seen: Survey) -> Iterator[str]:
    picks = [name.removeprefix("select ") for name in seen.faults if name.startswith("select ")]
    if picks := [header for header in picks if text_counts(table, header)]:
        entries = (f"{toml_value(h)} = {toml_value([max(text_counts(table, h))])}" for h in picks)
        yield f"select = {{ {', '.join(entries)} }}   # one run of one line"
    headers = [column.header for column in seen.columns.get("kind", [])]
    if not headers:
        unread = unread_headers(table, seen.columns)
        headers = [header for header in unread if could_be_kind(table, header, alone=True)]
    elif "rows" not in seen.faults and "depth" in seen.columns:
        return
    if not headers:
        return
    labels = {h: {t: read_label(t) for t in text_counts(table, h)} for h in headers}
    header = max(
        headers, key=lambda h: (any(e.is_known for e in labels[h].values()), len(labels[h]))
    )
    counts = text_counts(table, header).most_common(_MOST_VALUES)
    if "rows" not in seen.faults and all(label.is_known for label in labels[header].values()):
        return
    yield f"'{header}' holds: {'; '.join(f'{text[:60]} ({count})' for text, count in counts)}"
    for key, kind, what in (("rows", Kind.CORROSION, "corrosion"), ("welds", Kind.WELD, "a weld")):
        values = [text for text, _ in counts if labels[header][text].kind == kind] or ["..."]
        yield f"{key} = {{ {toml_value(header)} = {toml_value(values)} }}   # all that mean {what}"


def _map(table: Table, whole: Table, seen: Survey) -> Iterator[str]:
    free = [header for header in unread_headers(table, seen.columns) if not table.is_blank(header)]
    wanted = [meaning for meaning in MEANINGS if meaning in seen.faults]
    wanted += [each for each in ("width", *USUAL_UNITS) if each not in {*seen.columns, *wanted}]
    numbers = {header: _numbers(table, header) for header in free}
    guesses: dict[str, str] = {}
    # Headers first, so that a guess from values takes no column that a header speaks for.
    for by_header in (True, False):
        for meaning in sorted(wanted, key=lambda each: each != "distance"):
            fitting = [
                header
                for header in free
                if header not in guesses.values()
                and (hints_at(MEANINGS[meaning], header) if by_header else is_strange(header))
                and _could_be(table, header, meaning, numbers[header], by_header)
            ]
            if fitting and meaning not in guesses:
                guesses[meaning] = max(fitting, key=lambda h: _merit(meaning, numbers[h]))
    for meaning in wanted:
        if header := guesses.get(meaning):
            unit = _unit(table, header, meaning, numbers[header])
            key = "grade" if unit == "grade" else meaning
            entry = {"name": header, "unit": unit} if unit and key == meaning else header
            yield f"columns.{key} = {toml_value(entry)}   # {_examples(table, header)}"
        elif meaning in seen.faults:
            yield f'columns.{meaning} = "..."   # no guess'
    if "wall" not in {*guesses, *seen.columns} and (changes := seen.kinds == Kind.CHANGE).any():
        yield from _wall_of_changes(whole.where(changes), seen, guesses)
    if "joint" in seen.faults:
        yield 'joint_length = "12 m"   # only if there are no joint numbers and no weld rows'


def _wall_of_changes(changes: Table, seen: Survey, guesses: dict[str, str]) -> Iterator[str]:
    depths = [column.header for column in seen.columns.get("depth", [])] or [
        guesses.get("depth", "")
    ]
    for header in filter(None, depths):
        if len(values := _numbers(changes, header)):
            unit = "0.1 mm" if values.min() > 30 else "mm" if values.min() > 2 else "in"
            entry = toml_value({"name": header, "unit": unit})
            yield f"columns.wall = {entry}   # where the wall changes: {_examples(changes, header)}"


def _numbers(table: Table, header: str) -> Floats:
    texts = (re.fullmatch(r"(-?\d+(?:[.,]\d+)?) ?\D{0,3}", text) for text in table.texts(header))
    return np.array([float(text[1].replace(",", ".")) for text in texts if text])


def _could_be(table: Table, header: str, meaning: str, values: Floats, hinted: bool) -> bool:
    if meaning in USUAL_UNITS:
        return bool(likely_unit(table, header, meaning))
    unit = table.unit(header)
    if is_known_unit(unit) and not unit_suits(MEANINGS[meaning], unit):
        return False
    if hinted or not len(values):
        return hinted
    rising = (np.diff(values) >= 0).mean() > 0.9 if len(values) > 1 else True
    if meaning in ("distance", "joint"):
        return bool(rising and (meaning == "distance" or (values % 1 == 0).all()))
    if meaning == "depth":
        return bool(values.min() >= 0 and values.max() <= 100)
    return meaning == "length" and bool(values.min() > 0)


def _merit(meaning: str, values: Floats) -> float:
    """Of equal ones, the first column is taken."""
    if meaning == "distance":
        # Not the numbers of the rows, which rise by one.
        return len(set(values)) * (1.0 if (np.diff(values) != 1).any() else 0.1)
    return float(len(values) > 0)


def _unit(table: Table, header: str, meaning: str, values: Floats) -> str:
    if MEANINGS[meaning].unit == "text":
        return ""
    if meaning in USUAL_UNITS:
        return likely_unit(table, header, meaning)
    if unit_suits(MEANINGS[meaning], unit := table.unit(header)):
        return unit
    if not len(values):
        return "..."
    if meaning == "distance":
        steps = np.abs(np.diff(np.unique(values)))
        return "mm" if (values % 1 == 0).all() and len(steps) and np.median(steps) > 500 else "m"
    if meaning == "depth":
        return "fraction" if values.max() <= 1 else "%" if values.max() > 12 else "mm"
    if meaning == "clock":
        return "deg" if values.max() > 13 else "h"
    return "mm" if meaning == "remaining_wall" or np.median(values) > 8 else "in"
