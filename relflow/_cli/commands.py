"""The subcommands and their options."""

from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer
from typer import Argument, Option

from .. import __version__
from .guard import guarded
from .streams import emit, say, set_aside_stdout

app = typer.Typer(
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"]},
)

StudyFile = Annotated[Path, Argument(metavar="STUDY", help="The study file, in YAML or JSON.", show_default=False)]
Debug = Annotated[bool, Option("--debug", help="Stop at an error, and show its traceback.")]
Xlsx = Annotated[bool, Option("--xlsx", help="Also write results.xlsx.")]
Sets = Annotated[
    list[str] | None,
    Option("--set", metavar="NAME=VALUE", help="Change a parameter, variable.parameter or step.option. Repeatable."),
]


class Starter(StrEnum):
    formula = "formula"
    python = "python"
    command = "command"


def _show_version(wanted: bool) -> None:
    if wanted:
        say(f"relflow {__version__}")
        raise typer.Exit


@app.callback()
def _relflow(
    context: typer.Context,
    version: Annotated[
        bool, Option("--version", callback=_show_version, is_eager=True, help="Show the version.")
    ] = False,
    debug: Debug = False,
) -> None:
    """Structural reliability: a failure probability with an honest error bar, in few model runs.

    Exit status: 0, every step finished; 1, a step failed; 2, bad input; 130, interrupted.
    """
    context.obj = debug


@app.command()
def run(
    context: typer.Context,
    study: StudyFile,
    out: Annotated[Path | None, Option(metavar="DIR", help="Where results go. Default: <study name>.results.")] = None,
    as_json: Annotated[bool, Option("--json", help="Print results.json, and nothing else, on stdout.")] = False,
    jobs: Annotated[int | None, Option(min=1, metavar="N", help="Runs at once. Default: one for each core.")] = None,
    seed: Annotated[int | None, Option(min=0, metavar="S", help="Use this seed and not the study's.")] = None,
    scheduler: Annotated[str | None, Option(metavar="ADDRESS", help="Send model runs to this Dask scheduler.")] = None,
    fresh: Annotated[bool, Option("--fresh", help="Reuse no stored run and no finished case.")] = False,
    sets: Sets = None,
    xlsx: Xlsx = False,
    debug: Debug = False,
) -> None:
    """Run a study, and save its results and report."""
    debug = debug or context.obj
    with guarded(debug), set_aside_stdout(as_json) as stdout:
        from .._study.run import Job
        from .._study.source import read_source
        from .._study.study import Study
        from .overrides import read_overrides
        from .progress import Display
        from .summary import show_failures, show_results

        job = Job(Study(read_source(study), read_overrides(sets), seed=seed), out, jobs, scheduler, fresh, xlsx, debug)
        with Display() as progress:
            results = job.run(progress)
        if as_json:
            emit(results._json, stdout)
            show_failures(results)
        else:
            show_results(results, job.folder)
    raise typer.Exit(int(any(result.status == "failed" for result in results.results)))


@app.command()
def check(context: typer.Context, study: StudyFile, sets: Sets = None, debug: Debug = False) -> None:
    """Validate a study and show its variables. Runs none of its code."""
    with guarded(debug or context.obj):
        from .._study.inspection import inspect_study
        from .._study.source import read_source
        from .inputs import show_inspection
        from .overrides import read_overrides
        from .progress import Display

        with Display() as progress:
            inspection = inspect_study(read_source(study), read_overrides(sets), progress)
        show_inspection(inspection, study.name)


@app.command()
def report(
    context: typer.Context,
    folder: Annotated[Path, Argument(metavar="DIR", help="The folder that holds results.json.", show_default=False)],
    xlsx: Xlsx = False,
    debug: Debug = False,
) -> None:
    """Write the report and the tables again from saved results. Runs none of the study's code."""
    with guarded(debug or context.obj):
        from .._study.publishing import republish

        say(f"Saved {republish(folder, xlsx)}")


@app.command("list")
def list_plugins(
    context: typer.Context,
    name: Annotated[str | None, Argument(help="A plugin, or a kind such as solvers, to show in full.")] = None,
    as_json: Annotated[bool, Option("--json", help="Print JSON.")] = False,
    debug: Debug = False,
) -> None:
    """List every plugin, its options and where it comes from."""
    with guarded(debug or context.obj), set_aside_stdout(as_json) as stdout:
        from .._study.catalogue import catalogue
        from .listing import as_text, show_catalogue

        plugins = catalogue(name)
        emit(as_text(plugins), stdout) if as_json else show_catalogue(plugins, in_full=name is not None)


@app.command()
def init(
    context: typer.Context,
    kind: Annotated[Starter, Argument(help="What computes the limit state.")] = Starter.formula,
    folder: Annotated[Path, Argument(help="Where to write the files.")] = Path(),
    debug: Debug = False,
) -> None:
    """Write a commented study to start from."""
    with guarded(debug or context.obj):
        from .starter import write_starter

        write_starter(kind.value, folder)


@app.command()
def schema(context: typer.Context, debug: Debug = False) -> None:
    """Print a JSON Schema of the study file, for editors."""
    with guarded(debug or context.obj), set_aside_stdout(True) as stdout:
        from .._study.schema import study_schema
        from .listing import as_text

        emit(as_text(study_schema()), stdout)
