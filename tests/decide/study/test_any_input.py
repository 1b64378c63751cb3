"""Seeded properties: any input gives a result or an InputError, never another exception."""

import contextlib
import copy
import datetime
import math
import shutil
import tomllib
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import decide
from decide._toml import toml_value
from decide._units import parse_quantity
from decide.study._fields import _table_type
from decide.study._schema import StudyFile
from decide.tables import split_header

STUDIES = Path(__file__).resolve().parents[2] / "release" / "format-1"
SEEDED = settings(derandomize=True, deadline=None, database=None)
#: By their definitions: 25.4 mm to the inch, and 0.45359237 kg at 9.80665 m/s^2 to the pound.
UNITS = {"mm": 1, "m": 1e3, "km": 1e6, "in": 25.4, "ft": 304.8, "mil": 0.0254, "mpy": 0.0254}
UNITS |= {"MPa": 1, "bar": 0.1, "psi": 0.45359237 * 9.80665 / 25.4**2, "in/yr": 25.4, "%wall": 0.01}
ODD = [
    *(0, -1, 1, 2, 0.5, 1e-300, 1e300, 10**400, math.inf, math.nan, True),
    *(datetime.date(2020, 1, 1), "a\0b", ".", {"file": "life.csv"}, {"file": 1}),
    *("", " ", "x", "1 mm", "0 mm", "-3 in", "1e999 m", "5 MPa", "120 %wall", "0.2 mm/yr"),
    *("listing.csv", "risk.csv", "repair.toml", "__import__('os')", "gamma", "any", "pipe.wall"),
    *([], [1], [[]], [[1, 2]], ["x", "x"], [{}], [0.1, 0.2], {}, {"x": 1}),
    *({"from": 2, "to": 1}, {"from": 1, "to": 3}, {"interval": [0.1, 0.2]}, {"interval": []}),
    *({"interval": ["1 mm", "9 mm"]}, {"fuzzy": [1, 2, 3]}, {"dist": "normal"}, {"name": 1}),
    *({"dist": "weibull", "mean": 1, "cov": 3}, {"sample": [1, 2, 3, 4, 5], "dist": "gumbel"}),
]  # fmt: skip


@settings(SEEDED, max_examples=200)
@given(
    st.floats(-1e9, 1e9),
    st.sampled_from(list(UNITS)),
    st.sampled_from(["", " ", "  "]),
    st.booleans(),
)
def test_a_quantity_has_its_value_in_any_case_and_spacing(number, unit, gap, upper):
    text = f"{gap}{number!r}{gap}{unit.upper() if upper else unit}{gap}"
    assert parse_quantity(text).value == pytest.approx(number * UNITS[unit], rel=1e-12)


@settings(SEEDED, max_examples=300)
@given(st.text(max_size=12) | st.text("0123456789.,-+eE_ mi/%[]()n", max_size=12))
def test_any_text_is_a_finite_quantity_or_a_value_error(text):
    assert all(isinstance(part, str) for part in split_header(text))
    with contextlib.suppress(ValueError):
        assert math.isfinite(parse_quantity(text).value)


def places(tables, section=StudyFile, key=()):
    """The way to each value that is there, and to each key that could stand beside it."""
    known = section.model_fields if section else {}
    for name in [*tables, *(field.alias or name for name, field in known.items())]:
        yield (*key, name)
        inner = _table_type(known[name].annotation) if name in known else None
        if isinstance(value := tables.get(name), dict):
            yield from places(value, inner, (*key, name))
        elif isinstance(value, list) and value and isinstance(value[0], dict):
            yield from places(value[0], inner, (*key, name, 0))


def with_slip(tables, key, value):
    tables = inner = copy.deepcopy(tables)
    for part in key[:-1]:
        inner = inner[part]
    inner[key[-1]] = value
    return tables


def outcome(folder, tables):
    lines = (f"{name} = {toml_value(value)}\n" for name, value in tables.items())
    (folder / "any.toml").write_text("".join(lines), encoding="utf-8")
    try:
        return decide.load(folder / "any.toml").check()
    except decide.InputError as error:
        assert error.file and error.cause and error.remedy, error
        return error


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return Path(shutil.copytree(STUDIES, tmp_path_factory.mktemp("any") / "studies"))


@pytest.mark.parametrize("name", sorted(path.name for path in STUDIES.glob("*.toml")))
@settings(SEEDED, max_examples=100)
@given(data=st.data())
def test_any_value_at_any_key(folder, name, data):
    tables = tomllib.loads((folder / name).read_text("utf-8"))
    key = data.draw(st.sampled_from(list(dict.fromkeys(places(tables)))))
    assert outcome(folder, with_slip(tables, key, data.draw(st.sampled_from(ODD))))


@pytest.mark.parametrize(
    ("key", "value"),
    [
        (("listing", "columns", "depth"), 1),
        (("listing", "columns", "depth", "unit"), {"x": 1}),
        (("repair",), {"joint_cost": 1, "budget": 10**400}),
        (("repair",), {"joint_cost": 1, "max_leak_per_km": 1e300}),
    ],
    ids=range(4),
)
def test_values_of_the_wrong_kind_are_refused(folder, key, value):
    tables = tomllib.loads((folder / "line.toml").read_text("utf-8"))
    assert isinstance(outcome(folder, with_slip(tables, key, value)), decide.InputError)


@settings(SEEDED, max_examples=150)
@given(st.binary(max_size=40), st.integers(0, 400))
def test_any_bytes_in_a_study(folder, noise, place):
    content = (folder / "repair.toml").read_bytes()
    (folder / "any.toml").write_bytes(content[:place] + noise + content[place:])
    with contextlib.suppress(decide.InputError):
        assert decide.load(folder / "any.toml").inputs.format == 1


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("[reliability]\nhorizon = 201", "from 1 to 200"),
        ("[reliability]\nmax_samples = 2_000_000_000", "from 1000 to 1e"),
        ("[[scenario]]\n" * 201, "at most 200"),
        (f"[[sweep]]\nkey = 'title'\nvalues = {[1] * 201}", "at most 200"),
        ("a" + ".a" * 5000 + " = 1", "more than 20 deep"),
        ("a = " + "[" * 5000, "Write TOML"),
        ("#" * 10_000_001, "at most 10 MB"),
        ("extends = 'study.toml'", "in a circle"),
    ],
    ids=range(8),
)
def test_limits(tmp_path, text, message):
    (tmp_path / "study.toml").write_text(f"format = 1\n{text}")
    with pytest.raises(decide.InputError, match=message):
        decide.load(tmp_path / "study.toml")


def test_studies_extend_each_other_twenty_deep(tmp_path):
    (tmp_path / "0.toml").write_text("format = 1\ntitle = 'First'")
    for number in range(1, 22):
        (tmp_path / f"{number}.toml").write_text(f"format = 1\nextends = '{number - 1}.toml'")
    assert decide.load(tmp_path / "20.toml").title == "First"
    with pytest.raises(decide.InputError, match="more than 20 deep"):
        decide.load(tmp_path / "21.toml")


def test_a_study_cannot_name_code(write_study, tmp_path):
    (tmp_path / "mine.py").write_text(f"open({str(tmp_path / 'ran')!r}, 'w')")
    for added in '[model]\nburst = "mine.py"', '[model]\ngrowth = "mine:law"', 'rules = "mine.py"':
        with pytest.raises(decide.InputError, match="known"):
            decide.load(write_study(added)).check()
    assert not (tmp_path / "ran").exists()
