"""The files that a study names."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from decide.study._document import PATH_REMEDY, Key, written_key
from decide.study._fields import Name, Section, choice
from decide.tables import Table, read_table

if TYPE_CHECKING:
    from decide.study._study import Study

DecimalMark = Annotated[str | None, choice(".", ",")]


class TableSection(Section):
    """A table's file, and what may be needed to read it."""

    file: str
    sheet: Name | None = None
    decimal: DecimalMark = None


def existing_file(study: "Study", key: Key, name: str) -> Path:
    """The file that a key names."""
    try:
        if Path(name).is_file():
            return Path(name)
    except OSError:
        pass
    raise study.error(key, f"There is no file {name}", PATH_REMEDY)


def table_at(study: "Study", key: Key, section: TableSection, *having: str) -> Table:
    """The table that the study names at a key. Of several sheets, that ``having`` a column."""
    file = existing_file(study, key, section.file)
    return read_table(
        file, section.sheet, decimal=section.decimal, key=written_key(key), having=having
    )
