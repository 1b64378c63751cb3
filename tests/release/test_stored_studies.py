"""The studies of every released format run, and write all that they wrote."""

import json
import tomllib
from pathlib import Path

import pandas as pd
import pytest

import decide

HERE = Path(__file__).parent
WRITTEN = tomllib.loads((HERE / "columns.toml").read_text("utf-8"))


def names_in(file):
    """The columns of a table, the keys of run.json, or the sheets of a workbook."""
    if file.suffix == ".csv":
        return list(pd.read_csv(file, nrows=0))
    if file.suffix == ".json":
        return list(json.loads(file.read_text("utf-8")))
    return list(pd.read_excel(file, None, engine="calamine"))


@pytest.mark.parametrize("name", sorted(path.stem for path in HERE.glob("format-1/*.toml")))
def test_a_format_1_study_writes_its_files_and_columns(name, tmp_path):
    comparison = decide.load(HERE / f"format-1/{name}.toml").solve_scenarios()
    assert all(result.feasible for result in comparison.results)
    assert comparison.report(tmp_path / "out").stat().st_size
    for file, names in WRITTEN[name].items():
        assert set(names.split()) <= set(names_in(tmp_path / "out" / file)), file


def test_stored_probabilities_are_read_whole():
    stored = pd.read_csv(HERE / "format-1/risk.csv", dtype={"joint": str}).query("year > 0")
    read = decide.load(HERE / "format-1/given.toml").assess().probabilities.query("year > 0")
    columns = ["joint", "year", "annual_leak", "annual_burst"]
    pd.testing.assert_frame_equal(
        read[columns].reset_index(drop=True),
        stored[columns].reset_index(drop=True),
        check_dtype=False,
        rtol=1e-12,
        atol=0,
    )
