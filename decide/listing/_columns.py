"""Which column of a table holds each meaning, and in what unit."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from decide._errors import InputError, suggest
from decide._units import find_unit
from decide.listing._meanings import MEANINGS, fit, header_words, unit_suits
from decide.tables import Table, header_key, same_unit, split_header, unit_name

ColumnMap = Mapping[str, str | Mapping[str, str]]

REQUIRED = ("distance", "depth", "length")
# No probability depends on these, so a doubt about one is a warning and the column is left unread.
WELD_DISTANCES = ("weld_distance", "downstream_weld_distance", "joint_length")
_INFORMATIVE = (*WELD_DISTANCES, "diameter", "pressure", "side", "clock_end")
_INFORMATIVE += ("grade", "latitude", "longitude", "elevation")
# Vendors spread these over several columns, which are read together.
_JOINED = ("kind", "description", "comment")
_USUAL_UNITS = {"distance": "m", "depth": "%", "smys": "MPa", "pressure": "MPa", "clock": "deg"}
_USUAL_UNITS |= {"depth_rate": "mm/yr"}
_UNIT_CHOICES = {"depth": "%, fraction, mm or in", "distance": "m, km or ft", "clock": "deg or h"}
_UNIT_CHOICES |= {"smys": "MPa or psi", "pressure": "MPa, bar or psi", "depth_rate": "mm/yr or mpy"}
_KEY = "[listing] columns"


@dataclass(frozen=True)
class Column:
    header: str
    unit: str
    stated: bool = False
    """Whether the study gives the unit, which then is not second-guessed."""

    @property
    def is_share(self) -> bool:
        return self.unit in ("%", "fraction")

    def __str__(self) -> str:
        return f"'{self.header}'" + (f" in {self.unit}" if self.unit else "")


Columns = dict[str, list[Column]]


def how_to_state(meaning: str, header: str, unit: str) -> str:
    return f'{_KEY} = {{ {meaning} = {{ name = "{header}", unit = "{unit}" }} }}'


def is_listing(table: Table, stated: ColumnMap) -> bool:
    def has(meaning: str) -> bool:
        if meaning in stated:
            return bool(_matches(table, _name_and_unit(table.file, meaning, stated[meaning])[0]))
        return any(fit(MEANINGS[meaning], header) for header in table.headers)

    return all(map(has, REQUIRED))


def find_columns(table: Table, stated: ColumnMap, warnings: list[str]) -> Columns:
    """The columns of each meaning found. Depth may have two: a share of wall, and a length."""
    columns: Columns = {}
    for meaning, entry in stated.items():
        if meaning not in MEANINGS:
            cause = f"'{meaning}' is not a meaning that a column can have"
            raise InputError(table.file, _KEY, cause, suggest(meaning, MEANINGS))
        if entry != "":
            columns[meaning] = [_stated_column(table, meaning, entry)]
    taken = {column.header for (column,) in columns.values()}
    for meaning in MEANINGS:
        if meaning in stated or (meaning == "grade" and "smys" in stated):
            continue
        try:
            found = _recognise(table, meaning, taken, warnings)
        except InputError as error:
            if meaning not in _INFORMATIVE:
                raise
            warnings.append(f"Not read: {error.place}. {error.cause}. {error.remedy}")
            continue
        if found:
            columns[meaning] = found
            taken |= {column.header for column in found}
    if missing := [meaning for meaning in REQUIRED if meaning not in columns]:
        raise missing_columns(table, *missing)
    return columns


def missing_columns(table: Table, *meanings: str) -> InputError:
    entries = ", ".join(f'{meaning} = "its header"' for meaning in meanings)
    headers = ", ".join(f"'{header[:40]}'" for header in table.headers[:60])
    return InputError(
        table.file,
        "header",
        f"No column was recognised as the {' or the '.join(meanings)}. The columns are {headers}",
        f"Name each with {_KEY} = {{ {entries} }}, beside any entries that are there. "
        "A column of joints, kinds or walls may need naming too.",
    )


def find_header(table: Table, name: str, key: str) -> str:
    """The one header that a study means by ``name``."""
    found = _matches(table, name)
    if not found:
        cause = f"There is no column '{name}'"
        raise InputError(table.file, key, cause, suggest(name, table.headers))
    if len(found) > 1:
        cause = f"'{name}' could be '{found[0]}' or '{found[1]}'"
        raise InputError(table.file, key, cause, "Give the whole header.")
    return found[0]


def _matches(table: Table, name: str) -> list[str]:
    if name in table.headers:
        return [name]
    if whole := [header for header in table.headers if header_key(header) == header_key(name)]:
        return whole
    bare, unit = split_header(name)
    alike = [
        header
        for header in table.headers
        if header_key(split_header(header)[0]) == header_key(bare)
    ]
    return (
        [header for header in alike if same_unit(split_header(header)[1], unit)]
        or alike
        or table.under_group(name)
    )


def _name_and_unit(file: str, meaning: str, entry: str | Mapping[str, str]) -> tuple[str, str]:
    if isinstance(entry, str):
        return entry, ""
    texts = isinstance(entry, Mapping) and all(isinstance(each, str) for each in entry.values())
    if not texts or "name" not in entry or set(entry) - {"name", "unit"}:
        cause = f"The entry for {meaning} is a header, or a 'name' and a 'unit', in quotes"
        raise InputError(file, _KEY, cause, f"Write {how_to_state(meaning, '...', '...')}.")
    return entry["name"], entry.get("unit", "")


def _stated_column(table: Table, meaning: str, entry: str | Mapping[str, str]) -> Column:
    name, unit = _name_and_unit(table.file, meaning, entry)
    header = find_header(table, name, f"{_KEY}.{meaning}")
    if meaning == "depth" and _says_remaining(header):
        cause = "This is the wall that is left, and not the depth that is lost"
        remedy = "Add a column of depths: the wall less this one."
        raise InputError(table.file, f"column '{header}'", cause, remedy)
    if unit or MEANINGS[meaning].unit == "text":
        return _checked(table, meaning, Column(header, unit_name(unit) or unit, stated=True))
    own, given = table.unit(header), split_header(name)[1]
    if own and given and not same_unit(own, given):
        raise InputError(
            table.file,
            f"{_KEY}.{meaning}",
            f"The study says '{name}' but the column '{header}' is in {own}",
            f"Correct the name, or overrule the file with {how_to_state(meaning, header, given)}.",
        )
    return _checked(table, meaning, Column(header, own or given, stated=bool(given and not own)))


def column_of(table: Table, meaning: str, header: str) -> Column:
    """A column in the unit that the file gives it, which must suit the meaning."""
    return _checked(table, meaning, Column(header, table.unit(header)))


def _checked(table: Table, meaning: str, column: Column) -> Column:
    rule, unit = MEANINGS[meaning], column.unit
    if rule.unit == "text" or (rule.unit == "clock" and unit in ("", "-")):
        return Column(column.header, "", column.stated)
    if rule.unit == "angle":
        return Column(column.header, "deg")
    if meaning == "depth" and (unit == "-" or (not unit and _says_fraction(column.header))):
        return Column(column.header, "fraction")
    if unit_suits(rule, unit):
        return column
    cause = f"'{unit}' is not a unit of {meaning}" if unit else f"The {meaning} has no unit"
    # No unit is filled in: pasted without a look, the wrong one would pass.
    example, choices = how_to_state(meaning, column.header, "..."), _UNIT_CHOICES.get(meaning)
    remedy = f"Add the unit to the header, or state it as in {example}: {choices or 'mm or in'}."
    raise InputError(table.file, f"column '{column.header}'", cause, remedy)


def _says_fraction(header: str) -> bool:
    return "fraction" in header_words(header)


def _says_remaining(header: str) -> bool:
    return any(
        word in ("remaining", "ligament") or word.startswith("rest")
        for word in header_words(header)
    )


def _recognise(table: Table, meaning: str, taken: set[str], warnings: list[str]) -> list[Column]:
    free = (header for header in table.headers if header not in taken)
    fits = {header: rank for header in free if (rank := fit(MEANINGS[meaning], header))}
    filled = [header for header in fits if not table.is_blank(header)]
    if not filled:
        # An empty column needs no unit, but a required one must still exist.
        unit = _USUAL_UNITS.get(meaning, "mm")
        empty = [Column(header, table.unit(header) or unit) for header in fits]
        return [_checked(table, meaning, empty[0])] if empty and meaning in REQUIRED else []
    if meaning == "kind":
        # Beside a column of types, a description is free text and has less say.
        filled = [each for each in filled if "description" not in header_words(each)] or filled
    if meaning in _JOINED:
        return [Column(header, "") for header in filled]
    if meaning == "depth":
        # Too much hangs on depth to prefer one header over another by its words.
        candidates = [_checked(table, meaning, Column(each, table.unit(each))) for each in filled]
        groups = [[each for each in candidates if each.is_share == is_share] for is_share in (1, 0)]
    else:
        best = [header for header in filled if fits[header] == min(map(fits.__getitem__, filled))]
        groups = [[_checked(table, meaning, Column(each, table.unit(each))) for each in best]]
    chosen = [_only_one(table, meaning, group) for group in groups if group]
    warnings += [
        f"'{column.header}' was taken as the {meaning}. If it is not, set {_KEY}.{meaning}."
        for column in chosen
        if fits[column.header][0]
    ]
    return chosen


def _only_one(table: Table, meaning: str, columns: list[Column]) -> Column:
    first, *others = columns
    for other in others:
        if not _agree(table, meaning, first, other):
            raise InputError(
                table.file,
                f"columns '{first.header}' and '{other.header}'",
                f"Either could be the {meaning}, and their values differ",
                f'Choose one, as in {_KEY} = {{ {meaning} = "{first.header}" }}.',
            )
    return first


def _agree(table: Table, meaning: str, first: Column, other: Column) -> bool:
    """Whether two columns say the same, as those in metres and in feet do."""
    if MEANINGS[meaning].unit == "clock":
        # Degrees beside a clock time are one position written twice.
        if (first.unit == "deg") != (other.unit == "deg"):
            return True
    elif MEANINGS[meaning].unit != "text":
        lenient = np.zeros(len(table.rows), dtype=bool)
        ours, theirs = [
            table.numbers(each.header, unit=each.unit, strict=lenient) * factor(each)
            for each in (first, other)
        ]
        if same_unit(first.unit, other.unit):
            return np.array_equal(ours, theirs, equal_nan=True)
        # Allow for rounding: a hundredth of the coarser unit, or 3 %.
        rounding = max(factor(first), factor(other)) / 100
        return np.allclose(ours, theirs, rtol=0.03, atol=rounding, equal_nan=True)
    return np.array_equal(table.texts(first.header), table.texts(other.header))


def factor(column: Column) -> float:
    """How many mm, MPa or walls one of the column's unit is."""
    unit = find_unit(column.unit)
    return unit.factor if unit else 1.0
