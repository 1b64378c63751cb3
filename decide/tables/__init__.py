"""The one reader for every table: CSV as people save it, xlsx, xls and ods."""

from decide.tables._encoding import decode
from decide.tables._headers import header_key, same_unit, split_header, unit_name
from decide.tables._layout import describe_rows
from decide.tables._read import read_table, read_tables
from decide.tables._table import Table

__all__ = [
    "Table",
    "decode",
    "describe_rows",
    "header_key",
    "read_table",
    "read_tables",
    "same_unit",
    "split_header",
    "unit_name",
]
