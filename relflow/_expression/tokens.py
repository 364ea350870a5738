"""Cuts an expression into numbers, names and operators."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from .._errors import InputError

MAX_LENGTH = 200_000

# What word processors and Chinese or Japanese keyboards type for the operators. One for one, so columns still match.
_PLAIN = str.maketrans("（）［］【】[]，＋－−–＊×·⋅∗／÷∕＾＜＞＝！．", "()()()(),+---*****///^<>=!.")
_SUPERSCRIPTS = "⁰¹²³⁴⁵⁶⁷⁸⁹⁻"
_RAISED = str.maketrans(_SUPERSCRIPTS, "0123456789-")
_SYNONYMS = {"**": "^", "≤": "<=", "≥": ">=", "≠": "!="}
_TOKEN = re.compile(
    rf"""(?P<space>\s+)
    | (?P<number>(?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d+)?)
    | (?P<raised>⁻?[{_SUPERSCRIPTS[:-1]}]+)
    | (?P<operator>\*\*|<=|>=|==|!=|[-+*/^(),<>≤≥≠])
    | (?P<name>[^\s\d{_SUPERSCRIPTS}*+\-/^(),<>=!≤≥≠.][^\s{_SUPERSCRIPTS}*+\-/^(),<>=!≤≥≠.]*)""",
    re.VERBOSE,
)
_SUBSCRIPTS = str.maketrans("₀₁₂₃₄₅₆₇₈₉", "0123456789")


class Token(NamedTuple):
    kind: str
    text: str
    position: int


def is_name(text: object) -> bool:
    """Whether ``text`` is one word, in any script, that an expression can refer to."""
    return isinstance(text, str) and text.translate(_SUBSCRIPTS).isidentifier() and text == text.translate(_PLAIN)


def syntax_error(text: str, position: int, message: str) -> InputError:
    start = max(0, position - 30)
    excerpt = ("…" if start else "") + " ".join(text[start : position + 30].split())
    more = "…" if len(text) > position + 30 else ""
    return InputError(f"at character {position + 1} of {excerpt + more!r}: {message}")


def tokenize(text: str) -> Iterator[Token]:
    if len(text) > MAX_LENGTH:
        raise InputError(f"an expression may have {MAX_LENGTH:,} characters at most; move the work into a model.")
    plain, position = text.translate(_PLAIN), 0
    while position < len(plain):
        match = _TOKEN.match(plain, position)
        if match is None or (match.lastgroup == "name" and not is_name(match[0])):
            raise _stray_character(text, plain, position, match is not None)
        if match.lastgroup == "raised":
            yield Token("operator", "^", position)
            yield Token("number", match[0].translate(_RAISED), position)
        elif match.lastgroup != "space":
            yield Token(str(match.lastgroup), _SYNONYMS.get(match[0], match[0]), position)
        position = match.end()
    yield Token("end", "", position)


def _stray_character(text: str, plain: str, position: int, in_word: bool) -> InputError:
    while in_word and position + 1 < len(plain) and is_name("_" + plain[position]):
        position += 1
    cure = " Write the right-hand side alone, or == to compare." if plain[position] == "=" else ""
    return syntax_error(text, position, f"{text[position]!r} has no meaning in an expression.{cure}")
