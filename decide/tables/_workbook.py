"""Cells from the sheets of a workbook, whatever its file format."""

import gc
import io
from collections.abc import Iterator
from contextlib import contextmanager
from zipfile import ZipFile

from decide._errors import InputError, suggest
from decide.tables._encoding import decode
from decide.tables._grid import MAX_UNPACKED_BYTES, TOO_LARGE, Grid
from decide.tables._ods import read_ods
from decide.tables._package import Package
from decide.tables._sheet import Book
from decide.tables._xls import read_xls
from decide.tables._xlsb import read_xlsb
from decide.tables._xlsx import read_xlsx
from decide.tables._xml_spreadsheet import read_xml_spreadsheet

_ZIP, _COMPOUND_FILE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"


def is_workbook(content: bytes) -> bool:
    """Judged by content, since a file's extension is often wrong."""
    if content.startswith((_ZIP, _COMPOUND_FILE)):
        return True
    head = decode(content[:4000]).lstrip().lower()
    # A web page that Excel saved names the same namespace.
    of_excel = "urn:schemas-microsoft-com:office:spreadsheet" in head and "<html" not in head
    return head.startswith("<") and of_excel


def read_sheets(file: str, content: bytes, sheet: str | None) -> dict[str, Grid]:
    """The sheet named, or else every sheet."""
    book = Book(file, sheet)
    with _damage_reported(file), _collection_paused():
        if content.startswith(_ZIP):
            with ZipFile(io.BytesIO(content)) as archive:
                _read_archive(archive, book)
        elif content.startswith(_COMPOUND_FILE):
            read_xls(content, book)
        else:
            read_xml_spreadsheet(io.BytesIO(content.lstrip()), book)
        sheets = book.sheets
        if sheet is not None:
            if not sheets:
                cause = f"There is no sheet '{sheet}'"
                raise InputError(file, "", cause, suggest(sheet, book.names))
            sheets = [each for each in sheets if each.name == sheet] or sheets[:1]
        return {each.name: each.grid() for each in sheets}


def _read_archive(archive: ZipFile, book: Book) -> None:
    if sum(part.file_size for part in archive.infolist()) > MAX_UNPACKED_BYTES:
        cause = f"The workbook unpacks to more than {MAX_UNPACKED_BYTES / 1e6:,.0f} MB"
        raise InputError(book.file, "", cause, TOO_LARGE)
    if "content.xml" in archive.namelist():
        read_ods(archive.open("content.xml"), book)
    else:
        package = Package(archive)
        (read_xlsb if package.workbook.endswith(".bin") else read_xlsx)(package, book)


@contextmanager
def _collection_paused() -> Iterator[None]:
    """XML elements form no cycles, and looking for some among them takes a fifth of the time."""
    enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if enabled:
            gc.enable()


@contextmanager
def _damage_reported(file: str) -> Iterator[None]:
    try:
        yield
    except InputError:
        raise
    except Exception as error:
        cause = f"The workbook cannot be opened ({str(error)[:200]})"
        remedy = "Save it again as xlsx or CSV, without a password."
        raise InputError(file, "", cause, remedy) from error
