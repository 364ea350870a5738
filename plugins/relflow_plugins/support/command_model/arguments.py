"""The words of a command, and the program that it starts."""

import os
import re
import shlex
import shutil
import sys
from collections.abc import Sequence
from pathlib import Path

from relflow import InputError

_SHELL_OPERATOR = re.compile(r"\|\|?|&&?|;|<.*|[12&]?>.*")
_SCRIPTS = {".py", ".sh", ".bash", ".tcl", ".m", ".r", ".jl", ".pl", ".js", ".bat", ".cmd", ".ps1", ".jar"}
_PLACEHOLDER = re.compile(r"\{\{.*?\}\}")


def split(command: str | Sequence[object]) -> list[str]:
    words = _split_text(command) if isinstance(command, str) else [str(word) for word in command]
    if not words or not words[0].strip() or any("\0" in word for word in words):
        raise InputError("name the program to run, as in `ccx -i beam`.", ["command"])
    if "{{" in words[0]:
        raise InputError("the program's own name cannot hold a variable.", ["command"])
    return words


def _split_text(command: str) -> list[str]:
    """At spaces, but not inside quotes or {{ }}. A backslash is a plain character, for the sake of Windows paths."""
    placeholders = iter(_PLACEHOLDER.findall(command))
    hidden = _PLACEHOLDER.sub("\0", command.replace("\0", ""))
    lexer = shlex.shlex(hidden, posix=True)
    lexer.whitespace_split, lexer.commenters, lexer.escape = True, "", ""
    try:
        words = list(lexer)
    except ValueError:
        raise InputError("a quotation mark is not closed. Close it, or give a list of words.", ["command"]) from None
    for word in re.sub(r"\"[^\"]*\"|'[^']*'", "quoted", hidden).split():
        if _SHELL_OPERATOR.fullmatch(word):
            raise InputError(
                f"no shell runs the command, so {word!r} would not work. Read what it prints with `file: stdout`, "
                "or put the line in a script and run that.",
                ["command"],
            )
    return [re.sub("\0", lambda _: next(placeholders), word) for word in words]


def scripts_among(words: Sequence[str], folder: Path) -> list[str]:
    """The words that name a script, or a program beside the study."""
    return [
        word
        for index, word in enumerate(words)
        if (Path(word).suffix.lower() in _SCRIPTS or (index == 0 and _is_relative_path(word)))
        and os.path.isfile(folder / word)  # noqa: PTH113 (unlike Path.is_file it never raises)
    ]


def find_program(word: str) -> str | None:
    """Many systems have no `python` on their path, so that name falls back on the Python that runs relflow."""
    return shutil.which(word) or (sys.executable if word in ("python", "python3") else None)


def _is_relative_path(word: str) -> bool:
    return ("/" in word or os.sep in word) and not Path(word).is_absolute()
