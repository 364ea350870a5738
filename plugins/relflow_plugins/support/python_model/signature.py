"""Which variables a function takes."""

import ast
import inspect
import unicodedata
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

from relflow import InputError

from ..names import did_you_mean

_MOST_NAMES_SHOWN = 12


class Signature(NamedTuple):
    named: Sequence[str]
    required: Sequence[str]
    #: The required arguments that cannot be given by name.
    positional: Sequence[str]
    takes_all: bool

    @classmethod
    def of(cls, function: Callable[..., Any]) -> "Signature":
        try:
            found = inspect.signature(function).parameters.values()
        except (TypeError, ValueError):
            raise InputError(f"{function!r} does not name its arguments. Wrap it in a lambda.", ["function"]) from None
        named = [each for each in found if each.kind in (each.POSITIONAL_OR_KEYWORD, each.KEYWORD_ONLY)]
        return cls(
            [each.name for each in named],
            [each.name for each in named if each.default is each.empty],
            [each.name for each in found if each.kind is each.POSITIONAL_ONLY and each.default is each.empty],
            any(each.kind is each.VAR_KEYWORD for each in found),
        )

    @classmethod
    def of_definition(cls, arguments: ast.arguments) -> "Signature":
        leading = [*arguments.posonlyargs, *arguments.args]
        required = leading[: len(leading) - len(arguments.defaults)]
        required += [
            name for name, default in zip(arguments.kwonlyargs, arguments.kw_defaults, strict=True) if not default
        ]
        return cls(
            [each.arg for each in (*arguments.args, *arguments.kwonlyargs)],
            [each.arg for each in required],
            [each.arg for each in arguments.posonlyargs if each in required],
            arguments.kwarg is not None,
        )

    def keywords(self, available: Sequence[str]) -> dict[str, str]:
        """For each name that the function takes, the keyword it is given by."""
        if self.positional:
            raise InputError("the function is called with keyword arguments. Take the / out of it.", ["function"])
        # Python normalises the names in source code: the micro sign, for one, becomes the Greek letter.
        by_keyword = {unicodedata.normalize("NFKC", name): name for name in available} | {n: n for n in available}
        for keyword in self.required:
            if keyword not in by_keyword:
                raise InputError(_lacking(keyword, available), ["function"])
        by_folded = {keyword.casefold(): keyword for keyword in by_keyword if keyword not in self.named}
        for keyword in () if self.takes_all else self.named:
            if keyword not in by_keyword and (twin := by_folded.get(keyword.casefold())):
                raise InputError(
                    f"the function would use its default for {keyword!r}, as the study spells it {twin!r}. "
                    "Spell the two alike, or rename one if they differ.",
                    ["function"],
                )
        taken = {by_keyword[keyword]: keyword for keyword in self.named if keyword in by_keyword}
        if self.takes_all:
            return {name: taken.get(name, name) for name in available}
        if not taken:
            raise InputError(f"the function takes none of the variables. {_example(available)}", ["function"])
        return taken


def _lacking(keyword: str, available: Sequence[str]) -> str:
    cure = did_you_mean(keyword, available) or _example(available)
    return f"the function needs {keyword!r}, which is not a variable or a parameter. {cure}"


def _example(available: Sequence[str]) -> str:
    names = ", ".join(available[:_MOST_NAMES_SHOWN]) + (", …" if len(available) > _MOST_NAMES_SHOWN else "")
    return f"Name its arguments after them ({names}), or take **kwargs."
