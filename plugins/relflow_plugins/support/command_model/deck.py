"""What is put in a run's folder: the templates, filled in, and the files that are copied."""

import math
import os
import shutil
from collections.abc import Mapping, Sequence
from pathlib import Path

from relflow import InputError, ModelError

from ..models.files import matches, relative, within
from ..models.sources import Sources
from .outputs import stays_inside
from .template import Template
from .text import read_text

#: Rounding beyond this many digits is too fine to matter.
_AMPLE_DIGITS = 12


class Deck:
    """The state of the study's files when it was made. Paths are kept relative, as ``folder`` may move."""

    def __init__(
        self, folder: Path, templates: Mapping[str, Path], files: Sequence[Path], words: Sequence[str]
    ) -> None:
        self.words = [Template(word, "the command", ["command"]) for word in words]
        self.templates = {_name(name): _template(folder, name, path) for name, path in templates.items()}
        self._executable = {_name(name) for name, path in templates.items() if os.access(folder / path, os.X_OK)}
        #: The source of each copied file, by its name in the run's folder.
        self.copies: dict[str, Path] = {}
        for index, entry in enumerate(files):
            for match in matches(folder, entry, ["files", index]):
                self._add_copies(folder, match, ["files", index])

    @property
    def all_templates(self) -> list[Template]:
        return [*self.words, *self.templates.values()]

    def add_script(self, folder: Path, word: str) -> list[Path]:
        """Copy a script that the command names, with the modules that it imports. Returns all their paths."""
        script, sources = folder / word, Sources([(folder / word).parent])
        sources.add_file("", script)
        if Path(word).is_absolute() or _name(word) in self.templates:
            return list(sources.own.values())
        if not stays_inside(word):
            message = (
                f"the run has a folder of its own, so {word} is out of reach. List it in `files` and use its name."
            )
            raise InputError(message, ["command"])
        for path in sources.own.values():
            name = _name(relative(path, folder))
            if path.is_relative_to(script.parent) and name not in self.templates:
                self.copies.setdefault(name, Path(name))
        return list(sources.own.values())

    def write(self, folder: Path, target: Path, inputs: Mapping[str, float]) -> None:
        texts = {name: template.render(inputs) for name, template in self.templates.items()}
        try:
            for name in (*self.copies, *texts):
                if "/" in name:
                    (target / name).parent.mkdir(parents=True, exist_ok=True)
            for name, source in self.copies.items():
                shutil.copy(folder / source, target / name)
            for name, text in texts.items():
                (target / name).write_text(text, "utf-8", "surrogateescape")
            for name in self._executable:
                (target / name).chmod(0o755)
        except OSError as error:
            raise InputError(
                f"cannot prepare a run's folder: {error}. If the disk is full, free some space."
            ) from error
        except UnicodeEncodeError as error:
            message = f"it gives {error.object[error.start]!r}, which is no character. Take that out."
            raise InputError(message, ["model", "templates", name]) from error

    def resolution(self, inputs: Mapping[str, float]) -> dict[str, float]:
        """Found by trial, so that it holds however a template rounds a value."""
        try:
            return {name: self._resolution(inputs, name) for name, value in inputs.items() if value}
        except ModelError:
            return {}

    def _resolution(self, inputs: Mapping[str, float], name: str) -> float:
        templates = [template for template in self.all_templates if name in template.names]
        value, top = inputs[name], math.floor(math.log10(abs(inputs[name])))

        def lines_moved(step: float) -> int:
            texts = ["\n".join(t.render({**inputs, name: value + k * step}) for t in templates) for k in range(3)]
            return sum(a != b != c for a, b, c in zip(*(text.split("\n") for text in texts), strict=False))

        # A comment may show the value in full while the field that counts rounds it, so every line must move.
        steps = [10.0 ** (top - digits) for digits in range(_AMPLE_DIGITS, 0, -1)]
        everywhere = lines_moved(steps[-1])
        least = next(step for step in steps if lines_moved(step) >= everywhere)
        return 0.0 if least == steps[0] else least

    def _add_copies(self, folder: Path, match: Path, place: list[str | int]) -> None:
        """What lies below the study keeps its path. Anything else lands at the top of the run's folder."""
        base = folder if stays_inside(str(relative(match, folder))) else match.parent
        for path in within(match, place):
            name, source = _name(relative(path, base)), relative(path, folder)
            if name in self.templates and path != match:
                continue
            if name in self.templates or self.copies.setdefault(name, source) != source:
                raise InputError(f"two files would be written as {name}. List it once only.", place)


def _name(path: str | Path) -> str:
    return Path(path).as_posix()


def _template(folder: Path, name: str, path: Path) -> Template:
    place: list[str | int] = ["templates", name]
    if not stays_inside(name):
        raise InputError("name a file inside the run's folder, such as beam.inp.", place)
    try:
        return Template(read_text(folder / path), path.name, place)
    except (OSError, ValueError) as error:
        cure = "Write `file to write: its template`, with the path relative to the study file."
        raise InputError(f"cannot read {folder / path}: {getattr(error, 'strerror', error)}. {cure}", place) from error
