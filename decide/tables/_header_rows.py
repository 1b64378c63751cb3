"""The names of the columns, from a header of one row or several."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

from decide._errors import InputError
from decide.tables._headers import header_key, same_unit, split_header, unit_name
from decide.tables._notation import is_station, split_censored
from decide.tables._numbers import is_number, split_cell

_YEAR = re.compile(r"(19|20)\d\d")
#: Names that say nothing without the group above them.
_QUALIFIER = re.compile(
    r"(max|min)(imum)?|peak|avg|average|mean|nom(inal)?|measured|actual|local|remaining|start|end"
    r"|from|to|(up|down)stream|[ud]/?s|abs(olute)?|rel(ative)?|no|nr|number|value|(19|20)\d\d"
)

Row = Sequence[str]


@dataclass(frozen=True)
class Line:
    """A row's texts, and the first and last column of each of its merged cells."""

    texts: Row
    merged: Sequence[tuple[int, int]] = ()

    def owners(self) -> list[int]:
        """The column whose text stands over each column.

        A merged cell holds its text in its first column. Where the row has none, as in a CSV
        file, a text is taken to reach to the next.
        """
        owners = list(range(len(self.texts)))
        for first, last in self.merged:
            owners[first : last + 1] = [first] * (last + 1 - first)
        if all(first == last for first, last in self.merged):
            for column in range(1, len(owners)):
                owners[column] = column if self.texts[column] else owners[column - 1]
        return owners

    def spread(self) -> list[str]:
        return [self.texts[owner] for owner in self.owners()]

    def in_merged_cell(self, column: int) -> bool:
        return any(first <= column <= last for first, last in self.merged)


def is_value(text: str) -> bool:
    number = is_number(split_cell(split_censored(text)[1])[0]) or is_station(text)
    return (number or bool(re.fullmatch(r"\d[\d:./ -]*", text))) and not unit_name(text)


def header_position(rows: Sequence[Row], having: Row) -> int | None:
    """The row with the most different names. Titles have fewer, and data rows hold numbers."""
    counts = list(map(_count_names, rows, [*rows[1:], []]))
    if not any(counts):
        return None
    best = first = counts.index(max(counts))
    if set(map(header_key, having)) & set(map(header_key, rows[first])):
        return first
    # Of equally wide rows of words, the header is the one next to the numbers.
    for position in range(first + 1, len(rows)):
        if any(map(is_value, rows[position])):
            return best
        if counts[position] == counts[first]:
            best = position
    return first


def column_names(
    file: str, above: Line | None, header: Line, below: Sequence[Line], warnings: list[str]
) -> tuple[list[str], int]:
    """The name of each column, and how many of the rows ``below`` belong to the header."""
    groups = above if above and _is_groups(above.texts, header.texts) else None
    names, taken = _with_groups(header.texts, groups) if groups else list(header.texts), 0
    for line in below[:2]:
        so_far = Line(names, header.merged if not taken and not groups else ())
        if _is_units(line.texts):
            names = _with_units(file, so_far, line)
        elif _is_subheader(so_far, line.texts) or _repeats_names(names, line.texts):
            names = _with_subheader(so_far, line.texts)
        else:
            break
        taken += 1
    if groups:
        names = _with_group_units(names, groups, [line.texts for line in below[taken:]], warnings)
    return names, taken


def own_name(lines: Sequence[Line], column: int) -> str:
    """The lowest text of a column's header that is no unit."""
    texts = (line.texts[column] for line in reversed(lines))
    return next((text for text in texts if text and not _is_unit(text.strip("[]()"))), "")


def _count_names(row: Row, below: Row) -> int:
    if _is_units(row):
        return 0
    names = {text for text in row if text and not is_value(text) and text[-1] != ":"}
    # Over a unit, a year is the name of a run.
    years = {
        t
        for t, unit in zip(row, below, strict=False)
        if _YEAR.fullmatch(t) and unit_name(unit) not in (None, "-")
    }
    return len(names | years) if names else 0


def _is_unit(name: str) -> bool:
    """And not also the name of a column, as "Clock" and "Year" are."""
    return unit_name(name) not in (None, "o'clock", "yr", "day", "-")


def _is_units(row: Row) -> bool:
    texts = [text for text in row if text]
    units = sum(bool(unit_name(text) or re.fullmatch(r"[\[(].*[\])]", text)) for text in texts)
    # One of two is as likely a joint M, marked "yes".
    return (
        2 * units >= len(texts) and (units, len(texts)) != (1, 2) and not any(map(is_value, texts))
    )


def _is_groups(row: Row, names: Row) -> bool:
    """A lone text over the first name is a title."""
    if any(is_value(text) and not _YEAR.fullmatch(text) for text in row):
        return False
    first = next(column for column, name in enumerate(names) if name)
    return sum(map(bool, row)) > 1 or not any(row[: first + 1])


def _is_subheader(names: Line, row: Row) -> bool:
    if not any(text and not name for name, text in zip(names.texts, row, strict=True)):
        return False
    if not any(map(is_value, row)):
        return True
    # Years or numbers of runs stand only under names that span several columns. Data does not.
    owners = names.owners()
    single = [
        text
        for name, text, owner in zip(names.texts, row, owners, strict=True)
        if name and owners.count(owner) == 1
    ]
    return bool(single) and all(not text or unit_name(text.strip("[]()")) for text in single)


def _repeats_names(names: Row, row: Row) -> bool:
    """As where merged cells were exported with their text in every cell."""
    same = sum(bool(text) and text == name for name, text in zip(names, row, strict=True))
    values = (text for text in row if is_value(text) and not _YEAR.fullmatch(text))
    return same > 1 and not any(values)


def _with_groups(names: Row, groups: Line) -> list[str]:
    """The row above fills gaps in the header, tells equal names apart, and completes others."""
    counts = Counter(names)

    def needs_group(name: str) -> bool:
        bare = header_key(split_header(name)[0]).rstrip(".")
        return counts[name] > 1 or not bare or bool(_QUALIFIER.fullmatch(bare) or _is_unit(name))

    return [
        (_joined(spread, name) if needs_group(name) else name) if name else group
        for name, group, spread in zip(names, groups.texts, groups.spread(), strict=True)
    ]


def _with_group_units(
    names: Row, groups: Line, data: Sequence[Row], warnings: list[str]
) -> list[str]:
    """The unit of "Size [mm]" holds for the numbers under "Length" and "Width"."""
    joined, guessed, ended = list(names), [], set()
    for column, (name, owner) in enumerate(zip(names, groups.owners(), strict=True)):
        if not name or not (unit := unit_name(split_header(groups.texts[owner])[1])):
            continue
        certain = column == owner or groups.in_merged_cell(column)
        if split_header(name)[1] or not any(is_number(row[column]) for row in data):
            ended.add(owner)
        elif certain or owner not in ended:
            joined[column] = f"{name} [{unit}]"
            guessed += [] if certain else [f"'{joined[column]}'"]
    if guessed:
        warnings.append(f"The unit was taken from the row above for {', '.join(guessed)}.")
    return joined


def _with_subheader(names: Line, below: Row) -> list[str]:
    return [
        _joined(spread, text) if text else name
        for name, spread, text in zip(names.texts, names.spread(), below, strict=True)
    ]


def _joined(group: str, name: str) -> str:
    """A unit of its own overrules the group's. A group's unit goes last, where it is looked for."""
    if not group or group == name:
        return name
    bare, unit = split_header(group)
    if _is_unit(name) and name.strip("[]()") == name:
        return f"{bare} [{name}]"
    if unit and split_header(name)[1]:
        return f"{bare} {name}"
    bracketed = any(mark in group for mark in "[({")
    return f"{bare} {name} [{unit}]" if unit and not bracketed else f"{group} {name}"


def _with_units(file: str, names: Line, units: Line) -> list[str]:
    joined = []
    texts = [
        text if units.in_merged_cell(column) else units.texts[column]
        for column, text in enumerate(units.spread())
    ]
    for name, spread, text in zip(names.texts, names.spread(), texts, strict=True):
        unit = text.strip("[]() ")
        own, known = split_header(name)[1], unit_name(unit)
        if own and known and known != "-" and not same_unit(own, known):
            cause = f"The header says '{own}' but the row of units says '{unit}'"
            raise InputError(file, f"column '{name}'", cause, "Correct one of them.")
        if own or not unit or unit in ("-", name):
            joined.append(name)
        else:
            joined.append(f"{name or split_header(spread)[0]} [{unit}]")
    return joined
