"""The pipe at each row: its grade, diameter and pressure."""

import re

import numpy as np

from decide._grades import GRADES
from decide.listing._columns import Columns
from decide.listing._joints import fill_from_joint
from decide.listing._values import (
    Flags,
    Floats,
    Texts,
    has_value,
    map_texts,
    read_informative,
)
from decide.tables import Table, describe_rows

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


def read_grades(table: Table, columns: Columns, warnings: list[str]) -> Floats:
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


def read_of_pipe(
    table: Table, columns: Columns, meaning: str, joints: Texts, welds: Flags, warnings: list[str]
) -> Floats:
    """Each row's diameter or pressure. A blank takes its joint's; an unusable cell is NaN."""
    values = read_informative(table, columns, meaning, warnings)
    if meaning not in columns:
        return values
    unusable = np.isnan(values) & has_value(table, columns[meaning])
    # The higher of either is the more cautious.
    values = -fill_from_joint(-values, joints, welds)
    return np.where(unusable, np.nan, values)
