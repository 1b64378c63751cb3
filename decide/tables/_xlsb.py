"""The sheets of an xlsb file. Records have the names and numbers of [MS-XLSB], 2.3."""

from collections.abc import Iterator
from struct import pack, unpack, unpack_from

from decide.tables._formats import BUILT_IN, GENERAL
from decide.tables._grid import ERRORS, clean
from decide.tables._package import Package
from decide.tables._sheet import Book, Sheet, Value

_ROW_HDR, _SST_ITEM, _FMT, _XF, _WB_PROP, _BUNDLE_SH, _MERGE_CELL = 0, 19, 44, 47, 153, 156, 176
_BEGIN_CELL_XFS, _END_CELL_XFS = 617, 618
_BLANK, _RK, _ERROR, _BOOL, _REAL, _ST, _ISST, _RSTRING = 1, 2, 3, 4, 5, 6, 7, 62
#: A formula's record starts like that of a constant.
_CELLS = {kind: kind for kind in (*range(1, 8), _RSTRING)}
_CELLS |= {8: _ST, 9: _REAL, 10: _BOOL, 11: _ERROR}
#: These leave out the column, which is the next.
_SHORT_CELLS = {kind + 11: kind for kind in range(1, 8)}


def read_xlsb(package: Package, book: Book) -> None:
    styles = _styles(package, book)
    items = _records(package, package.shared("sharedStrings"))
    strings = [clean(_string(body, 1)[0]) for kind, body in items if kind == _SST_ITEM]
    for kind, body in _records(package, package.workbook):
        if kind == _WB_PROP:
            book.from_1904 = bool(body[0] & 1)
        elif kind == _BUNDLE_SH:
            relation, end = _string(body, 8)
            part = package.worksheet(relation)
            if part and (sheet := book.add_sheet(_string(body, end)[0], hidden=body[0] != 0)):
                _read_sheet(_records(package, part), sheet, styles, strings)


def _records(package: Package, part: str | None) -> Iterator[tuple[int, bytes]]:
    """Each starts with its kind and its size, written with seven bits to a byte."""
    data, at = package.open(part).read() if part else b"", 0
    while at < len(data):
        head = []
        for most_bytes in (2, 4):
            number = 0
            for place in range(most_bytes):
                number |= (data[at] & 127) << 7 * place
                at += 1
                if data[at - 1] < 128:
                    break
            head.append(number)
        kind, size = head
        if at + size > len(data):
            raise ValueError("it is cut short")
        yield kind, data[at : at + size]
        at += size


def _string(body: bytes, at: int) -> tuple[str, int]:
    """The text, and where it ends."""
    end = at + 4 + 2 * unpack_from("<I", body, at)[0]
    return body[at + 4 : end].decode("utf-16-le", "replace"), end


def _styles(package: Package, book: Book) -> dict[int, int]:
    codes, used, of_cells = dict(BUILT_IN), [], False
    for kind, body in _records(package, package.shared("styles")):
        if kind == _FMT:
            codes[unpack_from("<H", body)[0]] = _string(body, 2)[0]
        elif kind in (_BEGIN_CELL_XFS, _END_CELL_XFS):
            of_cells = kind == _BEGIN_CELL_XFS
        elif kind == _XF and of_cells:
            used.append(unpack_from("<H", body, 2)[0])
    return {style: book.format(codes.get(number, GENERAL)) for style, number in enumerate(used)}


def _read_sheet(
    records: Iterator[tuple[int, bytes]], sheet: Sheet, styles: dict[int, int], strings: list[str]
) -> None:
    row, column = 0, -1
    for kind, body in records:
        if kind in _SHORT_CELLS:
            kind, body = _SHORT_CELLS[kind], pack("<I", column + 1) + body
        if kind in _CELLS:
            column, style = unpack_from("<II", body)
            value = _value(_CELLS[kind], body, strings)
            sheet.add(row, column, value, styles.get(style & 0xFFFFFF, 0))
        elif kind == _ROW_HDR:
            row, column = unpack_from("<I", body)[0], -1
        elif kind == _MERGE_CELL:
            top, bottom, left, right = unpack_from("<4I", body)
            sheet.merged.append((top, left, bottom + 1, right + 1))


def _value(kind: int, body: bytes, strings: list[str]) -> Value:
    if kind == _REAL:
        return float(unpack_from("<d", body, 8)[0])
    if kind == _RK:
        # 30 bits of an integer or of a double, then a bit that says which, and one for hundredths.
        (bits,) = unpack_from("<i", body, 8)
        number = bits >> 2 if bits & 2 else unpack("<d", pack("<ii", 0, bits & ~3))[0]
        return float(number / 100 if bits & 1 else number)
    if kind == _ISST:
        return strings[int(unpack_from("<I", body, 8)[0])]
    if kind in (_ST, _RSTRING):
        return clean(_string(body, 8 if kind == _ST else 9)[0])
    if kind == _BOOL:
        return str(body[8] != 0)
    return "" if kind == _BLANK else ERRORS.get(body[8], "#VALUE!")
