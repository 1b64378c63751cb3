"""What the columns and the rows of a table are, with all that is in doubt about them."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from decide._errors import InputError
from decide.listing._columns import ColumnMap, Columns, find_columns, is_listing, missing_columns
from decide.listing._filters import Filter
from decide.listing._joints import shows_joints
from decide.listing._kinds import Kinds, classify
from decide.listing._labels import ANOMALIES, Kind
from decide.listing._runs import mixed_runs
from decide.listing._unread_kinds import unread_kinds
from decide.listing._values import Texts
from decide.tables import Table


@dataclass(frozen=True)
class Survey:
    columns: Columns
    kinds: Kinds
    labels: Texts
    #: By meaning; or "rows"; or "select" and a header.
    faults: dict[str, InputError]


def survey(
    table: Table,
    stated: ColumnMap,
    marks: Mapping[str, Filter],
    needs_joints: bool,
    warnings: list[str],
) -> Survey:
    """``marks`` holds the study's filters ``rows``, ``welds`` and ``changes``."""
    columns, faults = find_columns(table, stated, warnings)
    kinds, labels, doubt = classify(table, columns, marks, "kind" not in stated, warnings)
    corrosion, welds = kinds == Kind.CORROSION, kinds == Kind.WELD
    if not (doubt or marks.get("rows") or "kind" in {*stated, *columns}):
        doubt = unread_kinds(table, columns, corrosion)
    faults |= {"rows": doubt} if doubt else {}
    if needs_joints and (faults or corrosion.any()) and not shows_joints(columns, welds):
        faults.setdefault("joint", missing_columns(table, "joint"))
    # A study may have picked its run under `rows`.
    rows = (
        corrosion if marks.get("rows") else np.isin(kinds, (*ANOMALIES, Kind.WELD)) | bool(faults)
    )
    mixed = mixed_runs(table, columns, stated, rows, warnings)
    faults |= {f"select {header}": fault for header, fault in mixed.items()}
    return Survey(columns, kinds, labels, faults)


def choose_table(path: Path, tables: dict[str, Table], stated: ColumnMap) -> Table:
    listings = [
        name for name, table in tables.items() if len(tables) == 1 or is_listing(table, stated)
    ]
    if len(listings) == 1:
        return tables[listings[0]]
    names = ", ".join(f"'{name}'" for name in listings or tables)
    if listings:
        cause = f"Several sheets are listings: {names}"
    else:
        cause = f"No sheet has columns of distance, depth and length. The sheets are {names}"
    raise InputError(path, "", cause, "Choose one with [listing] sheet, or with --sheet.")
