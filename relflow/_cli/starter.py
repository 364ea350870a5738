"""Writes the files of ``relflow init``."""

import json
import sys
from importlib import resources
from pathlib import Path

from .._errors import InputError
from .streams import say

#: The starters are kept under this ending, so that no tool takes their Python files for relflow's own.
_ENDING = ".in"


def write_starter(kind: str, folder: Path) -> None:
    templates = resources.files(__package__).joinpath("starters", kind).iterdir()
    files = {folder / file.name.removesuffix(_ENDING): file for file in templates if file.name.endswith(_ENDING)}
    if taken := sorted(str(path) for path in files if path.exists()):
        cure = f"Name another folder, as in: relflow init {kind} my_study"
        raise InputError(f"nothing was written, because this is already there: {', '.join(taken)}. {cure}")
    try:
        folder.mkdir(parents=True, exist_ok=True)
        for path, template in files.items():
            python = json.dumps(Path(sys.executable).as_posix(), ensure_ascii=False)
            path.write_text(template.read_text("utf-8").replace("@PYTHON@", python), "utf-8")
    except OSError as error:
        raise InputError(f"cannot write in {folder}: {error.strerror}. Name another folder.") from error
    study = str(folder / "study.yaml")
    study = f'"{study}"' if " " in study else study
    say(f"Wrote {', '.join(sorted(map(str, files)))}. Next:\n  relflow check {study}\n  relflow run {study}")
