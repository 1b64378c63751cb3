"""Finished joints, kept on disk under a digest of everything that they depend on."""

import os
import sqlite3
import warnings
import zlib
from collections.abc import Callable, Iterable, Sequence
from contextlib import closing, suppress
from dataclasses import KW_ONLY, dataclass, field
from pathlib import Path
from typing import TypeVar

import platformdirs

Answer = TypeVar("Answer")

_SCHEMA = """
PRAGMA auto_vacuum = FULL;
CREATE TABLE IF NOT EXISTS joints (key BLOB UNIQUE, checksum INTEGER, content BLOB);
"""
_KEYS_A_QUERY = 500


def _default_folder() -> Path:
    return Path(os.environ.get("DECIDE_CACHE") or platformdirs.user_cache_dir("decide"))


class CacheWarning(UserWarning):
    """The cache was damaged or could not be used. Results are unaffected."""


@dataclass(frozen=True)
class Cache:
    """One SQLite file of raw numbers, which several runs may share.

    Parameters
    ----------
    folder
        By default ``DECIDE_CACHE``, or else the user's cache folder.
    max_bytes
        Past this size, the joints stored longest ago are dropped.
    """

    folder: Path = field(default_factory=_default_folder)
    _: KW_ONLY
    max_bytes: int = 2 * 10**9

    @property
    def file(self) -> Path:
        """Where the joints are kept."""
        return Path(self.folder) / "joints.sqlite"

    def clear(self) -> None:
        """Forget every joint."""
        for path in (self.file, self.file.with_name(f"{self.file.name}-journal")):
            path.unlink(missing_ok=True)


def read_joints(cache: Cache, keys: Sequence[bytes]) -> dict[bytes, bytes]:
    """What is stored under these keys."""

    def select(database: sqlite3.Connection) -> dict[bytes, bytes]:
        found = {}
        for first in range(0, len(keys), _KEYS_A_QUERY):
            some = keys[first : first + _KEYS_A_QUERY]
            query = f"SELECT * FROM joints WHERE key IN ({','.join('?' * len(some))})"
            for key, checksum, content in database.execute(query, some):
                if not isinstance(content, bytes) or checksum != _checksum(key, content):
                    raise sqlite3.DatabaseError("a stored joint fails its checksum")
                found[key] = content
        return found

    return _use(cache, select) or {}


def write_joints(cache: Cache, entries: Iterable[tuple[bytes, bytes]]) -> None:
    """Store these joints, all or none."""
    rows = [(key, _checksum(key, content), content) for key, content in entries]

    def insert(database: sqlite3.Connection) -> None:
        with database:
            database.executemany("INSERT OR REPLACE INTO joints VALUES (?, ?, ?)", rows)
        dropped = 1
        while dropped and cache.file.stat().st_size > cache.max_bytes:
            with database:
                dropped = database.execute(
                    "DELETE FROM joints WHERE rowid <= "
                    "(SELECT min(rowid) + (max(rowid) - min(rowid)) / 5 FROM joints)"
                ).rowcount

    _use(cache, insert)


def _use(cache: Cache, action: Callable[[sqlite3.Connection], Answer]) -> Answer | None:
    """Run an action on the database. A cache only saves time, so its faults only warn."""
    try:
        cache.file.parent.mkdir(parents=True, exist_ok=True)
        with closing(sqlite3.connect(cache.file, timeout=60)) as database:
            # Checksums catch what a power cut may tear, so no write waits for the disk.
            database.executescript(f"PRAGMA synchronous = OFF; {_SCHEMA}")
            return action(database)
    except (OSError, sqlite3.Error) as error:
        code = getattr(error, "sqlite_errorcode", sqlite3.SQLITE_CORRUPT) & 0xFF
        damage = (sqlite3.SQLITE_CORRUPT, sqlite3.SQLITE_NOTADB, sqlite3.SQLITE_ERROR)
        if isinstance(error, sqlite3.Error) and code in damage:
            message = f"The cache {cache.file} was damaged ({error}), and is rebuilt."
            with suppress(OSError):
                cache.clear()
        else:
            message = f"The cache {cache.file} cannot be used ({error}), so the run goes without."
        warnings.warn(message, CacheWarning, stacklevel=3)
        return None


def _checksum(key: bytes, content: bytes) -> int:
    return zlib.crc32(content, zlib.crc32(key))
