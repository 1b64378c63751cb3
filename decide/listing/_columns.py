"""Which column of a table holds each meaning, and in what unit."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from decide._errors import InputError, suggest
from decide.listing._meanings import (
    MEANINGS,
    column_unit,
    fit,
    header_words,
    is_known_unit,
    readings,
    unit_suits,
)
from decide.tables import Table, header_key, same_unit, split_header, unit_name

ColumnMap = Mapping[str, str | Mapping[str, str]]

REQUIRED = ("distance", "depth", "length")
# No probability depends on these, so a doubt about one is a warning and the column is left unread.
WELD_DISTANCES = ("weld_distance", "downstream_weld_distance", "joint_length")
_INFORMATIVE = {*WELD_DISTANCES, "weld_odometer", "diameter", "pressure", "side", "clock_end"}
_INFORMATIVE |= {"grade", "latitude", "longitude", "elevation", "cluster"}
# A table may have several of these, and each is checked. See _runs.py.
_CHECKED = ("run", "line")
# Vendors spread these over several columns, which are read together.
_JOINED = ("kind", "description", "comment")
_USUAL_UNITS = {"distance": "m", "depth": "%", "smys": "MPa", "pressure": "MPa", "clock": "deg"}
_USUAL_UNITS |= {"depth_rate": "mm/yr"}
_UNIT_CHOICES = {"depth": "%, fraction, mm or in", "distance": "m, km or ft", "clock": "deg or h"}
_UNIT_CHOICES |= {"smys": "MPa or psi", "pressure": "MPa, bar or psi", "depth_rate": "mm/yr or mpy"}
_UNIT_CHOICES |= {"remaining_wall": "mm, in or %", "elevation": "m or ft"}
_MISSING = "No column was recognised as the"
_KEY = "[listing] columns"


@dataclass(frozen=True)
class Column:
    header: str
    unit: str
    stated: bool = False
    """Whether the study gives the unit, which then is not second-guessed."""
    remaining: bool = False
    """Whether a depth is given as the wall that is left."""
    tentative: bool = False
    """Whether it was recognised by translation beside a map, so that a fault is only a warning."""

    @property
    def is_share(self) -> bool:
        return self.unit in ("%", "fraction")

    def __str__(self) -> str:
        left = ", as the wall that remains" if self.remaining else ""
        return f"'{self.header}'" + (f" in {self.unit}" if self.unit else "") + left


Columns = dict[str, list[Column]]


def how_to_state(meaning: str, header: str, unit: str) -> str:
    return f'{_KEY} = {{ {meaning} = {{ name = "{header}", unit = "{unit}" }} }}'


def is_listing(table: Table, stated: ColumnMap) -> bool:
    def has(meaning: str) -> bool:
        if meaning in stated:
            return bool(_matches(table, _name_and_unit(table.file, meaning, stated[meaning])[0]))
        return any(fit(MEANINGS[meaning], header) for header in table.headers)

    return has("distance") and has("length") and (has("depth") or has("remaining_wall"))


def find_columns(
    table: Table, stated: ColumnMap, warnings: list[str]
) -> tuple[Columns, dict[str, InputError]]:
    """The columns of each meaning found, and the fault of each meaning that is in doubt.

    Depth may have two columns: a share of wall, and a length.
    """
    columns: Columns = {}
    faults: dict[str, InputError] = {}
    for meaning, entry in stated.items():
        if meaning not in MEANINGS:
            cause = f"'{meaning}' is not a meaning that a column can have"
            raise InputError(table.file, _KEY, cause, suggest(meaning, MEANINGS))
        if entry != "":
            columns[meaning] = [_stated_column(table, meaning, entry)]
    if "depth" in columns and "remaining_wall" in columns:
        cause = "Both a depth and a remaining wall are named"
        raise InputError(table.file, _KEY, cause, "Name only the one to use.")
    for meaning in MEANINGS:
        if meaning in stated or meaning in _CHECKED or _is_settled(table, meaning, stated, columns):
            continue
        free = unread_headers(table, columns)
        try:
            found = _recognise(table, meaning, free, warnings)
        except InputError as error:
            if meaning in _INFORMATIVE or _is_tentative(meaning, free, stated):
                warnings.append(not_read(error))
            elif meaning != "remaining_wall" or "depth" not in faults:
                faults[meaning] = error
            continue
        if found:
            tentative = _is_tentative(meaning, [column.header for column in found], stated)
            columns[meaning] = [replace(column, tentative=tentative) for column in found]
    if left := [] if "depth" in faults else columns.pop("remaining_wall", []):
        columns["depth"] = [replace(column, remaining=True) for column in left]
    if "latitude" not in columns and "longitude" not in stated:
        columns.pop("longitude", None)
    settled = {*columns, *faults, "depth" if "remaining_wall" in faults else ""}
    faults |= {each: missing_columns(table, each) for each in REQUIRED if each not in settled}
    return columns, faults


def _is_settled(table: Table, meaning: str, stated: ColumnMap, columns: Columns) -> bool:
    """Whether another meaning does this one's job."""
    if meaning == "remaining_wall":
        return any(not table.is_blank(column.header) for column in columns.get("depth", []))
    return (meaning == "grade" and "smys" in stated) or (
        meaning == "depth" and "remaining_wall" in columns
    )


def _is_tentative(meaning: str, headers: list[str], stated: ColumnMap) -> bool:
    """A map for another language may have left a column out for good reason."""
    if not stated or meaning not in ("width", "clock", "wall", "smys"):
        return False
    return all(found.translated for each in headers if (found := fit(MEANINGS[meaning], each)))


def not_read(error: InputError) -> str:
    return f"Not read: {error.place}. {error.cause}. {error.remedy}"


def likely_columns(table: Table, columns: Columns, meaning: str) -> list[Column]:
    """Where a column is in doubt, reading goes on with those that fit, to find every fault."""
    fitting = (Column(header, "") for header in table.headers if fit(MEANINGS[meaning], header))
    return columns.get(meaning) or list(fitting)


def unread_headers(table: Table, columns: Columns) -> list[str]:
    taken = {column.header for each in columns.values() for column in each}
    return [header for header in table.headers if header not in taken]


def missing_columns(table: Table, *meanings: str) -> InputError:
    entries = ", ".join(f'{meaning} = "its header"' for meaning in meanings)
    headers = ", ".join(f"'{header[:40]}'" for header in table.headers[:60])
    remedy = f"Name each with {_KEY} = {{ {entries} }}, beside any entries that are there."
    if "depth" in meanings:
        remedy += " A column of the wall that is left can be named as remaining_wall instead."
    if "joint" in meanings:
        remedy += (
            " If there are no joint numbers, mark the weld rows with [listing] welds, name a "
            'column as weld_distance, or set [listing] joint_length = "12 m".'
        )
    return InputError(
        table.file,
        "header",
        f"{_MISSING} {' or the '.join(meanings)}. The columns are {headers}",
        remedy,
    )


def all_at_once(table: Table, faults: Mapping[str, InputError]) -> InputError:
    """One error that tells of every fault."""
    missing = [meaning for meaning, fault in faults.items() if fault.cause.startswith(_MISSING)]
    errors = [missing_columns(table, *missing)] if missing else []
    errors += [fault for meaning, fault in faults.items() if meaning not in missing]
    if len(errors) == 1:
        return errors[0]
    causes = (f"({n}) {each.place}: {each.cause.rstrip('.')}." for n, each in enumerate(errors, 1))
    remedies = (f"({n}) {each.remedy}" for n, each in enumerate(errors, 1))
    cause = f"{len(errors)} things must be settled. {' '.join(causes)}"
    return InputError(table.file, "", cause, f"To settle them: {' '.join(remedies)}")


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
    if meaning == "depth" and "remaining" in header_words(header):
        cause = "This is the wall that is left, and not the depth that is lost"
        remedy = f'Name it as such: {_KEY} = {{ remaining_wall = "{header}" }}.'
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
    if rule.unit == "depth" and (unit == "-" or (not unit and _says_fraction(column.header))):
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


def _recognise(table: Table, meaning: str, free: list[str], warnings: list[str]) -> list[Column]:
    fits = {header: rank for header in free if (rank := fit(MEANINGS[meaning], header))}
    if any(is_known_unit(split_header(header)[1]) for header in fits):
        # Beside a length in mm, "Long" is the longitude.
        unsure = [h for h in fits if readings(h)[1:] and not is_known_unit(split_header(h)[1])]
        fits = {header: rank for header, rank in fits.items() if header not in unsure}
    filled = [header for header in fits if not table.is_blank(header)]
    if not filled:
        # An empty column needs no unit, but a required one must still exist.
        unit = _USUAL_UNITS.get(meaning, "mm")
        empty = [Column(header, table.unit(header) or unit) for header in fits]
        needed = meaning in REQUIRED and not (meaning == "distance" and len(table.rows))
        return [_checked(table, meaning, empty[0])] if empty and needed else []
    if meaning == "kind":
        # Beside a column of types, a description is free text and has less say.
        filled = [each for each in filled if "description" not in header_words(each)] or filled
    if meaning in _JOINED:
        return [Column(header, "") for header in filled]
    if meaning == "depth":
        # Too much hangs on depth to prefer one header over another by its words.
        filled = [each for each in filled if not fits[each].translated] or filled
        candidates = [_checked(table, meaning, Column(each, table.unit(each))) for each in filled]
        groups = [[each for each in candidates if each.is_share == is_share] for is_share in (1, 0)]
    else:
        best = [header for header in filled if fits[header] == min(map(fits.__getitem__, filled))]
        groups = [[_checked(table, meaning, Column(each, table.unit(each))) for each in best]]
    chosen = [_only_one(table, meaning, group) for group in groups if group]
    warnings += [
        f"'{column.header}' was taken as the {meaning}. If it is not, set {_KEY}.{meaning}."
        for column in chosen
        if fits[column.header].doubtful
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
    unit = column_unit(column.unit)
    return unit.factor if unit else 1.0
