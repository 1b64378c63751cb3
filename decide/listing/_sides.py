"""Whether a feature is on the outside or the inside of the wall."""

import numpy as np

from decide.listing._columns import Columns
from decide.listing._labels import read_label, whole_cell
from decide.listing._values import Texts, map_texts
from decide.tables import Table

_OPPOSITE = {"external": "internal", "internal": "external"}


def read_side(table: Table, columns: Columns, labels: Texts) -> Texts:
    """Each row's side from its own column, else from a label such as "External corrosion"."""
    sides = map_texts(labels, side_of, np.object_)
    if "side" not in columns:
        return sides
    (column,) = columns["side"]
    # A column headed "internal" holds yes or no.
    asked = side_of(column.header)
    answers: dict[tuple[str, ...], str] = {("yes",): asked, ("no",): _OPPOSITE.get(asked, "")}
    texts = table.texts(column.header)
    own = map_texts(texts, lambda text: answers.get(whole_cell(text)) or side_of(text), np.object_)
    return np.where(own == "", sides, own)


def side_of(text: str) -> str:
    text = text.replace(".", "")
    named = _OPPOSITE.keys() & {*read_label(text).terms, *whole_cell(text)}
    return named.pop() if len(named) == 1 else ""
