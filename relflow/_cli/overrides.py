"""The values of ``--set``."""

from collections.abc import Iterable
from typing import Any

from .._errors import InputError
from .._study.yaml import read_scalar, read_yaml
from .._tables.numerals import STD_IN_PER_CENT, is_percentage


def read_overrides(assignments: Iterable[str] | None) -> dict[str, Any]:
    overrides: dict[str, Any] = {}
    for assignment in assignments or ():
        name, _, text = (part.strip() for part in assignment.partition("="))
        try:
            if not name or not text:
                raise InputError("write a name and a value, as in --set P=1e5 or --set d.mean=30.")
            if name in overrides:
                raise InputError(f"{name!r} is set twice. Keep one.")
            if name.endswith(".std") and is_percentage(text):
                raise InputError(STD_IN_PER_CENT)
            overrides[name] = read_yaml(text, "")[0] if text[0] in "[{'\"" else read_scalar(text)
        except InputError as error:
            raise InputError(error.message, place=f"--set {assignment}") from None
    return overrides
