"""Progress bars for long work."""

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from rich.console import Console
from rich.markup import escape
from rich.progress import Progress, TaskID

#: Where there is no terminal to draw on, a line is written this often, in seconds.
_LOG_EVERY = 10.0


@contextmanager
def progress_bars() -> Iterator[Callable[[str, int, int], None]]:
    """A function to call with a stage's name, the work done and the work to do."""
    console, tasks, logged = Console(stderr=True), dict[str, TaskID](), time.monotonic()
    bars = Progress(console=console, transient=True, disable=not console.is_terminal)

    def show(stage: str, done: int, total: int) -> None:
        nonlocal logged
        if stage not in tasks:
            tasks[stage] = bars.add_task(escape(stage))
        bars.update(tasks[stage], completed=done, total=total, visible=done < total)
        if not console.is_terminal and time.monotonic() > logged + _LOG_EVERY:
            print(f"{stage}: {done / total:.0%}", file=sys.stderr)
            logged = time.monotonic()

    with bars:
        yield show
