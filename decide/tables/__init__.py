"""The one reader for every table: CSV as people save it, and workbooks."""

from decide.tables._encoding import decode
from decide.tables._grid import describe_rows
from decide.tables._headers import header_key, same_unit, split_header, unit_name
from decide.tables._measures import counts_in, money_in, probabilities_in, years_in
from decide.tables._read import read_table, read_tables, without_folder
from decide.tables._table import BLANKS, NOT_APPLICABLE, Table

__all__ = [
    "BLANKS",
    "NOT_APPLICABLE",
    "Table",
    "counts_in",
    "decode",
    "describe_rows",
    "header_key",
    "money_in",
    "probabilities_in",
    "read_table",
    "read_tables",
    "same_unit",
    "split_header",
    "unit_name",
    "without_folder",
    "years_in",
]
