"""Each joint's costs, limits and circumstances: the line's, then its stretch's, then its own."""

import re
from typing import Any

import numpy as np
import pandas as pd

from decide._errors import InputError, suggest
from decide._units import find_unit
from decide._words import name_some
from decide.study._document import Key
from decide.study._fields import Fault, read_number, read_toughness
from decide.study._files import table_at
from decide.study._repair_schema import LocalTerms, RepairSection, SharedTerms
from decide.study._study import Study
from decide.tables import (
    NOT_APPLICABLE,
    Table,
    counts_in,
    money_in,
    probabilities_in,
    without_folder,
    years_in,
)

_YES, _NO = ("yes", "y", "true", "1", "x"), ("no", "n", "false", "0")
_LIMITS = ("max_leak", "max_burst")
_COSTS = ("cost", "leak_cost", "burst_cost")
#: The least and greatest value of each other numeric column. All but costs are whole.
_NUMBERS = dict.fromkeys(_COSTS, (0, 1e15)) | {
    "committed": (0, 199),
    "deadline": (0, 199),
    "location_class": (1, 4),
}
#: Costs so many times off the line's are more likely in thousands, or misread, than true.
_ODD_COST = 100
#: Each is a formula to compile.
_MOST_TOUGHNESSES = 100


def joint_terms(
    study: Study,
    section: RepairSection,
    joints: pd.DataFrame,
    others: pd.DataFrame,
    warnings: list[str],
    assumed: dict[str, str],
) -> pd.DataFrame:
    """The corroded ``joints`` and then those of the ``others`` anomalies, with every local term.

    Both have ``joint``, ``distance_m`` and ``end_m``. The answer also says whether a joint is
    ``corroded``, and whether its repair is ``ordered`` by a year given to it by name.
    """
    clean = others[~others["joint"].isin(joints["joint"])].groupby("joint", sort=False)
    extents = clean.agg({"distance_m": "min", "end_m": "max"}).reset_index().assign(corroded=False)
    joints = joints.assign(corroded=True)
    joints = pd.concat([joints, extents], ignore_index=True) if len(extents) else joints
    ordered = np.zeros(len(joints), bool)
    line = {name: getattr(section, name) for name in SharedTerms.model_fields}
    defaults = dict(LocalTerms()) | line | {"cost": section.joint_cost}
    terms = {name: np.full(len(joints), None, object) for name in defaults}

    def apply(positions: Any, values: dict[str, Any], by_name: bool = False) -> None:
        ordered[positions] |= by_name and bool({"committed", "deadline"} & set(values))
        for name, value in values.items():
            if name == "barred":  # barred years add up, where anything else is replaced
                for joint in positions:
                    terms[name][joint] = frozenset([*(terms[name][joint] or ()), *value])
            else:
                terms[name][positions] = value

    apply(np.arange(len(joints)), defaults)
    table = (
        table_at(study, ("repair", "joints"), section.joints, "joint") if section.joints else None
    )
    assumed |= {"Joints file": without_folder(table.file)} if table else {}
    rows = _match(table, joints, warnings) if table else np.zeros(0, int)
    if table and joints["distance_m"].isna().all() and (header := table.find("distance")):
        joints = _with_distances(table, header, rows, joints)
    for number, stretch in enumerate(section.stretch):
        key: Key = ("repair", "stretch", number)
        require_distances(study, key, joints[joints["corroded"]])
        if stretch.start.value >= stretch.end.value:
            raise study.error(key, "The stretch does not end after it starts", "Swap from and to.")
        start, end = stretch.start.value / 1000, stretch.end.value / 1000
        own, other = ((t["end_m"] >= start) & (t["distance_m"] < end) for t in (joints, others))
        inside = (own | joints["joint"].isin(others["joint"][other])).to_numpy()
        if not inside.any():
            warnings.append(f"No corroded joint lies in stretch {number + 1} of [repair].")
        apply(np.flatnonzero(inside), _given(stretch))
    if section.stretch and (lost := joints["distance_m"].isna()).any():
        names = name_some(joints["joint"][lost].to_numpy())
        warnings.append(f"No stretch of [repair] applies to joints without a distance: {names}.")
    columns = _read_columns(table, study.inputs.currency, warnings) if table else {}
    for name, values in columns.items():
        warnings += _odd_costs(name, values, defaults[name]) if name in _COSTS else []
        for row in np.flatnonzero((rows >= 0) & pd.notna(values)):
            apply([rows[row]], {name: values[row]}, by_name=True)
    for number, joint in enumerate(section.joint):
        (position,) = _positions(np.array([joint.name], object), joints)
        if position < 0:
            cause = f"There is no corroded joint '{joint.name}'"
            raise study.error(
                ("repair", "joint", number, "name"), cause, "Name it as the listing does."
            )
        apply([position], _given(joint), by_name=True)
    numbers = dict.fromkeys((*_LIMITS, *_NUMBERS, "seam_toughness"), float)
    joints = joints.assign(**terms, ordered=ordered).astype(numbers)
    if joints["seam_toughness"].nunique() > _MOST_TOUGHNESSES:
        cause = f"There are over {_MOST_TOUGHNESSES} different values"
        raise study.error(("repair", "seam_toughness"), cause, "Round them down to fewer.")
    return joints


def require_distances(study: Study, key: Key, joints: pd.DataFrame) -> None:
    """Raise unless every joint has its place along the line."""
    if joints["distance_m"].isna().any():
        remedy = "Give each defect its distance, or the joints file a column 'distance [m]'."
        raise study.error(key, "This needs the joints' distances", remedy)


def _given(terms: LocalTerms) -> dict[str, Any]:
    return {
        name: getattr(terms, name)
        for name in LocalTerms.model_fields
        if name in terms.model_fields_set
    }


def _positions(names: np.ndarray, joints: pd.DataFrame) -> np.ndarray:
    """Where each name is among the joints, or -1. A spreadsheet may have turned 010 into 10.0."""
    found = pd.Index(joints["joint"]).get_indexer(pd.Index(names))
    numbers = pd.to_numeric(joints["joint"], errors="coerce").dropna().drop_duplicates(keep=False)
    by_number = pd.Series(numbers.index, index=numbers.to_numpy(float))
    alike = by_number.reindex(np.asarray(pd.to_numeric(names, errors="coerce"), float))
    # No spreadsheet drops the 0 of 12.10 and then shows it, so that is not joint 12.1.
    alike[[bool(re.fullmatch(r"\d+\.\d*[1-9]0+", name)) for name in names]] = np.nan
    return np.where(found >= 0, found, alike.fillna(-1).to_numpy(int))


def _match(table: Table, joints: pd.DataFrame, warnings: list[str]) -> np.ndarray:
    (header,) = table.require("joint")
    names = table.names(header)
    if (blank := names == "").any():
        raise table.error(blank, header, "The row names no joint", "Name one, or delete the row.")
    rows = _positions(names, joints)
    if (twice := pd.Series(rows).duplicated().to_numpy() & (rows >= 0)).any():
        raise table.error(twice, header, "This joint came before", "Keep one row for each.")
    if len(joints) and len(rows) and (rows < 0).all():
        cause = "None of these joints is among the corroded ones"
        raise table.error(rows < 0, header, cause, f"Name them like '{joints['joint'].iloc[0]}'.")
    if (rows < 0).any():
        warnings.append(
            "Rows of the joints file that name no corroded joint are not used: "
            f"{name_some(names[rows < 0])}."
        )
    warnings += table.warnings
    return rows


def _with_distances(
    table: Table, header: str, rows: np.ndarray, joints: pd.DataFrame
) -> pd.DataFrame:
    unit = find_unit(table.unit(header))
    if unit is None or unit.dimension != "length":
        raise InputError(
            table.file,
            f"column '{header}'",
            "It has no unit of length",
            "Add one, like 'distance [m]'.",
        )
    distances = np.full(len(joints), np.nan)
    distances[rows[rows >= 0]] = (
        table.numbers(header, unit=table.unit(header))[rows >= 0] * unit.factor / 1000
    )
    return joints.assign(distance_m=distances, end_m=distances)


def _read_columns(table: Table, currency: str, warnings: list[str]) -> dict[str, np.ndarray]:
    """Each term that the table has a column for; a blank cell is None or NaN."""
    headers = {name: table.find(name) for name in LocalTerms.model_fields}
    headers["cost"] = table.find("cost", "joint_cost")
    used = {name: header for name, header in headers.items() if header}
    for header in table.headers:
        if header not in (*used.values(), table.find("joint"), table.find("distance")):
            remedy = suggest(header.lower(), LocalTerms.model_fields)
            if not used or remedy.startswith("Did you mean"):
                raise InputError(table.file, f"column '{header}'", "It is not known", remedy)
            warnings.append(f"The column '{header}' of the joints file is not used.")
    return {name: _read_column(table, name, header, currency) for name, header in used.items()}


def _read_column(table: Table, name: str, header: str, currency: str) -> np.ndarray:
    if name in _LIMITS:
        return probabilities_in(table, header, needed=False)
    if name in _NUMBERS:
        (least, most), whole = _NUMBERS[name], name not in _COSTS
        if whole:
            values = (counts_in if name == "location_class" else years_in)(table, header)
        else:
            values = money_in(table, header, currency)
        broken = whole & (values != np.round(values)) & ~np.isnan(values)
        if (wrong := (values < least) | (values > most) | broken).any():
            remedy = f"Give {'a whole number' if whole else 'a number'} from {least} to {most:g}."
            raise table.error(wrong, header, f"{values[wrong][0]:g} is out of range", remedy)
        return values
    texts, cells = table.texts(header), {}
    if name == "seam_toughness" and (unit := table.unit(header)):
        amounts = table.numbers(header, unit=unit)
        texts = np.array(["" if np.isnan(one) else f"{one} {unit}" for one in amounts], object)
    for text in set(texts) - {""}:
        if text.lower() in NOT_APPLICABLE and name != "rules":  # where "none" takes the rules away
            continue
        try:
            cells[text] = _read_cell(name, text)
        except Fault as fault:
            raise table.error(texts == text, header, fault.cause, fault.remedy) from None
    return np.array([cells.get(text) for text in texts], object)


def _odd_costs(name: str, costs: np.ndarray, usual: float | None) -> list[str]:
    if not usual or not (costs > 0).any():
        return []
    if 1 / _ODD_COST < (typical := np.median(costs[costs > 0])) / usual < _ODD_COST:
        return []
    return [
        f"The joints file has a typical {name} of {typical:,.6g}, against {usual:,.0f} in "
        "[repair]. Check that it is not in thousands, and its decimal mark."
    ]


def _read_cell(name: str, text: str) -> Any:
    if name == "rules":
        return text
    if name == "seam_toughness":
        return read_toughness(text)
    if name == "barred":
        if not re.fullmatch(r"\d+([ ;]+\d+)*", text):
            raise Fault(f"'{text}' is not a list of years", "Separate them by spaces, like 1 2.")
        return frozenset(int(read_number(int(year), 0, 199)) for year in re.findall(r"\d+", text))
    if text.lower() not in _YES + _NO:
        raise Fault(f"'{text}' is neither yes nor no", "Write yes or no.")
    return text.lower() in _YES
