"""The ``decide`` command. Each subcommand is a thin call on the Python API."""

from decide.cli._commands import main

__all__ = ["main"]
