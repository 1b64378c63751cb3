"""Which encoding a text file is in."""

import codecs
import re
from itertools import islice

from charset_normalizer import from_bytes

from decide.tables._grid import plain_text

_MARKS = (
    (codecs.BOM_UTF8, "utf-8-sig"),
    # UTF-32 comes first, because its mark starts with that of UTF-16.
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CODE_PAGES = [*(f"cp{page}" for page in range(1250, 1259)), "gbk", "cp932", "cp949", "cp950"]


def decode(content: bytes) -> str:
    """A small file's text, however it was saved, with accents and spaces as in a table."""
    text = content.decode(find_encoding(content)[0], errors="replace")
    return re.sub(r"\r\n?", "\n", plain_text(text))


def find_encoding(content: bytes) -> tuple[str, bool]:
    """The encoding, and whether it is certain. Digits read the same in every guess."""
    for mark, encoding in _MARKS:
        if content.startswith(mark):
            return encoding, True
    head = content[:2000]
    for offset, encoding in ((1, "utf-16-le"), (0, "utf-16-be")):
        if head[offset::2].count(0) > len(head) / 4 > head[1 - offset :: 2].count(0):
            return encoding, True
    try:
        content.decode("utf-8")
    except UnicodeDecodeError:
        return _guess(content), False
    return "utf-8", True


def _guess(content: bytes) -> str:
    lines = (line for line in content.splitlines() if not line.isascii())
    sample = b"\n".join(islice(lines, 500))
    as_utf8 = sample.decode("utf-8", "replace")
    broken = as_utf8.count("\ufffd")
    if sum(not letter.isascii() for letter in as_utf8) >= 3 * broken:
        return "utf-8"
    # Lone accents are too little for statistics; other scripts come in runs of high bytes.
    if not re.search(rb"[\x80-\xff]{3}", sample):
        return "cp1252"
    best = from_bytes(sample, cp_isolation=_CODE_PAGES).best()
    return best.encoding if best else "cp1252"
