"""Study files as nested tables: reading, ``extends``, and merging."""

import os
import re
import tomllib
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np

from decide._errors import InputError
from decide.tables import decode

Key = tuple[str | int, ...]

FORMAT = 1
_MOST_EXTENDS = 20
_LARGEST_FILE = 10 * 10**6
_DEEPEST_KEY = 20
#: At these a path stands for a table with that ``file``.
_PATH_KEYS = (("repair", "probabilities"), ("repair", "joints"), ("learn", "digs"))
#: In a Windows path such as "data\new.csv", TOML reads a backslash and its letter as one sign.
_BACKSLASHES = str.maketrans(
    {"\\": "/", "\b": "/b", "\f": "/f", "\n": "/n", "\r": "/r", "\t": "/t"}
)
WHAT_IFS = ("scenario", "sweep")


@dataclass(frozen=True)
class Source:
    """Where a key was set: a file, and perhaps a scenario in it."""

    file: Path
    scenario: str = ""


@dataclass(frozen=True)
class Document:
    """Merged tables, and the source of each key, so that an error can name it."""

    tables: Mapping[str, Any] = field(default_factory=dict)
    sources: Mapping[Key, Source] = field(default_factory=dict)
    files: tuple[Path, ...] = ()

    def changed(self, changes: Mapping[str, Any], source: Source) -> "Document":
        """A copy with changes merged in, table by table. A variable is replaced whole."""
        sources = dict(self.sources) | {(): source}

        def merge(old: Mapping[str, Any], new: Mapping[str, Any], table: Key) -> dict[str, Any]:
            merged = dict(old)
            for name, value in new.items():
                key = (*table, name)
                sources[key] = source
                _check_depth(key, source.file)
                if key in _PATH_KEYS and isinstance(value, str | Path):
                    merged[name] = _plain({"file": value}, key, source.file)
                elif value is None:
                    merged.pop(name, None)
                elif (
                    isinstance(value, Mapping) and table != ("variables",) and not _is_range(value)
                ):
                    before = merged.get(name)
                    kept = isinstance(before, Mapping) and not _is_range(before)
                    merged[name] = merge(merged[name] if kept else {}, value, key)
                else:
                    merged[name] = _plain(value, key, source.file)
            return merged

        return Document(merge(self.tables, changes, ()), sources, self.files)

    def source(self, key: Key) -> Source:
        """Where this key, or else the nearest table around it, was last set."""
        return next(
            self.sources[key[:n]] for n in range(len(key), -1, -1) if key[:n] in self.sources
        )

    def leaves(self) -> Iterator[tuple[Key, Any]]:
        """Each plain value with its key, but for those of scenarios and sweeps."""

        def walk(value: Any, key: Key) -> Iterator[tuple[Key, Any]]:
            if not isinstance(value, Mapping | list):
                yield key, value
                return
            for name, item in value.items() if isinstance(value, Mapping) else enumerate(value):
                yield from () if name in WHAT_IFS and not key else walk(item, (*key, name))

        return walk(self.tables, ())

    def error(self, key: Key, cause: str, remedy: str) -> InputError:
        """An error placed at a key."""
        source = self.source(key)
        places = [f"scenario '{source.scenario}'" if source.scenario else "", written_key(key)]
        return InputError(source.file, ", ".join(filter(None, places)), cause, remedy)


def read_document(path: Path, extending: tuple[Path, ...] = ()) -> Document:
    """Read a study file, on top of those that it extends."""
    tables = _read_toml(path)
    version = tables.get("format")
    if type(version) is not int or version != FORMAT:
        cause = "There is no format number" if version is None else f"Format {version!r} is unknown"
        raise InputError(path, "format", cause, f"Put 'format = {FORMAT}' on the first line.")
    base, parent = Document(), tables.pop("extends", None)
    if parent is not None:
        chain = (*extending, path.resolve())
        other = Path(_beside(path, parent)) if isinstance(parent, str) else None
        if other is None or not os.path.isfile(other):  # noqa: PTH113, never raises on odd names
            raise InputError(path, "extends", f"There is no file {other or parent!r}", PATH_REMEDY)
        if other.resolve() in chain or len(chain) > _MOST_EXTENDS:
            cause = f"Studies extend each other in a circle, or more than {_MOST_EXTENDS} deep"
            raise InputError(path, "extends", cause, "Let the chain end in a complete study.")
        base = read_document(other, chain)
    merged = base.changed(tables, Source(path))
    return Document(merged.tables, merged.sources, (*base.files, path))


PATH_REMEDY = "Give its path in quotes, relative to the study file."


def _check_depth(key: Key, file: Path) -> None:
    if len(key) > _DEEPEST_KEY:
        cause = f"Tables and lists lie more than {_DEEPEST_KEY} deep"
        raise InputError(
            file, written_key(key[:3]), cause, "No key needs that: check the brackets."
        )


def _is_range(table: Mapping[str, Any]) -> bool:
    """An imprecise number is one value, although it is written as a table."""
    return "interval" in table or "fuzzy" in table


def _beside(file: Path, name: str) -> str:
    return str(file.parent / name.translate(_BACKSLASHES))


def _read_toml(path: Path) -> dict[str, Any]:
    try:
        with path.open("rb") as stream:
            content = stream.read(_LARGEST_FILE + 1)
    except (OSError, ValueError) as error:
        cause = f"The study cannot be read: {getattr(error, 'strerror', error)}"
        raise InputError(path, "", cause, "Check its name and folder.") from None
    if content.startswith(b"PK\x03"):
        raise InputError(path, "", "This is no study file", "Make one with 'decide init LISTING'.")
    if len(content) > _LARGEST_FILE:
        cause = f"A study is at most {_LARGEST_FILE / 1e6:g} MB"
        raise InputError(
            path, "", cause, "Keep defects and joints in tables, and name their files."
        )
    text = decode(content)
    try:
        return tomllib.loads(text)
    except (ValueError, RecursionError) as error:
        cause, _, place = str(error).partition(" (at ")
        line = re.match(r"line (\d+)", place)
        written = text.split("\n")[int(line[1]) - 1].strip() if line else ""
        remedy = (
            "Write paths with / rather than \\."
            if "\\" in written
            else 'Write TOML: each key once, text and quantities in straight quotes ("24 in"), '
            "numbers without commas (125_000). 'decide init LISTING' prints an example."
        )
        cause += f" in '{written[:80]}'" if written else ""
        raise InputError(path, place.rstrip(")"), cause, remedy) from None


def _plain(value: Any, key: Key, file: Path) -> Any:
    """A copy of a script's value as TOML would give it, with its paths taken from the file."""
    _check_depth(key, file)
    if isinstance(value, Mapping):
        return {name: _plain(item, (*key, name), file) for name, item in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(item, (*key, number), file) for number, item in enumerate(value)]
    if key[-1] == "vocabulary" and key[0] not in WHAT_IFS and isinstance(value, str | Path):
        return _plain({"file": value}, key, file)
    if key[-1] == "file" and key[0] not in WHAT_IFS and isinstance(value, str | Path):
        return _beside(file, str(value))
    return value.tolist() if isinstance(value, np.ndarray | np.generic) else value


def written_key(key: Key) -> str:
    """A key as it stands in the file: ``[repair] budget, entry 2``."""
    if len(key) < 2:
        return "".join(map(str, key))
    parts = [f", entry {part + 1}" if isinstance(part, int) else f".{part}" for part in key[1:]]
    rest = "".join(parts).lstrip(".,").strip()
    return f"[[{key[0]}]] {rest}" if isinstance(key[1], int) else f"[{key[0]}] {rest}"
