"""The ``relflow`` command."""

import sys
from pathlib import Path
from typing import Annotated

import typer

from .._errors import InputError

app = typer.Typer(add_completion=False, pretty_exceptions_enable=False)


@app.callback()
def _root() -> None:
    """Structural reliability."""


@app.command()
def run(
    study: Path,
    out: Path | None = None,
    as_json: Annotated[bool, typer.Option("--json")] = False,
    jobs: int | None = None,
    seed: int | None = None,
    scheduler: str | None = None,
    fresh: bool = False,
) -> None:
    """Run a study."""
    from .._study.run import run

    try:
        results = run(study, out=out, jobs=jobs, seed=seed, scheduler=scheduler, fresh=fresh)
    except InputError as error:
        print(error, file=sys.stderr)
        raise typer.Exit(2) from None
    print(results.to_json() if as_json else "\n".join(map(repr, results.results)))
    raise typer.Exit(int(any(result.status == "failed" for result in results.results)))


def main() -> None:
    app(prog_name="relflow")
