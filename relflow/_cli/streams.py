"""Writing to a console that may know few characters, and to a pipe that must carry JSON alone."""

import contextlib
import os
import re
import sys
import unicodedata
from collections.abc import Iterator
from typing import TextIO

# Control characters start terminal escapes, and the marks of direction can reorder what is shown.
_UNSAFE = re.compile("[\x00-\x08\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069\ud800-\udfff]")
_IN_ASCII = {"…": "...", "−": "-", "–": "-", "—": "-", "×": "x", "≤": "<=", "≥": ">=", "≈": "~", "→": "->", "±": "+/-"}


def printable(text: object, stream: TextIO) -> str:
    """Text that ``stream`` can encode, and that a terminal only shows."""
    safe = _UNSAFE.sub(lambda found: ascii(found[0])[1:-1], str(text))
    encoding = getattr(stream, "encoding", None) or "utf-8"
    return re.sub(r"[^\x00-\x7f]", lambda found: _encodable(found[0], encoding), safe)


def say(text: object, stream: TextIO | None = None) -> None:
    stream = stream or sys.stdout
    print(printable(text, stream), file=stream, flush=True)


def emit(text: str, stream: TextIO) -> None:
    stream.write(text)
    stream.flush()


@contextlib.contextmanager
def set_aside_stdout(wanted: bool) -> Iterator[TextIO]:
    """The real stdout, while whatever else is printed goes to stderr.

    The descriptor itself is moved, since C libraries and child processes write to that. It is never moved back,
    because some of them print as the process exits.
    """
    if not wanted:
        yield sys.stdout
        return
    with contextlib.ExitStack() as stack:
        real = sys.stdout
        with contextlib.suppress(OSError):  # a stream that is captured in memory has no descriptor
            descriptor, errors = real.fileno(), sys.stderr.fileno()
            real.flush()
            real = stack.enter_context(os.fdopen(os.dup(descriptor), "w", encoding="utf-8", newline="\n"))
            os.dup2(errors, descriptor)
        stack.enter_context(contextlib.redirect_stdout(sys.stderr))
        yield real


def _encodable(character: str, encoding: str) -> str:
    if character.encode(encoding, "ignore"):
        return character
    if greek := re.fullmatch(r"GREEK \w+ LETTER (\w+)", unicodedata.name(character, "")):
        return greek[1].lower() if character.islower() else greek[1].title()
    unaccented = unicodedata.normalize("NFKD", character).encode("ascii", "ignore").decode()
    return _IN_ASCII.get(character) or unaccented or ascii(character)[1:-1]
