"""Warnings of what a listing may hold by mistake, or may hold unread."""

import re

import numpy as np
import pandas as pd

from decide._plausible import PLAUSIBLE
from decide.listing._columns import ColumnMap, Columns, unread_headers
from decide.listing._labels import ANOMALIES, read_label, whole_cell
from decide.listing._meanings import (
    MEANINGS,
    column_unit,
    header_words,
    hints_at,
    is_known_unit,
    is_strange,
    unit_suits,
)
from decide.listing._pipe import smys_of_grade
from decide.listing._sides import side_of
from decide.listing._values import Flags, has_words, sample, text_counts
from decide.tables import BLANKS, Table, describe_rows

#: The units that a column without a known one is tried in.
USUAL_UNITS = {
    "wall": ("mm", "in"),
    "smys": ("MPa", "psi"),
    "pressure": ("MPa", "bar", "psi"),
    "diameter": ("mm", "in"),
}
# Under a strange header, a column is suspected only if its values are common ones. In mm and MPa.
_COMMON = {"wall": (3, 40), "smys": (200, 700), "pressure": (1, 25), "diameter": (100, 1500)}
_MOST_KINDS = 40


def repeated_features(features: pd.DataFrame) -> list[str]:
    """Rows that were pasted twice count twice towards a joint's risk."""
    alike = features[features["distance_m"].duplicated(keep=False)]
    if not (again := alike.drop(columns="row").duplicated()).any():
        return []
    rows = describe_rows(alike["row"][again].to_numpy())
    return [f"Features that repeat an earlier row exactly are assessed as further ones: {rows}."]


def unread_columns(
    table: Table, stated: ColumnMap, found: Columns, used: list[str], corrosion: Flags
) -> list[str]:
    """The columns that could be the kind, or one of the pipe's values, and were not read."""
    unread = [header for header in unread_headers(table, found) if header not in used]
    settled = {*found, *stated} | ({"smys"} if "grade" in {*found, *stated} else set())
    few, warnings = sample(table, np.ones_like(corrosion)), []
    for meaning in [each for each in USUAL_UNITS if each not in settled]:
        if likely := [f"'{header}'" for header in unread if likely_unit(few, header, meaning)]:
            warnings.append(
                f"The study's {meaning} is used. Not read: {', '.join(likely)}. If the {meaning} "
                f'is there, name its column in [listing] columns; if not, add {meaning} = "".'
            )
    if "kind" in stated or used:
        return warnings
    few = sample(table, corrosion)
    likely = [f"'{h}'" for h in unread if could_be_kind(few, h, alone="kind" not in found)]
    likely += [f"'{header}'" for header in unread if _flags_another_kind(few, header)]
    if "kind" not in found:
        texts = [each.header for name in ("description", "comment") for each in found.get(name, [])]
        likely += [f"'{header}'" for header in texts if _holds_strange_kinds(few, header)]
    if likely:
        warnings.append(
            f"Not read as the kind: {', '.join(dict.fromkeys(likely))}. If that tells "
            "corrosion from other anomalies, list the values that mean corrosion in [listing] "
            'rows; if not, name the kind in [listing] columns, or add kind = "" if there is none.'
        )
    return warnings


def _flags_another_kind(table: Table, header: str) -> bool:
    """As a "Y" under "Dent" does."""
    if read_label(header).kind not in ANOMALIES[1:]:
        return False
    return any(whole_cell(text) == ("yes",) for text in text_counts(table, header))


def _holds_strange_kinds(table: Table, header: str) -> bool:
    """Unlike remarks, kinds are in every row, and repeat."""
    counts = text_counts(table, header)
    if counts.total() < len(table.rows) or not 1 < len(counts) < min(counts.total(), _MOST_KINDS):
        return False
    labels = [read_label(text) for text in counts]
    return any(label.subject and not any(label.subject) for label in labels)


def likely_unit(table: Table, header: str, meaning: str) -> str:
    """The unit in which a column could be this value of the pipe; "" if it could not."""
    hinted = hints_at(MEANINGS[meaning], header)
    if not hinted and not is_strange(header):
        return ""
    texts = text_counts(table, header)
    if meaning == "smys" and any(len(t) > 2 and smys_of_grade(t) > 0 for t in texts):
        return "grade"
    unit = table.unit(header)
    if is_known_unit(unit) and not unit_suits(MEANINGS[meaning], unit):
        return ""
    # Under a header that hints at nothing, "23K" is a code and no pressure.
    values = np.array([_number(text) for text in texts if hinted or unit or text[-1:].isdigit()])
    values = values[values > 0]
    if not len(values):
        return ""
    known = is_known_unit(unit)
    # A pipe has few walls or pressures, where its anomalies have many sizes.
    if not (hinted or known or len(values) <= max(min(sum(texts.values()) / 2, 30), 1)):
        return ""
    low, high = PLAUSIBLE[meaning] if hinted or (known and meaning == "wall") else _COMMON[meaning]
    for each in (unit,) if known else USUAL_UNITS[meaning]:
        size = getattr(column_unit(each), "factor", 1.0)
        if low <= values.min() * size and values.max() * size <= high:
            return each
    return "..." if hinted else ""


def _number(text: str) -> float:
    number = re.fullmatch(
        r"(\d+(?:[.,]\d+)?|[.,]\d+) ?[^\d]{0,8}", re.sub(r"[, ](?=000)", "", text)
    )
    return float(number[1].replace(",", ".")) if number else np.nan


def could_be_kind(table: Table, header: str, alone: bool) -> bool:
    """Whether a column parts these rows into a few groups, by words that are not understood."""
    terms = header_words(header)
    hinted = bool(terms & {"type", "kind", "identification", "classification", "category", "cause"})
    if terms & {"pipe", "joint", "weld", "seam", "coating", "tool", "repair", "id", "number"}:
        return False
    if not (hinted or (alone and (is_strange(header) or terms <= {"code", "name", "class"}))):
        return False
    counts = text_counts(table, header)
    texts = [text for text in counts if text.lower() not in BLANKS]
    if not (1 if alone else 2) <= len(texts) <= _MOST_KINDS or table.unit(header):
        return False
    if all(side_of(text) or (has_words(text) and whole_cell(text)) for text in texts):
        return False
    if hinted or all(has_words(t) and not re.search(r"\d", t) for t in texts):
        return True
    # Codes repeat, where serial numbers do not.
    codes = all(re.fullmatch(r"[^\W\d]*[ -]?\d{0,2}", text) for text in texts)
    return codes and 1 < len(texts) < sum(counts.values()) and any(map(has_words, texts))
