"""A first study for a listing."""

import textwrap
from collections.abc import Sequence
from pathlib import Path

import pandas as pd

from decide._errors import InputError
from decide._grades import GRADES, grade_of
from decide._toml import toml_value
from decide._units import parse_quantity
from decide.listing import Listing, read_listing
from decide.listing._guesses import draft_keys
from decide.study._pipe_schema import LISTING
from decide.study._variables import default_variables


def draft_study(listing: str | Path, sheet: str | None = None) -> str:
    """The text of a commented study, filled in from what the listing holds.

    What the listing does not say of the pipe is left as a comment to fill in, never guessed.
    """
    path = Path(listing)
    read = read_listing(path, sheet=sheet)
    aside = ", ".join(f"{reason} {count:,}" for reason, count in read.set_aside.items())
    found = (
        f"{len(read.features):,} corrosion features on {read.features['joint'].nunique():,} "
        f"joints. Set aside: {aside or 'nothing'}."
    )
    diameter, pressure = (
        LISTING if _varies(read, column) else commonest
        for column, commonest in (("diameter_mm", read.diameter), ("pressure_mpa", read.pressure))
    )
    return _draft(path, sheet, found, _pipe(diameter, pressure, read.wall, read.smys))


def draft_around(listing: Path, sheet: str | None, fault: InputError) -> str:
    """The same for a listing that cannot be read until the study says how."""
    pipe = _pipe(None, None, None, None)
    return _draft(listing, sheet, f"FIRST: {fault}", pipe, draft_keys(listing, sheet))


def _draft(path: Path, sheet: str | None, remark: str, pipe: str, keys: Sequence[str] = ()) -> str:
    # The study is likeliest to be saved in this folder. A path that leaves it would break first.
    path = path.resolve() if ".." in path.parts else path
    rate, depth = (toml_value(default_variables("")[name][0]) for name in ("depth_rate", "depth"))
    guesses = "".join(f"{line}\n" for line in ([""] if keys else []) + list(keys))
    printable = "".join(letter if letter.isprintable() else " " for letter in remark)
    return f"""\
format = 1
title = {toml_value(" ".join(filter(None, [path.stem, sheet])))}
# currency = "USD"

{textwrap.fill(printable, 100, initial_indent="# ", subsequent_indent="# ")}
[listing]
file = {toml_value(path.as_posix())}   # relative to this study file, unless absolute
{f"sheet = {toml_value(sheet)}" if sheet else '# sheet = "..."'}
# date = 2025-06-30   # of the inspection, which is year 0
repaired = "drop"   # "keep" also assesses features under a sleeve or wrap
cluster = "none"    # "6t" or "3t" merges features that interact
{guesses}
[pipe]
{pipe}

[model]
burst = "modified-b31g"   # or "b31g", "dnv", "shell-92", "pcorrc", "csa"
leak_depth = 0.8          # as a share of the wall
growth = "linear"
default_variables = true  # from the literature, for each variable that is not given below

# The growth rate drives the plan: give your line's. `decide check` lists all the variables.
[variables]
# depth_rate = {rate}
# depth = {depth}   # the tool's error

[reliability]
method = "is"       # importance sampling; or "form", "mc"
horizon = 5         # years to the next inspection
target_cov = 0.05   # standard error of each annual probability, relative to it
seed = 1

# The figures of Gong (2017), chapter 6, but for the burst limit. Replace them with your own.
[repair]
joint_cost = 125_000
mobilisation_cost = 200_000   # in each year with repairs
discount_rate = 0.05
budget = inf                  # for each year; or a list, such as [inf, 2e6, 2e6, 2e6, 2e6]
max_leak = 1e-2               # annual probability, for each joint
max_burst = 1e-3
"""


def _varies(listing: Listing, column: str) -> bool:
    tables = (listing.features, listing.other_anomalies)
    return column in listing.features and pd.concat(t[column] for t in tables).nunique() > 1


def _pipe(diameter: str | None, pressure: str | None, wall: str | None, smys: str | None) -> str:
    known = {"diameter": diameter, "pressure": pressure, "wall": wall}
    examples = {"diameter": "24 in", "pressure": "7 MPa", "wall": "8.7 mm", "grade": "X52"}
    if smys:
        strength = parse_quantity(smys).value
        exact = abs(GRADES[grade_of(strength)][0] / strength - 1) < 0.005
        known |= {"grade": grade_of(strength)} if exact else {"smys": smys}
    else:
        known["grade"] = None
    return "\n".join(
        f"{key} = {toml_value(value)}   # {'it varies' if value == LISTING else 'from the listing'}"
        if value
        else f"# {key} = {toml_value(examples[key])}   # FILL IN: the listing does not give it"
        for key, value in known.items()
    )
