"""What a study gives, and the results.json that keeps it."""

import html
import json
import os
from collections.abc import Iterable, Mapping
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

from .._errors import InputError
from .._frozen import freeze
from .._plot import Plot
from .._result import Result
from .._tables.files import decode, read_bytes
from .export import FIGURES, Columns, tidy

if TYPE_CHECKING:
    import pandas as pd

FORMAT = 1
FILE_NAME = "results.json"
MAX_BYTES = 2**30


class Results:
    """``results`` has a Result for each case and step, in order; ``study`` records what they were made from."""

    def __init__(self, study: Mapping[str, Any], results: Iterable[Result]) -> None:
        self.study: Mapping[str, Any] = freeze(study)
        self.results: tuple[Result, ...] = tuple(results)

    @cached_property
    def table(self) -> "pd.DataFrame":
        """A row for each case and step."""
        import pandas as pd

        return pd.DataFrame(self._columns()).astype(dict.fromkeys(FIGURES, float))

    @cached_property
    def plots(self) -> tuple[Plot, ...]:
        """Every plot of the report, in its order."""
        from .._report.plots import all_plots
        from .._report.reading import Reading

        return all_plots(Reading(self.study, self.results)) if self.results else ()

    def __repr__(self) -> str:
        return "\n".join(filter(None, [self.study.get("title"), repr(self._figures()), *self._remarks()]))

    def _repr_html_(self) -> str:
        title = f"<h4>{html.escape(self.study.get('title') or 'Results')}</h4>"
        table = self._figures().to_html(max_rows=40, na_rep="", float_format="{:.5g}".format)
        return title + table + "".join(f"<p>{html.escape(remark)}</p>" for remark in self._remarks())

    def _figures(self) -> "pd.DataFrame":
        return self.table.drop(columns="warnings").dropna(axis="columns", how="all")

    def _remarks(self) -> list[str]:
        remarks = list(dict.fromkeys(f"{result.step}: {text}" for result in self.results for text in result.warnings))
        return remarks if len(remarks) <= 10 else [*remarks[:10], "The column `warnings` of .table has the rest."]

    def _columns(self) -> Columns:
        return tidy(self.results, self.study.get("target_beta"))

    def _document(self) -> dict[str, Any]:
        return {"format": FORMAT, "study": self.study, "results": [result.to_dict() for result in self.results]}

    @cached_property
    def _json(self) -> str:
        """In ASCII, which any console or pipe carries unharmed, and with each result on a line of its own."""
        study = json.dumps(self.study, allow_nan=False)
        results = ",\n".join(json.dumps(result.to_dict(), allow_nan=False) for result in self.results)
        return f'{{"format": {FORMAT},\n"study": {study},\n"results": [\n{results}\n]}}\n'


def load(path: str | os.PathLike[str]) -> Results:
    """The results that an earlier run saved. ``path`` is their folder, or its results.json."""
    file = results_file(Path(path))
    try:
        document = json.loads(decode(read_bytes(file, MAX_BYTES), file.name))
        _check_format(document["format"], file)
        return Results(dict(document.get("study") or {}), map(Result.from_dict, document["results"]))
    except InputError:
        raise
    except (ValueError, TypeError, LookupError, AttributeError, ArithmeticError, RecursionError) as error:
        reason = f"{type(error).__name__}: {str(error)[:200]}"
        message = f"this is damaged, or is not relflow's results ({reason}). Run the study again."
        raise InputError(message, place=str(file)) from error


def results_file(path: Path) -> Path:
    return path / FILE_NAME if path.is_dir() else path


def _check_format(found: object, file: Path) -> None:
    if isinstance(found, int) and found > FORMAT:
        message = f"these results are in format {found}, and this relflow reads format {FORMAT}. Upgrade relflow."
        raise InputError(message, place=str(file))
    if found != FORMAT:
        raise ValueError(f"no format is called {found!r}")
