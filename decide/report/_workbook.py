"""plan.xlsx: one plan's digs, for the field."""

import datetime
import io
import math
from typing import Any

import pandas as pd
import xlsxwriter

from decide._units import Units
from decide._words import counted, money, one_in
from decide.plots._words import date_of
from decide.report._sheet import Column, add_sheet, write_cell, write_list, write_table
from decide.report._wording import DISCLAIMER, SCREENING, cautions, clock
from decide.results import Result
from decide.results._repairs import Repairs
from decide.study import Study

#: A fixed date, so that the same plan gives the same bytes.
_CREATED = datetime.datetime(2000, 1, 1)


def build_workbook(result: Result, repairs: Repairs, plan: int) -> bytes:
    """The digs, every feature on the joints dug, and a summary."""
    study, digs = result.study, repairs.digs(plan)
    digs["dig"] = range(1, len(digs) + 1)
    stream = io.BytesIO()
    with xlsxwriter.Workbook(stream, {"in_memory": True}) as workbook:
        workbook.set_properties({"created": _CREATED})

        def sheet(name: str) -> Any:
            return add_sheet(workbook, name, f"Plan {plan}: {study.title}", DISCLAIMER)

        write_list(workbook, sheet("Digs"), _dig_columns(study, digs))
        if len(result.assessment.anomalies):
            write_list(workbook, sheet("Features"), _feature_columns(result, digs))
        _write_summary(workbook, sheet("Summary"), result, repairs, plan)
    return stream.getvalue()


def _dig_columns(study: Study, digs: pd.DataFrame) -> list[Column]:
    return [
        Column("Dig", digs["dig"].tolist(), 6, "0"),
        *_year_columns(study, digs["year"].tolist()),
        Column("Joint", digs["joint"].astype(str).tolist(), 12),
        Column("Immediate", _yes(digs["immediate"]), 13),
        *_measurements(digs, study.units),
        Column("Features on the joint", [number or None for number in digs["features"]], 10, "0"),
        Column("Yearly leak chance if not dug", digs["leak"].tolist(), 12, "0.0E+00"),
        Column("Yearly burst chance if not dug", digs["burst"].tolist(), 12, "0.0E+00"),
        *_ratios(digs),
        Column("Reason", digs["reason"].tolist(), 50),
        Column("Note", cautions(digs), 22),
        *_place(digs, study.units),
    ]


def _feature_columns(result: Result, digs: pd.DataFrame) -> list[Column]:
    units = result.study.units
    dug = digs[["joint", "dig", "year"]].assign(governing_row=digs["row"])
    features = result.assessment.anomalies.merge(dug, on="joint")
    features = features.sort_values(["dig", "distance_m", "row"])
    burst = (features["burst_mpa"] * units.per_mpa).tolist()
    return [
        Column("Dig", features["dig"].tolist(), 6, "0"),
        Column("Year", features["year"].tolist(), 7, "0"),
        Column("Joint", features["joint"].astype(str).tolist(), 12),
        Column("Governs the dig", _yes(features["row"] == features["governing_row"]), 11),
        Column("Immediate", _yes(features["immediate"]), 13),
        *_measurements(features, units),
        Column(f"Nominal burst pressure [{units.pressure}]", burst, 14, "#,##0.0"),
        *_ratios(features),
        Column("Row in the listing", features["row"].tolist(), 10, "0"),
        Column("Note", cautions(features), 36),
        *_place(features, units),
    ]


def _year_columns(study: Study, years: list[int]) -> list[Column]:
    dates = {year: date_of(study, year) if year else "at once" for year in set(years)}
    columns = [Column("Year", years, 7, "0")]
    if date_of(study, 0):
        columns.append(Column("Dig by", [dates[year] for year in years], 12, "d mmm yyyy"))
    return columns


def _measurements(features: pd.DataFrame, units: Units) -> list[Column]:
    """Where each feature lies and how large it is; nothing where probabilities were given."""
    if "clock_deg" not in features:
        return []

    def along(header: str, name: str) -> Column:
        values = (features[name] * units.per_metre).round(6).tolist()
        return Column(f"{header} [{units.distance}]", values, 12, "#,##0.00")

    def size(header: str, name: str, decimals: int) -> Column:
        decimals += 1 if units.size == "in" else 0
        values = (features[name] * units.per_mm).round(6).tolist()
        return Column(f"{header} [{units.size}]", values, 8, "0." + "0" * decimals)

    return [
        along("Distance", "distance_m"),
        along("From upstream weld", "weld_distance_m"),
        Column("Clock [h:mm]", [clock(degrees) for degrees in features["clock_deg"]], 9),
        Column("Side", features["side"].tolist(), 11),
        Column("Depth [% of wall]", features["depth_pct"].tolist(), 8, "0"),
        size("Length", "length_mm", 1),
        size("Width", "width_mm", 1),
        size("Wall", "wall_mm", 2),
    ]


def _place(features: pd.DataFrame, units: Units) -> list[Column]:
    """The pipe's pressure and diameter, and where on the map it lies if the listing says."""
    columns = {
        "pressure_mpa": (f"Pressure [{units.pressure}]", units.per_mpa, "#,##0.00"),
        "diameter_mm": (f"Diameter [{units.size}]", units.per_mm, "#,##0.0"),
        "latitude": ("Latitude [deg]", 1, "0.000000"),
        "longitude": ("Longitude [deg]", 1, "0.000000"),
        "elevation_m": (f"Elevation [{units.distance}]", units.per_metre, "#,##0.0"),
    }
    return [
        Column(header, (features[name] * factor).round(9).tolist(), 12, form)
        for name, (header, factor, form) in columns.items()
        if name in features
    ]


def _ratios(features: pd.DataFrame) -> list[Column]:
    headers = {
        "erf": "ERF",
        "fpr": "Failure-pressure ratio",
        "rule_fpr": "Ratio by the rule's method",
    }
    return [
        Column(header, features[name].tolist(), 9, "0.00")
        for name, header in headers.items()
        if name in features
    ]


def _yes(flags: pd.Series) -> list[str]:
    return ["yes" if flag else "" for flag in flags]


def _write_summary(workbook: Any, sheet: Any, result: Result, repairs: Repairs, plan: int) -> None:
    study = result.study
    row, spend, currency = repairs.front.iloc[plan - 1], repairs.spend(plan), study.units.currency
    standing = (
        f"recommended as {repairs.rule_in_words}"
        if plan == repairs.recommended
        else f"not the recommended one, which is plan {repairs.recommended}"
    )
    lines = [
        study.title,
        f"Plan {plan} of {len(repairs.front)}: {standing}.",
        f"{counted(row['digs'], 'dig')}, at a present cost of {money(row['cost'], currency)}.",
        f"Yearly chance left at the worst joint: leak {one_in(row['max_leak'])}, "
        f"burst {one_in(row['max_burst'])}.",
        "Year 0 is the inspection. A dig in year 3 is to be done within three years of it.",
    ]
    if "repair" in result.robustness:
        lines.append("Some inputs are imprecise. Costs and chances are those of the worst case.")
    if len(result.assessment.anomalies):
        lines += [
            "Each dig repairs the whole joint. Digs shows the feature that governs; Features, all.",
            "Distances are to a feature's upstream edge. On the clock, 12:00 is the top.",
            "ERF and the failure-pressure ratio are for the reported size, at the inspection.",
            SCREENING,
        ]
    lines += ["A dig's chances are those of its joint's worst year.", DISCLAIMER]
    title = workbook.add_format({"bold": True, "font_size": 14})
    for number, line in enumerate(lines):
        write_cell(sheet, number, 0, line, workbook.add_format() if number else title)
    unit = f" [{currency}]" if currency else ""
    basis = "present value" if repairs.model.budget_basis == "present" else "money spent"
    budgets = ["no limit" if math.isinf(amount) else amount for amount in spend["budget"]]
    columns = [
        *_year_columns(study, spend["year"].tolist()),
        Column("Digs", spend["digs"].tolist(), 8, "#,##0"),
        Column(f"Money spent{unit}", spend["spent"].tolist(), 16, "#,##0"),
        Column(f"Present cost{unit}", spend["present"].tolist(), 16, "#,##0"),
        Column(f"Budget, as {basis}{unit}", budgets, 16, "#,##0"),
    ]
    write_table(workbook, sheet, columns, top=len(lines) + 1)
    bottom = len(lines) + 2 + len(spend)
    total = workbook.add_format({"bold": True, "num_format": "#,##0", "align": "right"})
    write_cell(sheet, bottom, 0, "Total", total)
    for place, column in enumerate(columns[-4:-1], len(columns) - 4):
        write_cell(sheet, bottom, place, sum(column.values), total)
