"""Turns tokens into a flat program for a stack machine, so that a sum of any length needs no recursion."""

import math
from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

import numpy as np

from .._errors import InputError, unknown
from .functions import ARITHMETIC, COMPARISONS, FUNCTIONS
from .tokens import Token, syntax_error, tokenize

MAX_DEPTH = 50
# np.power is several times slower than these.
_QUICK_POWERS = {2.0: np.square, 0.5: np.sqrt, -1.0: np.reciprocal}


class Call(NamedTuple):
    """Replace the top ``arguments`` values of the stack with a function of them."""

    apply: Callable[..., Any]
    arguments: int


#: A number to push, the name of a value to push, or a call.
Instruction = float | str | Call


class Parser:
    """Recursive descent. From loosest to tightest: comparison, sum, product, sign, power."""

    def __init__(self, text: str) -> None:
        self.program: list[Instruction] = []
        self._text = text
        self._tokens: Iterator[Token] = tokenize(text)
        self._token = next(self._tokens)
        self._depth = 0
        self._comparison()
        if self._token.kind != "end":
            raise self._unexpected("an operator")

    def _comparison(self) -> None:
        self._sum()
        if symbol := self._take(*COMPARISONS):
            self._sum()
            self.program.append(Call(COMPARISONS[symbol], 2))
            if self._token.text in COMPARISONS:
                raise self._error("comparisons cannot be chained. Write (a < b) * (b < c).")

    def _sum(self) -> None:
        self._product()
        while symbol := self._take("+", "-"):
            self._product()
            self.program.append(Call(ARITHMETIC[symbol], 2))

    def _product(self) -> None:
        self._signed()
        while symbol := self._take("*", "/"):
            self._signed()
            self.program.append(Call(ARITHMETIC[symbol], 2))

    def _signed(self) -> None:
        self._depth += 1
        if self._depth > MAX_DEPTH + 1:
            raise self._error(f"this is nested more than {MAX_DEPTH} deep. Name its parts under `define`.")
        if symbol := self._take("+", "-"):
            self._signed()
            if symbol == "-":
                self.program.append(Call(np.negative, 1))
        else:
            self._power()
        self._depth -= 1

    def _power(self) -> None:
        self._atom()
        if self._take("^"):
            self._signed()
            exponent = self.program[-1]
            if isinstance(exponent, float) and exponent in _QUICK_POWERS:
                self.program[-1] = Call(_QUICK_POWERS[exponent], 1)
            else:
                self.program.append(Call(np.power, 2))

    def _atom(self) -> None:
        token = self._token
        if self._take("("):
            self._comparison()
            self._close()
        elif token.kind == "number":
            if not math.isfinite(float(token.text)):
                raise self._error("this number is too large.")
            self.program.append(float(self._advance().text))
        elif token.kind == "name":
            self._advance()
            if self._take("("):
                self._call(token)
            else:
                self.program.append(token.text)
        else:
            raise self._unexpected("a number, a name or '('")

    def _call(self, name: Token) -> None:
        function = FUNCTIONS.get(name.text.lower())
        if function is None:
            hint = unknown("function", name.text, FUNCTIONS).message
            raise syntax_error(self._text, name.position, f"{hint} To multiply, write * before the bracket.")
        count = 1
        self._comparison()
        while self._take(","):
            self._comparison()
            count += 1
        self._close()
        if count != (function.arguments or max(count, 2)):
            wanted = function.arguments or "2 or more"
            raise syntax_error(self._text, name.position, f"{name.text} takes {wanted} argument(s), not {count}.")
        self.program.append(Call(function.apply, count))

    def _close(self) -> None:
        if not self._take(")"):
            raise self._unexpected("')'")

    def _take(self, *symbols: str) -> str | None:
        return self._advance().text if self._token.kind == "operator" and self._token.text in symbols else None

    def _advance(self) -> Token:
        token, self._token = self._token, next(self._tokens)
        return token

    def _unexpected(self, wanted: str) -> InputError:
        token = self._token
        found = "the expression ends" if token.kind == "end" else f"found {token.text[:30]!r}"
        cure = " Write decimals with a point." if token.text == "," else ""
        if token.kind in ("name", "number") or token.text == "(":
            cure = " To multiply, write *."
        return self._error(f"expected {wanted}, but {found}.{cure}")

    def _error(self, message: str) -> InputError:
        return syntax_error(self._text, self._token.position, message)
