"""Cells of an xlsx or ods file that hold something else than they show.

The workbook library gives 0.23 for a cell that shows 23 %, and a blank for #DIV/0! or for a
formula that was never calculated. So such cells are turned into text before it reads them.
"""

import io
import re
import zipfile
from decimal import Decimal

_FORMAT = re.compile(rb'<(?:\w+:)?numFmt\b(?=[^>]*numFmtId="(\d+)")(?=[^>]*formatCode="([^"]*)")')
_STYLES = re.compile(rb"<(?:\w+:)?cellXfs\b.*?</(?:\w+:)?cellXfs>", re.DOTALL)
_STYLE = re.compile(rb'<(?:\w+:)?xf\b(?:[^>]*numFmtId="(\d+)")?')
#: A per cent sign in quotes, or after a backslash, _ or *, does not scale the number.
_LITERAL = re.compile(rb"&quot;.*?&quot;|[\\_*].")
_BUILT_IN_PER_CENT = {b"9", b"10"}

_UNCALCULATED = re.compile(rb'<c (r="\w+")[^>]*><f\b[^>]*(?:/>|>[^<]*</f>)(?:<v ?/>|<v></v>)?</c>')
_ODS_PER_CENT = re.compile(rb'office:value-type="percentage"([^>]*?) office:value="([-\d.eE+]+)"')
_ODS_ERROR = re.compile(rb'office:string-value="" calcext:value-type="error"><text:p>([^<"]*)')


def as_shown(archive: zipfile.ZipFile) -> bytes | None:
    """The workbook with those cells as text; None if it has none."""
    names, styles = archive.namelist(), _per_cent_styles(archive)
    changed = {}
    for name in names:
        if name == "content.xml" or re.fullmatch(r"xl/worksheets/[^/]+\.xml", name):
            part = archive.read(name)
            shown = _ods(part) if name == "content.xml" else _xlsx(part, styles)
            if shown != part:
                changed[name] = shown
    if not changed:
        return None
    with zipfile.ZipFile(stream := io.BytesIO(), "w") as copy:
        for name in dict.fromkeys(names):
            copy.writestr(name, changed.get(name) or archive.read(name))
    return stream.getvalue()


def _per_cent_styles(archive: zipfile.ZipFile) -> list[bytes]:
    styles = archive.read("xl/styles.xml") if "xl/styles.xml" in archive.namelist() else b""
    own = {number for number, code in _FORMAT.findall(styles) if b"%" in _LITERAL.sub(b"", code)}
    formats = _STYLE.findall(b"".join(_STYLES.findall(styles)))
    return [b"%d" % n for n, number in enumerate(formats) if number in own | _BUILT_IN_PER_CENT]


def _xlsx(sheet: bytes, styles: list[bytes]) -> bytes:
    sheet = sheet.replace(b' t="e"', b' t="str"')
    if b"<f" in sheet:
        sheet = _UNCALCULATED.sub(_uncalculated, sheet)
    if not styles:
        return sheet
    number = (
        rb'<c (r="\w+") s="(?:%b)"(?: t="n")?>(?:<f\b[^>]*(?:/>|>[^<]*</f>))?<v>([-\d.eE+]+)</v>'
    )
    return re.sub(
        number % b"|".join(styles),
        lambda cell: b'<c %b t="str"><v>%b</v>' % (cell[1], _per_cent(cell[2])),
        sheet,
    )


def _uncalculated(cell: re.Match[bytes]) -> bytes:
    if b' t="str"' in cell[0]:  # its value is an empty text
        return cell[0]
    return b'<c %b t="str"><v>a formula saved without its value</v></c>' % cell[1]


def _ods(content: bytes) -> bytes:
    text = b'office:value-type="string"%b office:string-value="%b"'
    content = _ODS_PER_CENT.sub(lambda cell: text % (cell[1], _per_cent(cell[2])), content)
    return _ODS_ERROR.sub(rb'office:string-value="\1"><text:p>\1', content)


def _per_cent(fraction: bytes) -> bytes:
    """As 235e-1%, since a decimal point would pass for proof of how the user writes numbers."""
    sign, digits, exponent = Decimal(f"{float(fraction):.13g}").scaleb(2).as_tuple()
    return f"{'-' if sign else ''}{''.join(map(str, digits))}e{exponent}%".replace(
        "e0", ""
    ).encode()
