"""The rows that a study names by their values."""

import re
from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd

from decide._errors import InputError, suggest
from decide._vocabulary import visible
from decide.listing._columns import find_header
from decide.listing._values import Flags, map_texts
from decide.tables import Table

#: Header to values. A row must pass every entry.
Filter = Mapping[str, Sequence[str]]


def passing(table: Table, entries: Filter, key: str, warnings: list[str]) -> Flags:
    chosen = np.ones(len(table.rows), bool)
    for name, values in entries.items():
        chosen &= _passes(table, find_header(table, name, key), values, key, warnings)
    return chosen


def _passes(
    table: Table, header: str, values: Sequence[str], key: str, warnings: list[str]
) -> Flags:
    if isinstance(values, str) or not values:
        cause = f"'{header}' needs a list of values"
        raise InputError(table.file, key, cause, f'Write {{ "{header}" = ["..."] }}.')
    texts = table.texts(header)
    present = list(pd.unique(texts))
    wanted, keys = set(map(_plain, values)), set(map(_plain, present))
    warnings += [
        f"{key}: no row has '{value}' in '{header}'. {suggest(str(value), present[:50])}"
        for value in values
        if _plain(value) not in keys
    ]
    return map_texts(texts, lambda text: _plain(text) in wanted, np.bool_)


def _plain(text: str) -> str:
    return re.sub(r"(?<=\d)[.,]0+$", "", " ".join(visible(str(text)).casefold().split()))
