"""The pipe at each row: its wall, grade, diameter and pressure."""

import re
from dataclasses import dataclass

import numpy as np

from decide._grades import GRADES
from decide.listing._columns import Columns
from decide.listing._joints import fill_from_joint
from decide.listing._labels import map_remarks, read_label
from decide.listing._values import (
    Flags,
    Floats,
    Texts,
    has_value,
    map_texts,
    read_informative,
    read_quantity,
)
from decide.tables import Table, describe_rows

OF_THE_PIPE = ("wall", "smys", "grade", "diameter", "pressure")
_GRADE = re.compile(r"(?<![A-Z0-9])([XL]) ?-?(\d{2,3})(?!\d)")
_LETTER_GRADE = re.compile(r"(?:API ?5L)?[ -]*(?:GR(?:ADE|\.)?)?[ -]*([AB])")
# These are also classes of severity, which vendors call grades too.
_LETTERS = set("ABCDE")


def smys_of_grade(text: str) -> float:
    """In MPa, for a name such as "API 5L X-52" or "L360NB"; the least of several; else NaN."""
    text = re.sub(r"5L(?=X)", "5L ", text.upper().replace("\u0425", "X"))
    names = ["".join(name) for name in _GRADE.findall(text)]
    names += [letter[1]] if (letter := _LETTER_GRADE.fullmatch(text)) else []
    return min((GRADES[name][0] for name in names if name in GRADES), default=np.nan)


def _read_grades(table: Table, columns: Columns, warnings: list[str]) -> Floats:
    """The SMYS that each row's grade stands for."""
    if "grade" not in columns:
        return np.full(len(table.rows), np.nan)
    (column,) = columns["grade"]
    texts, given = table.texts(column.header), has_value(table, [column])
    if not column.stated and {text.upper() for text in set(texts[given])} <= _LETTERS:
        warnings.append(
            f"Not read: '{column.header}', whose letters may be classes of severity. If they are "
            f'grades of steel, set [listing] columns = {{ grade = "{column.header}" }}.'
        )
        return np.full(len(table.rows), np.nan)
    smys = map_texts(texts, smys_of_grade, np.float64)
    if (unknown := given & np.isnan(smys)).any():
        warnings.append(
            f"'{column.header}' is no known grade ('{texts[unknown.argmax()][:40]}') and is "
            f"ignored in {describe_rows(table.rows[unknown])}. Add a column of SMYS, or check "
            "that the study's grade holds there."
        )
    return smys


@dataclass(frozen=True)
class Along:
    """Where each row is, and which rows state the pipe from there on."""

    distance_mm: Floats
    joints: Texts
    welds: Flags
    changes: Flags


def shares_a_column(columns: Columns, meaning: str) -> bool:
    """Some tools write a new wall in the column of depths, in a row of its own."""
    sizes = [
        column.header for size in ("depth", "length", "width") for column in columns.get(size, [])
    ]
    return any(column.header in sizes for column in columns.get(meaning, []))


def read_of_pipe(
    table: Table,
    columns: Columns,
    meaning: str,
    along: Along,
    corrosion: Flags,
    warnings: list[str],
) -> Floats:
    """Each row's wall, smys, diameter or pressure, in mm or MPa. An unusable cell gives NaN."""
    sources = [each for each in (meaning, "grade" * (meaning == "smys")) if each in columns]
    values, given = np.full(len(corrosion), np.nan), np.zeros_like(corrosion)
    for source in sources:
        rows = along.welds | along.changes if shares_a_column(columns, source) else None
        part = table if rows is None else table.where(rows)
        at = slice(None) if rows is None else rows
        if source == "grade":
            own = _read_grades(part, columns, warnings)
        elif source in ("wall", "smys"):
            own = read_quantity(part, columns, source, (corrosion | along.changes)[at])
        else:
            own = read_informative(part, columns, source, warnings)
        values[at] = np.where(np.isnan(values[at]), own, values[at])
        if np.isnan(own).any():
            given[at] |= has_value(part, columns[source])
    unusable = given & np.isnan(values)
    if np.isnan(values).all() or not (np.isnan(values) & ~unusable).any():
        return values
    # Of several in a joint, the thinnest and weakest is the more cautious, and so is the highest.
    sign = 1 if meaning in ("wall", "smys") else -1
    filled, carried = _fill(sign * values, unusable, along)
    stating = ~np.isnan(values[along.welds])
    if (carried & corrosion).any() and 2 * stating.sum() > len(stating):
        warnings.append(
            f"Most welds give the {meaning}, but not that of "
            f"{describe_rows(table.rows[carried & corrosion])}. The last one upstream is used."
        )
    return sign * filled


def _fill(values: Floats, unusable: Flags, along: Along) -> tuple[Floats, Flags]:
    """Blanks take what a weld or change row upstream in their joint states, else the least in the
    joint, else what such a row further upstream states. Also returns which rows took the last."""
    distance = along.distance_mm
    stating = (along.welds | along.changes) & (unusable | ~np.isnan(values)) & ~np.isnan(distance)
    rows = np.flatnonzero(stating)
    rows = rows[np.lexsort((along.changes[rows], distance[rows]))]
    of_joint = fill_from_joint(np.where(along.changes, np.nan, values), along.joints, along.welds)
    blank, carried = np.isnan(values) & ~unusable, np.zeros_like(unusable)
    if len(rows):
        place = np.searchsorted(distance[rows], distance, side="right") - 1
        source = rows[place]
        held = np.where((place >= 0) & ~np.isnan(distance), values[source], np.nan)
        same = along.joints[source] == along.joints
        use = ~np.isnan(held) & (same | np.isnan(of_joint))
        of_joint, carried = np.where(use, held, of_joint), blank & use & ~same
    return np.where(blank, of_joint, values), carried


def unread_changes(
    table: Table, columns: Columns, along: Along, corrosion: Flags, *remarks: Texts
) -> list[str]:
    """A row that marks a change may give the new value where no column was recognised.

    So may a weld whose label or comment, in ``remarks``, speaks of a change.
    """
    changes = along.changes.copy()
    for texts in remarks:
        said = map_remarks(
            texts[along.welds], ["change"], lambda t: "change" in read_label(t).terms, 0
        )
        changes[along.welds] |= said > 0
    if not changes.any() or (
        "wall" in columns and has_value(table, columns["wall"])[corrosion].all()
    ):
        return []
    stating = has_value(table, [c for meaning in OF_THE_PIPE for c in columns.get(meaning, [])])
    if not (silent := changes & ~stating).any():
        return []
    return [
        f"The pipe changes in {describe_rows(table.rows[silent])}, but no new value was read. If "
        "a column holds it, even that of depths, name it as the wall in [listing] columns."
    ]
