"""A first study for a listing."""

from pathlib import Path

from decide._toml import toml_value
from decide._units import parse_quantity
from decide.listing import Listing, read_listing
from decide.study._grades import GRADES, grade_of
from decide.study._variables import default_variables


def draft_study(listing: str | Path, sheet: str | None = None) -> str:
    """The text of a commented study, filled in from what the listing holds.

    What the listing does not say of the pipe is left as a comment to fill in, never guessed.
    """
    path = Path(listing)
    read = read_listing(path, sheet=sheet)
    # The study is likeliest to be saved in this folder. A path that leaves it would break first.
    path = path.resolve() if ".." in path.parts else path
    variables = "\n".join(
        f"# {name} = {toml_value(table)}"
        for name, (table, _) in default_variables("modified-b31g").items()
    )
    aside = ", ".join(f"{reason} {count:,}" for reason, count in read.set_aside.items())
    return f"""\
format = 1
title = {toml_value(" ".join(filter(None, [path.stem, sheet])))}
# currency = "USD"

# {len(read.features):,} corrosion features on {read.features["joint"].nunique():,} joints.
# Set aside: {aside or "nothing"}.
[listing]
file = {toml_value(path.as_posix())}   # relative to this study file, unless absolute
{f"sheet = {toml_value(sheet)}" if sheet else '# sheet = "..."'}
# date = 2025-06-30   # of the inspection, which is year 0
repaired = "drop"   # "keep" also assesses features under a sleeve or wrap
cluster = "none"    # "6t" or "3t" merges features that interact

[pipe]
{_pipe(read)}

[model]
burst = "modified-b31g"   # or "b31g", "dnv", "shell-92", "pcorrc", "csa"
leak_depth = 0.8          # as a share of the wall
growth = "linear"

# These defaults from the literature apply while there is no [variables] table. The growth rate
# drives the plan: to set it, uncomment the whole table. What the table leaves out has no scatter.
# [variables]
{variables}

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


def _pipe(listing: Listing) -> str:
    known = {"diameter": listing.diameter, "pressure": listing.pressure, "wall": listing.wall}
    examples = {"diameter": "24 in", "pressure": "7 MPa", "wall": "8.7 mm", "grade": "X52"}
    if listing.smys:
        smys = parse_quantity(listing.smys).value
        exact = abs(GRADES[grade_of(smys)][0] / smys - 1) < 0.005
        known |= {"grade": grade_of(smys)} if exact else {"smys": listing.smys}
    else:
        known["grade"] = None
    return "\n".join(
        f"{key} = {toml_value(value)}   # from the listing"
        if value
        else f"# {key} = {toml_value(examples[key])}   # FILL IN: the listing does not give it"
        for key, value in known.items()
    )
