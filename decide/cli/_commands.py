"""Commands and their options. Heavy modules load inside a command, so that help is quick."""

import io
import sys
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from importlib.metadata import version
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

import decide
from decide._clash import PackageClash, require_own_reliability

if TYPE_CHECKING:
    from decide.study._study import Options

BAD_INPUT, INFEASIBLE = 2, 3

app = typer.Typer(
    help="From inspection data to the cheapest plans that keep a pipeline safe enough.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
)

StudyPath = Annotated[Path, typer.Argument(metavar="STUDY", help="The study file.")]
Out = Annotated[Path, typer.Option(metavar="DIR", help="Folder for the results.")]
Jobs = Annotated[int, typer.Option(metavar="N", min=-1, help="Workers; -1 for one on each core.")]
CacheFolder = Annotated[
    Path | None, typer.Option("--cache", metavar="DIR", help="Folder for finished joints.")
]
NoCache = Annotated[bool, typer.Option("--no-cache", help="Neither read nor write the cache.")]
Scheduler = Annotated[
    str | None, typer.Option(metavar="ADDRESS", help="A Dask scheduler to compute on.")
]


def _show_version(asked: bool) -> None:
    if asked:
        print(f"decide {version('decide-integrity')}")
        raise typer.Exit


@app.callback()
def _options(
    _: Annotated[
        bool, typer.Option("--version", callback=_show_version, help="Show the version.")
    ] = False,
) -> None:
    pass


@app.command()
def init(
    listing: Annotated[Path, typer.Argument(metavar="LISTING", help="A CSV file or a workbook.")],
    sheet: Annotated[str | None, typer.Option(metavar="S", help="The workbook's sheet.")] = None,
) -> None:
    """Print a commented study, filled in from what the listing holds."""
    from decide._draft import draft_around

    try:
        sys.stdout.buffer.write(decide.draft_study(listing, sheet).encode())
    except decide.InputError as error:
        # The remedy is a key of a study, so there has to be a study to put it in.
        if "[listing]" in error.remedy and "--sheet" not in error.remedy:
            sys.stdout.buffer.write(draft_around(listing, sheet, error).encode())
        raise


@app.command()
def check(study: StudyPath) -> None:
    """Read everything, and say what was understood, assumed and set aside."""
    from decide.cli._summary import show_check

    loaded = decide.load(study)
    show_check(loaded, loaded.check(), {other.name: other.check() for other in loaded.scenarios})


@app.command()
def assess(
    study: StudyPath,
    out: Out = Path("out"),
    jobs: Jobs = -1,
    cache: CacheFolder = None,
    no_cache: NoCache = False,
    scheduler: Scheduler = None,
) -> None:
    """Write the features and their joints' failure probabilities."""
    from decide.cli._summary import show_results

    loaded = decide.load(study)
    with _computing(loaded, out, jobs, cache, no_cache, scheduler) as options:
        comparison = decide.compare([loaded.assess(**options)])
    comparison.save(out)
    show_results(comparison, f"Results: {out}")


@app.command()
def run(
    study: StudyPath,
    out: Out = Path("out"),
    jobs: Jobs = -1,
    cache: CacheFolder = None,
    no_cache: NoCache = False,
    scheduler: Scheduler = None,
    plan: Annotated[
        int | None,
        typer.Option(metavar="N", min=1, help="The plan for plan.xlsx, if not the recommended."),
    ] = None,
) -> None:
    """Assess, answer every question of every scenario, and write the report."""
    from decide.cli._summary import show_results

    loaded = decide.load(study)
    with _computing(loaded, out, jobs, cache, no_cache, scheduler) as options:
        comparison = loaded.solve_scenarios(**options)
    show_results(comparison, f"Report: {comparison.report(out, plan=plan)}")
    if cause := comparison.base.cause:
        print(f"Error: {study}: {cause}", file=sys.stderr)
        raise typer.Exit(INFEASIBLE)


@app.command()
def clear_cache(cache: CacheFolder = None) -> None:
    """Forget every finished joint."""
    from reliability import Cache

    kept = Cache(cache) if cache else Cache()
    try:
        kept.clear()
    except OSError as error:
        cause = f"The cache cannot be cleared: {error.strerror}"
        raise decide.InputError(kept.file, "", cause, "Check the folder's permissions.") from None
    print(f"Cleared {kept.file}")


@contextmanager
def _computing(
    study: "decide.Study",
    out: Path,
    jobs: int,
    cache: Path | None,
    no_cache: bool,
    scheduler: str | None,
) -> Iterator["Options"]:
    """The options of a computation, with progress bars while it lasts."""
    from decide.cli._progress import progress_bars
    from decide.results._files import check_folder

    if jobs == 0:
        raise decide.InputError("", "--jobs", "There is no worker", "Give 1 or more, or -1.")
    check_folder([file for one in (study, *study.scenarios) for file in one.files], out)
    with progress_bars() as progress:
        yield {
            "jobs": jobs,
            "cache": False if no_cache else cache or True,
            "scheduler": scheduler,
            "progress": progress,
        }


def main() -> None:
    """Run the command line."""
    warnings.formatwarning = lambda message, *where, **more: f"Warning: {message}\n"
    for stream in sys.stdout, sys.stderr:
        if isinstance(stream, io.TextIOWrapper):  # a Windows code page lacks most letters
            stream.reconfigure(errors="replace")
    try:
        require_own_reliability()
        app(prog_name="decide")
    except (decide.InputError, PackageClash) as error:
        print(f"Error: {error}", file=sys.stderr)
        sys.exit(BAD_INPUT)
