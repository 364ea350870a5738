"""What to say of a name that the study lacks."""

import difflib
from collections.abc import Iterable, Sequence

from relflow import InputError

_MOST_SHOWN = 12
_LONGEST_NAME = 60


def did_you_mean(name: str, choices: Iterable[str]) -> str | None:
    folded = {choice.casefold(): choice for choice in choices}
    near = difflib.get_close_matches(name[:_LONGEST_NAME].casefold(), folded, n=1)
    return f"Did you mean {folded[near[0]]!r}?" if near else None


def not_among(name: str, kind: str, known: Sequence[str], path: Sequence[str | int]) -> InputError:
    listed = ", ".join(known[:_MOST_SHOWN]) + (", …" if len(known) > _MOST_SHOWN else "")
    cure = did_you_mean(name, known) or (f"Choose from: {listed}." if known else "There is none.")
    return InputError(f"{name[:_LONGEST_NAME]!r} is not {kind}. {cure}", path)
