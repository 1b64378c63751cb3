"""A segment's life from a file: a table of reliabilities, or records of failures by age."""

from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np

from decide._errors import InputError, cause_and_remedy
from decide.tables import Table, counts_in, probabilities_in, years_in
from reliability import LifeTable, fit_hazard
from reliability._arrays import Floats
from reliability.lives import HazardFit

AGE_NAMES = ("age", "ages", "age years", "age in years", "age yr")


def life_table(table: Table, horizon: int) -> LifeTable:
    """From the columns ``age`` and ``reliability``."""
    age, reliability = table.require(_age_name(table), "reliability")
    ages, values = _ages(table, age), probabilities_in(table, reliability)
    for wrong, header, cause, remedy in (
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
    age, *headers = table.require(_age_name(table), "failures", "exposure")
    records = [_ages(table, age), *(counts_in(table, header) for header in headers)]
    for header, values in zip(headers, records[1:], strict=True):
        if (wrong := ~(values >= 0)).any():
            raise table.error(wrong, header, "It is blank or negative", "Write 0 for none.")
    with _faults_of(table):
        return fit_hazard(*records, wear_out_age=wear_out_age, quantile=quantile)


def _age_name(table: Table) -> str:
    return next(filter(table.find, AGE_NAMES), "age")


def _ages(table: Table, header: str) -> Floats:
    ages = years_in(table, header)
    if (wrong := ~((ages >= 0) & (ages < np.inf))).any():
        raise table.error(wrong, header, "It is blank, or no age", "Give years, from 0.")
    return ages


@contextmanager
def _faults_of(table: Table) -> Iterator[None]:
    try:
        yield
    except ValueError as error:
        cause, remedy = cause_and_remedy(error)
        raise InputError(table.file, "", cause, remedy) from None
