"""The error for an option that names something the study lacks."""

import difflib
from collections.abc import Sequence

from relflow import InputError

_MOST_SHOWN = 12


def not_among(name: str, kind: str, known: Sequence[str], path: Sequence[str | int]) -> InputError:
    name = name[:60]
    nearest = difflib.get_close_matches(name, known, n=1)
    listed = ", ".join(known[:_MOST_SHOWN]) + (", …" if len(known) > _MOST_SHOWN else "")
    cure = f"Did you mean {nearest[0]!r}?" if nearest else f"Choose from: {listed}." if known else "There is none."
    return InputError(f"{name!r} is not {kind}. {cure}", path)
