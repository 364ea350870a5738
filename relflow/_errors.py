"""The errors relflow raises on purpose. Each message is written for the engineer who will read it."""

import difflib
from collections.abc import Iterable, Sequence

_MOST_NAMES_SHOWN = 40
_LONGEST_QUOTE = 60


class RelflowError(Exception):
    """The base of every error below."""


class InputError(RelflowError, ValueError):
    """The problem or study is wrong as written.

    ``path`` is the chain of keys that leads to the fault, and ``place`` the file and line or cell.
    """

    def __init__(self, message: str, path: Sequence[str | int] = (), place: str | None = None) -> None:
        super().__init__(message)
        self.message = message
        self.path = tuple(path)
        self.place = place

    def __str__(self) -> str:
        keys = "".join(f"[{key + 1}]" if isinstance(key, int) else f".{_on_one_line(key)}" for key in self.path)
        return ": ".join(part for part in (self.place, keys.removeprefix("."), self.message) if part)


class MethodError(RelflowError):
    """The method cannot give a number. Its step ends as ``failed``, with this message as the reason."""


class BudgetSpent(MethodError):
    """The points asked for would take the step past ``max_calls``. None of them was run."""


class ModelError(RelflowError):
    """A model run failed, and the study does not say how to carry on. The step ends as ``failed``."""


class inside:
    """Marks any InputError from a ``with`` block as lying under ``keys``."""

    def __init__(self, *keys: str | int) -> None:
        self._keys = keys

    def __enter__(self) -> None:
        pass

    def __exit__(self, kind: object, error: object, trace: object) -> None:
        if isinstance(error, InputError):
            error.path = (*self._keys, *error.path)


def quoted(value: object) -> str:
    """A value as a message shows it, cut short if long."""
    text = repr(value)
    return text if len(text) <= _LONGEST_QUOTE else text[:_LONGEST_QUOTE] + "…"


def _on_one_line(key: object) -> str:
    text = str(key)
    return text if text.isprintable() and len(text) <= _LONGEST_QUOTE else quoted(text)


def unknown(what: str, name: object, valid: Iterable[str], path: Sequence[str | int] = ()) -> InputError:
    """The error for a name that is not among ``valid``, with the nearest one that is."""
    by_folded = {choice.casefold(): choice for choice in valid}
    nearest = difflib.get_close_matches(str(name)[:_LONGEST_QUOTE].casefold(), by_folded, n=1)
    choices = sorted(by_folded.values())
    if nearest:
        cure = f"Did you mean {by_folded[nearest[0]]!r}?"
    elif choices:
        more = ", …" if len(choices) > _MOST_NAMES_SHOWN else ""
        cure = f"Choose from: {', '.join(choices[:_MOST_NAMES_SHOWN])}{more}."
    else:
        cure = "None is defined here."
    return InputError(f"unknown {what} {quoted(name)}. {cure}", path)
