"""Run every worked example of the four theses, and write their table into the manual.

An example is a script here named ``author_section_topic.py``. The first line of its docstring is
its title, and its ``rows()`` gives what it compares.
"""

import importlib
import re
import time
from pathlib import Path

from joblib import Parallel, delayed

FOLDER = Path(__file__).resolve().parent
PAGE = FOLDER.parents[1] / "docs" / "theses.md"
HEADER = "| Quantity | Published | Ours | Cause |\n|---|---|---|---|\n"


def examples() -> list[str]:
    """Their names, in the order of author and section."""
    names = [path.stem for path in FOLDER.glob("*_[0-9]*.py")]
    return sorted(names, key=lambda name: re.sub(r"\d+", lambda found: found[0].zfill(3), name))


def table_lines(name: str) -> list[str]:
    started, example = time.perf_counter(), importlib.import_module(name)
    title = (example.__doc__ or name).splitlines()[0].rstrip(".")
    rows = [(f"**[{title}](../studies/theses/{name}.py)**", "", "", "")]
    rows += [row.cells() for row in example.rows()]
    print(f"{name}: {time.perf_counter() - started:.0f} s", flush=True)
    return ["| " + " | ".join(cell.replace("|", r"\|") for cell in row) + " |\n" for row in rows]


def main() -> None:
    tables = Parallel(n_jobs=-1, batch_size=1)(delayed(table_lines)(name) for name in examples())
    introduction = PAGE.read_text("utf-8").partition(HEADER)[0]
    lines = [line for table in tables for line in table]
    PAGE.write_text(introduction + HEADER + "".join(lines), "utf-8")
    print(f"Wrote {len(lines) - len(tables)} rows to {PAGE.name}.")


if __name__ == "__main__":
    main()
