"""The manual's examples run, and its links lead somewhere."""

import doctest
import importlib
import pkgutil
import re
import shlex
import shutil
import sys
import tomllib
from pathlib import Path

import pandas as pd
import pytest

import decide
from decide.cli import main

ROOT = Path(__file__).resolve().parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
BLOCK = re.compile(r"```(\w*)\n(.*?)```", re.S)
#: The keys that a fragment of a study may take for granted.
BASE_STUDY = """\
format = 1
listing.file = "listing.csv"
repair.joint_cost = 1
"""


def blocks(language):
    return {
        f"{page.stem}-{number}": code
        for page in PAGES
        for number, code in enumerate(
            code for kind, code in BLOCK.findall(page.read_text("utf-8")) if kind == language
        )
    }


EXAMPLES, FRAGMENTS = blocks("python"), blocks("toml")


@pytest.mark.long
@pytest.mark.parametrize("name", EXAMPLES)
def test_an_example_prints_or_writes_something(name, tmp_path, monkeypatch, capsys):
    folder = tmp_path / "project"
    shutil.copytree(ROOT / "studies", folder / "studies")
    monkeypatch.chdir(folder)
    exec(compile(EXAMPLES[name], name, "exec"), {"__name__": "example"})
    assert capsys.readouterr().out or len(list(folder.iterdir())) > 1


def load_fragment(text, folder):
    """A whole study as it is, and a part of one on top of the base."""
    (folder / "base.toml").write_text(BASE_STUDY)
    keys = tomllib.loads(text)
    start = "" if "format" in keys else 'format = 1\nextends = "base.toml"\n'
    (folder / "study.toml").write_text(start + text, "utf-8")
    return decide.load(folder / "study.toml")


@pytest.mark.parametrize("name", FRAGMENTS)
def test_a_toml_block_passes_the_study_schema(name, tmp_path):
    study = load_fragment(FRAGMENTS[name], tmp_path)
    assert study.inputs.model_fields_set >= tomllib.loads(FRAGMENTS[name]).keys() - {"extends"}


@pytest.mark.parametrize("text", ['[pipe]\ndiametre = "24 in"', '[[scenario]]\nname = "A"\nx = 1'])
def test_a_wrong_toml_block_would_fail(text, tmp_path):
    with pytest.raises(decide.InputError):
        load_fragment(text, tmp_path)


def edited(study, block):
    """As the page asks: replace lines of a table, or add a [[table]] at the end."""
    if block.startswith("[["):
        return f"{study}\n{block}"
    for table in block.strip().split("\n\n"):
        header, *lines = table.splitlines()
        old = re.search(rf"^{re.escape(header)}\n(.+\n)+", study, re.M)
        new = old[0]
        for line in lines:
            new, count = re.subn(rf"(?m)^(# )?{line.split()[0]} = .*", line, new)
            assert count == 1, f"The draft has no line for: {line}"
        study = study.replace(old[0], new)
    return study


def test_the_first_study_goes_as_its_page_says(tmp_path, monkeypatch, capsys):
    page, study = (ROOT / "docs/first-study.md").read_text("utf-8"), Path("study.toml")
    monkeypatch.chdir(tmp_path)
    for kind, text in BLOCK.findall(page):
        if kind == "csv":
            Path("listing.csv").write_text(text)
        elif kind == "toml":
            study.write_text(edited(study.read_text("utf-8"), text), "utf-8")
        elif kind == "sh":
            command, _, target = text.partition(" > ")
            monkeypatch.setattr(sys, "argv", shlex.split(command, comments=True))
            with pytest.raises(SystemExit) as exited:
                main()
            said, status = capsys.readouterr(), re.search(r"# exit status (\d)", text)
            assert (exited.value.code or 0) == (int(status[1]) if status else 0), said.err
            if target:
                Path(target.strip()).write_text(said.out, "utf-8")
        else:
            assert kind == "text"
            for line in text.splitlines():
                assert line in said.out + said.err

    digs = pd.read_excel("out/plan.xlsx", "Digs", dtype=str, engine="calamine")
    quoted = re.findall(r"^\| (\d+) \| (\d+) \| (.+) \| (.+) \|$", page, re.M)
    assert [row[:2] for row in quoted] == list(zip(digs["Joint"], digs["Year"], strict=True))
    for (*_, date, reason), (_, dig) in zip(quoted, digs.iterrows(), strict=True):
        assert dig["Dig by"].startswith(date)
        assert all(part in dig["Reason"] for part in reason.split(" … ")), dig["Reason"]
    assert Path("tight/report.html").exists() and not Path("tight/plan.xlsx").exists()


def test_the_validation_page_names_tests_that_exist():
    page = (ROOT / "docs/validation.md").read_text("utf-8")
    files = re.findall(r"\| `(\S+\.py)` \|", page)
    assert files
    assert [file for file in files if not (ROOT / "tests" / file).exists()] == []


def test_the_readme_lists_every_page():
    listed = set(re.findall(r"^\| \[.*\]\(docs/(.*)\) \|", PAGES[0].read_text("utf-8"), re.M))
    assert listed == {page.name for page in PAGES[1:]}


@pytest.mark.parametrize("package", ["decide", "problems", "reliability"])
def test_docstring_examples(package):
    for found in pkgutil.walk_packages([str(ROOT / package)], f"{package}."):
        if not found.name.endswith("__main__"):
            assert doctest.testmod(importlib.import_module(found.name)).failed == 0


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links(page):
    for file, anchor in re.findall(r"\]\(([^)#:]*)#?([^):]*)\)", page.read_text("utf-8")):
        target = page.parent / file if file else page
        assert target.exists(), file
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text("utf-8"), re.M)
            assert anchor in [re.sub(r"[^\w -]", "", h).lower().replace(" ", "-") for h in headings]
