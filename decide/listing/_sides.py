"""Whether a feature is on the outside or the inside of the wall."""

import re

import numpy as np

from decide.listing._columns import Columns
from decide.listing._values import Texts, map_texts
from decide.tables import Table

_SIDES = {
    "external": re.compile(r"\b(ext(ernal|erior|ern|ml)?|out(side|er)?|od|au(ss|ß)en)\b|^[eo]$"),
    "internal": re.compile(r"\b(int(ernal|erior|ern|ml)?|in(side|ner|nen)|id)\b|^in?$"),
}
_OPPOSITE = {"external": "internal", "internal": "external"}


def read_side(table: Table, columns: Columns, labels: Texts) -> Texts:
    """Each row's side from its own column, else from a label such as "External corrosion"."""
    sides = map_texts(labels, _side_of, np.object_)
    if "side" not in columns:
        return sides
    (column,) = columns["side"]
    # A column headed "internal" holds yes or no.
    asked = _side_of(column.header)
    answers = dict.fromkeys(("yes", "y", "true", "1", "x"), asked)
    answers |= dict.fromkeys(("no", "n", "false", "0"), _OPPOSITE.get(asked, ""))
    texts = table.texts(column.header)
    own = map_texts(texts, lambda text: answers.get(text.lower()) or _side_of(text), np.object_)
    return np.where(own == "", sides, own)


def _side_of(text: str) -> str:
    words = re.sub(r"non.?internal", "external", text.lower().replace(".", "").replace("_", " "))
    named = [side for side, pattern in _SIDES.items() if pattern.search(words)]
    return named[0] if len(named) == 1 else ""
