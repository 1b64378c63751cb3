"""A program written against a release keeps working: names are added, never changed."""

import ast

import pytest
import typer
from release.surface import recorded, surface

from decide.cli._commands import app

COMPUTING = {"study", "--out", "--jobs", "--cache", "--no-cache", "--scheduler"}
COMMANDS = {
    "init": {"listing", "--sheet"},
    "check": {"study"},
    "assess": COMPUTING,
    "run": COMPUTING | {"--plan"},
    "clear-cache": {"--cache"},
}


def parameters(signature):
    """Each one's position, if it has one, and its default, if it has one."""
    given = ast.parse(f"def call{signature}: ...").body[0].args
    placed = given.posonlyargs + given.args
    defaults = [None] * (len(placed) - len(given.defaults)) + given.defaults + given.kw_defaults
    found = {
        one.arg: (place if one in placed else None, default and ast.unparse(default))
        for place, (one, default) in enumerate(
            zip(placed + given.kwonlyargs, defaults, strict=True)
        )
    }
    return found | {mark: (None, "") for mark in ("vararg", "kwarg") if getattr(given, mark)}


def takes_every_call(new, old):
    if not (new and old):
        return new == old
    new, old = parameters(new), parameters(old)
    kept = all(new.get(name) == about for name, about in old.items())
    return kept and all(new[name][1] is not None for name in new.keys() - old.keys())


def test_every_released_name_takes_the_calls_that_it_took():
    now = surface()
    broken = {
        name + old: now.get(name, "gone")
        for name, old in recorded().items()
        if name not in now or not takes_every_call(now[name], old)
    }
    assert not broken


def test_no_name_is_public_by_accident():
    added = surface().keys() - recorded().keys()
    assert not added, "Make these private, or record them: python tests/release/surface.py"


@pytest.mark.parametrize(
    ("new", "kept"),
    [
        ("(path, sheet=None, *, jobs=-1, seed=1)", True),
        ("(path, sheet=None, rows=None, *, jobs=-1)", True),
        ("(file, sheet=None, *, jobs=-1)", False),
        ("(path, rows=None, sheet=None, *, jobs=-1)", False),
        ("(path, *, sheet=None, jobs=-1)", False),
        ("(path, sheet=None, *, jobs=1)", False),
        ("(path, sheet=None, *, jobs=-1, seed)", False),
        ("", False),
    ],
)
def test_only_optional_additions_pass(new, kept):
    assert takes_every_call(new, "(path, sheet=None, *, jobs=-1)") == kept


def test_the_commands_keep_their_arguments_and_flags():
    program = typer.main.get_command(app)
    flags = {
        name: {flag for parameter in command.params for flag in parameter.opts}
        for name, command in program.commands.items()
    }
    assert flags == COMMANDS
    assert "--version" in {flag for parameter in program.params for flag in parameter.opts}
