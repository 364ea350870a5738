"""Another program as the model: a finite-element solver, or any script."""

from pathlib import Path

from pydantic import Field

from relflow import Expression, InputError, Model, Plugin

from ..support.command_model.arguments import split
from ..support.command_model.model import CommandModel
from ..support.command_model.outputs import Output
from ..support.models.files import relative
from ..support.models.options import ModelOptions, Paths


class CommandOptions(ModelOptions):
    command: str | list[str | Path | int | float] = Field(
        description="The program and its arguments, as one line or a list. No shell runs it. It may hold `{{ name }}`."
    )
    templates: dict[str, Path] = Field({}, description="For each file to write in the run's folder, its template.")
    files: Paths = Field((), description="Files, folders or patterns that are copied to the run's folder as they are.")
    outputs: dict[str, Output] = Field(min_length=1, description="For each output's name, where to read its number.")


def command(folder: Path, options: CommandOptions) -> Model:
    """A program, run in a fresh folder on input files that are filled in from templates."""
    for name in options.outputs:
        if not _is_name(name):
            raise InputError("name an output with one word of letters, digits and _.", ["outputs", name])
    model = CommandModel(
        split(options.command),
        {name: relative(path, folder) for name, path in options.templates.items()},
        [relative(path, folder) for path in options.files],
        options.outputs,
        [relative(path, folder) for path in options.depends_on],
    )
    return options.configure(model, folder)


def _is_name(text: str) -> bool:
    try:
        return Expression(text).words == (text,)
    except InputError:
        return False


PLUGIN = Plugin(command, CommandOptions)
