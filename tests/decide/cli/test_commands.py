import errno
import json
import subprocess
import sys
from pathlib import Path

import pandas as pd
import pytest

import decide

FILES = {"features.csv", "probabilities.csv", "run.json"}
PLAN_FILES = {"front.csv", "schedule.csv", "plan.xlsx", "report.html"}


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


def test_run_writes_the_files_and_columns_of_the_design(write_study, command, tmp_path):
    outcome = command("run", write_study(), "--out", tmp_path / "out")
    assert outcome.status == 0
    assert "5 corrosion features on 4 joints" in outcome.out
    assert set(contents(tmp_path / "out")) >= FILES | PLAN_FILES
    curves = ["leak", "burst", "annual_leak", "annual_burst"]
    for name, columns in {
        "features": ["joint", "distance_m", "depth_pct", "length_mm", "wall_mm", "burst_mpa"],
        "probabilities": [
            "joint",
            "year",
            *curves,
            *(f"{c}_se" for c in curves),
            "method",
            "status",
        ],
        "front": ["plan", "cost", "max_leak", "max_burst", "gap"],
        "schedule": ["plan", "joint", "year", "reason"],
    }.items():
        table = pd.read_csv(tmp_path / "out" / f"{name}.csv")
        assert set(table["scenario"]) == {"base"}
        assert table[columns].notna().all().all()
    record = json.loads((tmp_path / "out" / "run.json").read_text())
    assert (record["format"], record["seed"]) == (1, 1)
    assert set(record["inputs"]) == {"study.toml", "listing.csv"}


def test_an_immediate_joint_is_dug_at_once_in_every_plan(write_study):
    result = decide.load(write_study(replacing={"max_leak = 1e-2\nmax_burst = 1e-3": ""})).solve()
    digs = result.schedule[result.schedule["joint"] == "40"]
    assert len(digs) == len(result.front) > 1
    assert (digs["year"] == 0).all()
    assert digs["reason"].str.match(r"immediate: may leak at once.*at 41\.0 m, 79 % deep").all()


@pytest.mark.long
def test_the_bytes_are_the_same_for_any_workers_and_cache(write_study, command, tmp_path):
    study, cache = write_study(), ("--cache", tmp_path / "kept")
    for name, options in {"a": ("--no-cache", "--jobs", 1), "b": cache, "c": cache}.items():
        assert command("run", study, "--out", tmp_path / name, *options).status == 0
    assert contents(tmp_path / "a") == contents(tmp_path / "b") == contents(tmp_path / "c")


def test_a_changed_budget_recomputes_no_probability(write_study):
    study = decide.load(write_study())
    assert study.solve().assessment.evaluation.computed == 4
    assert study.vary("Cut", repair={"budget": 5e5}).solve().assessment.evaluation.computed == 0


@pytest.mark.long
def test_no_feasible_plan_exits_3_with_year_and_amount(write_study, command, tmp_path):
    command("run", write_study(), "--out", tmp_path / "out")
    study = write_study("budget = [50_000, 1e6, 1e6, 1e6, 1e6]")
    outcome = command("run", study, "--out", tmp_path / "out")
    assert outcome.status == 3
    assert "year 0 is short by 70,000." in outcome.error
    assert not {"front.csv", "schedule.csv", "plan.xlsx"} & set(contents(tmp_path / "out"))


def test_assess_leaves_no_plan_of_an_earlier_run(write_study, command, tmp_path):
    command("run", write_study(), "--out", tmp_path / "out")
    (tmp_path / "out" / "notes.txt").write_text("mine")
    assert command("assess", write_study(), "--out", tmp_path / "out").status == 0
    assert set(contents(tmp_path / "out")) == FILES | {"notes.txt"}


def test_an_interrupted_write_leaves_the_earlier_results(write_study, tmp_path, monkeypatch):
    study = decide.load(write_study())
    study.solve().report(tmp_path / "out")
    before, replace = contents(tmp_path / "out"), Path.replace

    def interrupt_once(path, target):
        if path.name == "schedule.csv" and path.parent.name.startswith(".draft"):
            raise KeyboardInterrupt
        return replace(path, target)

    monkeypatch.setattr(Path, "replace", interrupt_once)
    with pytest.raises(KeyboardInterrupt):
        study.vary("Dearer", repair={"joint_cost": 2e5}).solve().report(tmp_path / "out")
    assert contents(tmp_path / "out") == before


@pytest.mark.long
@pytest.mark.parametrize("full_at", ["probabilities.csv", "run.json", "plan.xlsx"])
def test_a_full_disk_leaves_the_earlier_results(
    write_study, command, tmp_path, monkeypatch, full_at
):
    command("run", write_study(), "--out", tmp_path / "out")
    before, open_file = contents(tmp_path / "out"), Path.open

    def open_until_full(path, mode="r", *arguments, **options):
        if path.name == full_at and "w" in mode:
            raise OSError(errno.ENOSPC, "No space left on device")
        return open_file(path, mode, *arguments, **options)

    monkeypatch.setattr(Path, "open", open_until_full)
    outcome = command("run", write_study("budget = 1e6"), "--out", tmp_path / "out")
    assert (outcome.status, "No space left" in outcome.error) == (2, True)
    assert contents(tmp_path / "out") == before


def test_only_an_earlier_runs_files_are_removed(write_study, tmp_path):
    study, out = decide.load(write_study()), tmp_path / "out"
    decide.compare([study.solve()]).save(out)
    (out / "actions.csv").write_text("My own list")
    with pytest.warns(UserWarning, match=r"not from this run: actions\.csv\."):
        decide.compare([study.assess()]).save(out)
    assert set(contents(out)) == {"actions.csv", "features.csv", "probabilities.csv", "run.json"}
    assert (out / "actions.csv").read_text() == "My own list"


def test_results_never_overwrite_a_scenarios_input(write_study, command, tmp_path):
    (tmp_path / "features.csv").write_text(kept := (tmp_path / "listing.csv").read_text())
    study = write_study('[[scenario]]\nname = "Other"\nlisting.file = "features.csv"')
    assert "would overwrite this input" in command("run", study, "--out", tmp_path).error
    assert (tmp_path / "features.csv").read_text() == kept


def test_no_text_in_any_table_is_a_formula(write_study, command, tmp_path):
    rules = 'format = 1\nname = "=RULE()"\nas_of = "2020"\n[[clause]]\nname = "x"\ndepth_over = 0.3'
    (tmp_path / "rules.toml").write_text(rules)
    what_ifs = '[[scenario]]\nname = "@A1\\r=2"\n[[sweep]]\nkey = "title"\nvalues = ["+A1", "-A1"]'
    study = write_study(f'rules = "rules.toml"\n{what_ifs}')
    assert command("run", study, "--out", tmp_path / "out").status == 0
    cells = set()
    for file in (tmp_path / "out").glob("*.csv"):
        cells |= set(pd.read_csv(file, dtype=str, keep_default_na=False).to_numpy().ravel())
    assert {"'@A1\n=2", "'+A1", "'-A1"} <= cells and any("=RULE()" in cell for cell in cells)
    assert not [cell for cell in cells if cell.startswith(("=", "@", "+", "-A"))]


def test_a_joint_name_is_never_a_formula(write_study, command, tmp_path):
    study = write_study()
    (tmp_path / "listing.csv").write_text(
        "joint,distance [m],depth [%],length [mm]\n=1+1,1,30,10\n-20,13,30,10\n"
    )
    command("assess", study, "--out", tmp_path / "out")
    assert pd.read_csv(tmp_path / "out" / "features.csv")["joint"].tolist() == ["'=1+1", "-20"]


def test_a_listing_without_corrosion_has_nothing_to_repair(write_study, command, tmp_path):
    study = write_study()
    (tmp_path / "listing.csv").write_text(
        "joint,distance [m],event,depth [%],length [mm]\n1,0,girth weld,,\n2,12,girth weld,,\n"
    )
    outcome = command("run", study, "--out", tmp_path / "out")
    assert (outcome.status, "nothing to repair" in outcome.out) == (0, True)


def test_init_asks_for_what_the_listing_does_not_hold(write_study, command, tmp_path):
    write_study()
    draft = tmp_path / "draft.toml"
    draft.write_text(command("init", tmp_path / "listing.csv").out)
    assert "[pipe] diameter" in command("check", draft).error
    lines = draft.read_text().splitlines()
    draft.write_text("\n".join(line[2:] if "FILL IN" in line else line for line in lines))
    assert "5 corrosion features" in command("check", draft).out


def test_init_gives_a_study_in_which_to_name_unknown_columns(command, tmp_path):
    (tmp_path / "lauf.csv").write_text("Rør;Vei [m];Dybde [%];Lengde [mm]\n1;2,5;30;40", "utf-8")
    outcome = command("init", tmp_path / "lauf.csv")
    assert (outcome.status, "[listing] columns" in outcome.error) == (2, True)
    columns = '{ joint = "Rør", distance = "Vei", depth = "Dybde", length = "Lengde" }'
    lines = outcome.out.replace("\n[listing]", f"\n[listing]\ncolumns = {columns}").splitlines()
    draft = tmp_path / "draft.toml"
    draft.write_text("\n".join(line[2:] if "FILL IN" in line else line for line in lines), "utf-8")
    assert "1 corrosion feature" in command("check", draft).out


def test_help_loads_neither_numba_nor_matplotlib():
    run = [sys.executable, "-X", "importtime", "-m", "decide", "--help"]
    shown = subprocess.run(run, capture_output=True, text=True, check=True)
    assert "assess" in shown.stdout
    assert not any(name in shown.stderr for name in ("numba", "matplotlib", "pandas"))


def test_another_package_named_reliability_is_explained(write_study, tmp_path):
    (tmp_path / "reliability.py").write_text("")
    run = [sys.executable, "-m", "decide", "check", write_study()]
    shown = subprocess.run(run, capture_output=True, text=True, cwd=tmp_path, check=False)
    assert (shown.returncode, "virtual environment" in shown.stderr) == (2, True)
