"""A segment's life from a file: a table of reliabilities, or records of failures by age."""

import re
from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np

from decide._errors import InputError
from decide.study._given_probabilities import required_header
from decide.tables import Table
from reliability import LifeTable, fit_hazard
from reliability._arrays import Floats
from reliability.lives import HazardFit

_YEARS = ("", "a", "y", "yr", "yrs", "year", "years")


def life_table(table: Table, horizon: int) -> LifeTable:
    """From the columns ``age`` and ``reliability``."""
    columns = ("age", "reliability")
    (age, ages), reliability = _ages(table, columns), required_header(table, columns[1], columns)
    values = table.numbers(reliability) / (100 if table.unit(reliability) == "%" else 1)
    for wrong, header, cause, remedy in (
        (~((values >= 0) & (values <= 1)), reliability, "This is no probability", "Give 0 to 1."),
        (np.diff(ages, prepend=-1) <= 0, age, "It is out of order", "Give rising ages from 0."),
        (np.diff(values, prepend=1) > 0, reliability, "It rises", "Reliability can only fall."),
    ):
        if wrong.any():
            raise table.error(wrong, header, cause, remedy)
    with _faults_of(table):
        life = LifeTable(ages, values)
        life.survival(horizon)
    return life


def recorded_hazard(table: Table, wear_out_age: float, quantile: float) -> HazardFit:
    """From the columns ``age``, ``failures`` and ``exposure``."""
    columns = ("age", "failures", "exposure")
    records = [_ages(table, columns)[1]]
    for name in columns[1:]:
        records.append(table.numbers(header := required_header(table, name, columns)))
        if re.search(r"\d0|thousand|million", table.unit(header).lower()):
            cause = f"The unit '{table.unit(header)}' has a multiplier"
            raise InputError(table.file, f"column '{header}'", cause, "Multiply it out.")
        if (wrong := ~(records[-1] >= 0)).any():
            raise table.error(wrong, header, "It is blank or negative", "Write 0 for none.")
    with _faults_of(table):
        return fit_hazard(*records, wear_out_age=wear_out_age, quantile=quantile)


def _ages(table: Table, columns: tuple[str, ...]) -> tuple[str, Floats]:
    header = table.find("ages") or required_header(table, "age", columns)
    if table.unit(header).lower() not in _YEARS:
        cause = f"The unit is '{table.unit(header)}'"
        raise InputError(table.file, f"column '{header}'", cause, "Give ages in years.")
    ages = table.numbers(header)
    if (wrong := np.isnan(ages)).any():
        raise table.error(wrong, header, "The cell is blank", "Give an age in years.")
    return header, ages


@contextmanager
def _faults_of(table: Table) -> Iterator[None]:
    try:
        yield
    except ValueError as error:
        cause, _, remedy = str(error).partition(". ")
        raise InputError(table.file, "", cause, remedy) from None
