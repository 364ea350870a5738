"""Runs another program on a deck, and reads its results."""

import functools
import logging
import os
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from relflow import InputError, Model, ModelError

from ..models.files import dependencies, digest, file_digest
from .arguments import find_program, scripts_among
from .deck import Deck
from .outputs import Output
from .text import read_text


class CommandModel(Model):
    runs_in = "thread"

    def __init__(
        self,
        words: Sequence[str],
        templates: Mapping[str, Path],
        copied: Sequence[Path],
        readers: Mapping[str, Output],
        depends_on: Sequence[Path],
    ) -> None:
        self._words, self._templates, self._copied = words, templates, copied
        self._readers, self._depends_on = readers, depends_on
        self._scripts: list[Path] = []
        self._deck: Deck | None = None
        self.outputs = tuple(readers)

    def inputs(self, available: Sequence[str]) -> Sequence[str]:
        templates, offered = (self._deck or self._read_deck()).all_templates, set(available)
        for template in templates:
            template.require(offered)
        return sorted({name for template in templates for name in template.names} & offered)

    def check(self, available: Sequence[str]) -> None:
        self.files()
        if not self.inputs(available):
            raise InputError("no variable reaches the solver. Write one as {{ name }} in a template or the command.")
        if not self._in_deck(self._words[0]) and not find_program(self._words[0]):
            # Not an error yet: a cluster's workers may have it.
            logging.getLogger("relflow").warning("The program %r is not on this machine's PATH.", self._words[0])

    def files(self) -> Sequence[Path]:
        deck = self._read_deck()
        own = [self.folder / path for path in (*self._templates.values(), *deck.copies.values())]
        return [*own, *self._scripts, *dependencies(self.folder, self._depends_on)]

    def fingerprint(self) -> str:
        deck = self._read_deck()
        program = None if self._in_deck(self._words[0]) else find_program(self._words[0])
        others = [*self._scripts, *dependencies(self.folder, self._depends_on)]
        return digest(
            "command",
            list(self._words),
            program and os.access(program, os.R_OK) and file_digest(Path(program)),
            sorted((name, template.text) for name, template in deck.templates.items()),
            sorted((name, file_digest(self.folder / path)) for name, path in deck.copies.items()),
            [(path.name, file_digest(path)) for path in others],
            sorted((name, reader.model_dump_json(exclude_defaults=True)) for name, reader in self._readers.items()),
        )

    def run(self, inputs: Mapping[str, Any]) -> Mapping[str, Any]:
        deck = self._deck or self._read_deck()
        with self.workspace() as work:
            deck.write(self.folder, work.folder, inputs)
            work.execute([self._program(work.folder), *(word.render(inputs) for word in deck.words[1:])])
            streams, read_once = {"stdout": work.stdout, "stderr": work.stderr}, functools.cache(read_text)
            outputs = {}
            for name, reader in self._readers.items():
                try:
                    outputs[name] = reader.read(streams.get(reader.file) or work.folder / reader.file, read_once)
                except ModelError as error:
                    raise ModelError(f"its output {name!r} was not found in {reader.file}: {error}") from None
                except InputError as error:
                    raise InputError(str(error), ["model", "outputs", name]) from None
            return outputs

    def resolution(self, inputs: Mapping[str, float]) -> Mapping[str, float]:
        return (self._deck or self._read_deck()).resolution(inputs)

    def _read_deck(self) -> Deck:
        deck = Deck(self.folder, self._templates, self._copied, self._words)
        scripts = [
            path for word in scripts_among(self._words, self.folder) for path in deck.add_script(self.folder, word)
        ]
        for name, reader in self._readers.items():
            if Path(reader.file).as_posix() in deck.copies:
                raise InputError(
                    f"{reader.file} is also among the files that are copied, so a run that wrote nothing would be "
                    "given its old numbers. Take it out of `files`.",
                    ["outputs", name, "file"],
                )
        self._deck, self._scripts = deck, scripts
        return deck

    def _in_deck(self, word: str) -> bool:
        name = Path(word).as_posix()
        return self._deck is not None and (name in self._deck.copies or name in self._deck.templates)

    def _program(self, folder: Path) -> str:
        word = self._words[0]
        program = str(folder / word) if self._in_deck(word) else find_program(word)
        if program is None:
            raise InputError(
                f"cannot find the program {word!r}. Put it on the PATH, or give its full path, in quotes if that "
                "has spaces.",
                ["model", "command"],
            )
        return os.path.abspath(program)  # noqa: PTH100 (resolving a link would take Python out of its environment)
