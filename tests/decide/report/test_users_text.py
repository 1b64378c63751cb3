"""Whatever a user calls a thing stays text in the page, its plots and the workbook.

All data is generated.
"""

import json
import re
import zipfile
from html.parser import HTMLParser
from xml.etree import ElementTree

import numpy as np
import openpyxl
import pandas as pd
import pytest
from runs import simulate_runs

import decide

AWKWARD = "=$x^$<u>R&G</u></script>\"'{{1}}"
UNPRINTABLE = "\x01\x1b\x7f\u202e\uffff"
#: The places whose text the page shows. A comment is read, but shown nowhere.
PLACES = ("title", "currency", "joint", "scenario", "tool", "segment", "run", "rules", "clause")

STUDY = """
format = 1
title = {title}
currency = {currency}

[listing]
file = {file}
sheet = {sheet}
date = 2022-01-01

[[earlier]]
file = "generated_run_0.csv"
date = 2015-01-01
name = {run}

[learn]
max_sweeps = 200
digs = {{ file = "digs.csv" }}

[pipe]
diameter = "610 mm"
grade = "X65"
pressure = "7 MPa"

[reliability]
method = "form"
horizon = 3
max_samples = 1000

[repair]
joint_cost = 1000
max_leak = 1e-2
rules = "rules.toml"
plans = 3
recheck = false
joint = [{{ name = {joint}, seam = true }}]

[inspection]
times = [[1]]
histories = 1000
inspection_cost = 100
failure_cost = 1e6
tool = [{{ name = {tool} }}, {{ name = "Plain" }}]

[preventive]
threshold = 0.9
action_cost = 100
segment = [{{ name = {segment}, life = {{ dist = "weibull", scale = 3, shape = 3 }} }}]

[[scenario]]
name = {scenario}
repair.joint_cost = 2000

[[sweep]]
key = "title"
values = [{value}]
"""
RULES = """
format = 1
name = {rules}
as_of = {rules}
clause = [{{ name = {clause}, at = ["seam"], depth_over = 0.01 }}]
"""


def named(place):
    if place in ("joint", "comment", "run"):
        # These come through tables, whose readers take a file with some controls for no table.
        return f"{AWKWARD}{place}\x7f\u202e{'w' * 2000}"
    return f"{AWKWARD}{place}{UNPRINTABLE}{'w' * 33_000}"  # more than a workbook's cell holds


def write_study(folder):
    runs = simulate_runs(folder, years=(0, 7), features=30, depth_scatter_pct=5)
    earlier, last = (pd.read_csv(file, dtype={"joint": str}) for file in runs.files)
    # The name of a file or a sheet has no slash.
    names = {"file": "=$x^$<u>&\x01file.xlsx", "sheet": "=$x^$<u>&sheet"}
    rename = {"joint": {last["joint"].iloc[0]: named("joint")}}
    earlier.replace(rename).to_csv(runs.files[0], index=False)
    last.replace(rename).assign(comment=named("comment")).to_excel(
        folder / names["file"],
        sheet_name=names["sheet"],
        index=False,
        engine="xlsxwriter",
        engine_kwargs={"options": {"strings_to_formulas": False}},
    )
    field = np.linspace(15, 60, 40)
    readings = field + np.random.default_rng(1).normal(0, 5, (2, 40))
    digs = {"field [%]": field, f"{named('run')} [%]": readings[0], "2022 [%]": readings[1]}
    pd.DataFrame(digs).to_csv(folder / "digs.csv", index=False)
    names = {place: named(place) for place in (*PLACES, "value")} | names
    quoted = {place: json.dumps(name) for place, name in names.items()}
    (folder / "rules.toml").write_text(RULES.format(**quoted))
    (folder / "study.toml").write_text(STUDY.format(**quoted))
    return folder / "study.toml"


class Page(HTMLParser):
    def __init__(self, source):
        super().__init__()
        self.tags, self.texts = [], []
        self.feed(source)

    def handle_starttag(self, tag, attributes):
        self.tags.append(tag)

    def handle_data(self, text):
        self.texts.append(text)


@pytest.mark.filterwarnings("error::UserWarning")
def test_users_text_stays_text(tmp_path):
    study = decide.load(write_study(tmp_path))
    report = study.solve_scenarios(jobs=1).report(tmp_path / "out")

    source = report.read_text(encoding="utf-8")
    page = Page(source)
    text = "".join(page.texts)
    assert "u" not in page.tags
    assert page.tags.count("script") == source.count("</script>") == 2
    assert not set(UNPRINTABLE) & set(source)
    for place in (*PLACES, "value"):
        assert AWKWARD + place in text, place
    assert "=$x^$<u>&sheet" in text
    assert "=$x^$<u>&␁file.xlsx" in text

    pictures = [ElementTree.fromstring(svg) for svg in re.findall("<svg.*?</svg>", plain(source))]
    labels = {picture.get("aria-label"): "".join(picture.itertext()) for picture in pictures}
    for label in ("Cost of each scenario", "Readings against field depths", "Sweep 1: title"):
        assert "=$x^$<u>R&G" in labels[label], label

    with zipfile.ZipFile(report.with_name("plan.xlsx")) as workbook:
        for part in workbook.namelist():
            assert not ElementTree.fromstring(workbook.read(part)).findall(".//{*}f"), part
    sheets = openpyxl.load_workbook(report.with_name("plan.xlsx"))
    title = sheets["Summary"]["A1"].value
    assert title.startswith(f"{AWKWARD}title␁")
    assert title.endswith("w…")
    assert any(str(cell.value).startswith(f"{AWKWARD}joint") for cell in sheets["Digs"]["D"])
    assert "=$x^$<u>R&&" in sheets["Digs"].oddHeader.left.text


def plain(source):
    """On one line, and without the one prefix that HTML knows and XML would need declared."""
    return source.replace("\n", " ").replace("xlink:", "")
