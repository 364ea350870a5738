"""Turns errors, warnings and log records into short messages on stderr, and into the exit status."""

import contextlib
import logging
import sys
import traceback
import warnings
from collections.abc import Iterator

import typer

from .._errors import InputError, RelflowError
from .streams import say

FAILED, BAD_INPUT, INTERRUPTED = 1, 2, 130


@contextlib.contextmanager
def guarded(debug: bool) -> Iterator[None]:
    try:
        with _messages(debug):
            yield
    except BrokenPipeError:
        raise  # typer ends quietly when the reader of a pipe has gone
    except (Exception, KeyboardInterrupt, SystemExit) as error:
        if debug:
            say(traceback.format_exc(), sys.stderr)
        message, status = _verdict_on(error)
        say(message, sys.stderr)
        raise typer.Exit(status) from None


def _verdict_on(error: BaseException) -> tuple[str, int]:
    if isinstance(error, KeyboardInterrupt):
        return "Interrupted. Stored model runs and finished cases are kept: run again to resume.", INTERRUPTED
    if isinstance(error, RelflowError):
        return f"error: {error}", BAD_INPUT if isinstance(error, InputError) else FAILED
    return f"error: unexpected {type(error).__name__}: {error}. Run with --debug to see where.", FAILED


class _EachOnce(logging.Handler):
    def __init__(self) -> None:
        super().__init__()
        self._said: set[str] = set()

    def emit(self, record: logging.LogRecord) -> None:
        text = ("warning: " if record.levelno >= logging.WARNING else "") + record.getMessage()
        if text not in self._said:
            self._said.add(text)
            say(text, sys.stderr)


@contextlib.contextmanager
def _messages(debug: bool) -> Iterator[None]:
    logger, handler = logging.getLogger("relflow"), _EachOnce()
    level, propagate = logger.level, logger.propagate
    logger.addHandler(handler)
    logger.setLevel(logging.DEBUG if debug else logging.INFO)
    logger.propagate = False
    try:
        with warnings.catch_warnings():
            if not debug:
                warnings.showwarning = lambda message, *_: logger.warning("%s", message)
            yield
    finally:
        logger.removeHandler(handler)
        logger.setLevel(level)
        logger.propagate = propagate
