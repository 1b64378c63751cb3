"""The parts of an xlsx or xlsb file, and how they refer to each other (ECMA-376, part 2)."""

import posixpath
from typing import IO
from urllib.parse import unquote
from zipfile import ZipFile

from decide.tables._xml import elements


class Package:
    def __init__(self, archive: ZipFile) -> None:
        self._archive = archive
        self._names = {name.replace("\\", "/").lower(): name for name in archive.namelist()}
        stated = [part for kind, part in self._relations("").values() if kind == "officeDocument"]
        usual = [part for part in ("xl/workbook.xml", "xl/workbook.bin") if part in self._names]
        if not (found := [*stated, *usual]):
            raise ValueError("it is an archive with no workbook in it")
        self.workbook = found[0]
        self._related = self._relations(self.workbook)

    def open(self, part: str) -> IO[bytes]:
        return self._archive.open(self._names[part])

    def shared(self, kind: str) -> str | None:
        """The workbook's part of this kind, such as "styles", if it has one."""
        stated = [part for its, part in self._related.values() if its == kind]
        usual = f"xl/{kind.lower()}{posixpath.splitext(self.workbook)[1]}"
        return next((part for part in (*stated, usual) if part in self._names), None)

    def worksheet(self, relation: str) -> str | None:
        """None for a chart or a macro."""
        kind, part = self._related.get(relation, ("", ""))
        return part if kind == "worksheet" else None

    def _relations(self, part: str) -> dict[str, tuple[str, str]]:
        folder, name = posixpath.split(part)
        if (listed := posixpath.join(folder, "_rels", f"{name}.rels")) not in self._names:
            return {}
        found = {}
        for _, each, _ in elements(self.open(listed), "Relationship"):
            target = posixpath.join("/", folder, unquote(each.get("Target", "")).replace("\\", "/"))
            kind = each.get("Type", "").rpartition("/")[2]
            found[each.get("Id", "")] = kind, posixpath.normpath(target).lstrip("/").lower()
        return found
