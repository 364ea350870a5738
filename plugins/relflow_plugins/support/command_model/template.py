"""A Jinja2 template in a sandbox, where a name without a value is an error."""

import functools
import inspect
import math
import re
import traceback
from collections.abc import Collection, Mapping
from typing import Any

from relflow import InputError, ModelError

from ..names import did_you_mean
from .numerals import fixed_field, free_field, nastran_field

_FUNCTIONS = ("sqrt", "exp", "log", "log10", "sin", "cos", "tan", "asin", "acos", "atan", "radians", "floor", "ceil")
_HELPERS = {"pi": math.pi, "abs": abs, "min": min, "max": max, **{name: getattr(math, name) for name in _FUNCTIONS}}
_RESERVED = frozenset({"self", "none", "None", "true", "True", "false", "False"})
_LONGEST_REPEAT = 10**7
_LONGEST_RANGE = 10**6


class Template:
    """``label`` says in a message which one is meant, and ``path`` is the key of the study that holds it."""

    def __init__(self, text: str, label: str, path: list[str | int]) -> None:
        self.text, self._label, self._path = text, label, path
        #: Each name that it uses but does not define, with the first line that has it; 0 if it may define it.
        self.names = self._read_names() if "{" in text else {}

    def require(self, available: Collection[str]) -> None:
        for word in _RESERVED.intersection(available):
            if found := re.search(rf"\{{\{{[^{{}}]*\b{word}\b", self.text):
                line = self.text.count("\n", 0, found.end()) + 1
                raise self._error(line, f"{word!r} is a word of Jinja2's own. Rename the variable.")
        for name, line in self.names.items():
            if line and name not in available and name not in _helpers():
                cure = did_you_mean(name, available) or "Add it to the variables or the parameters."
                raise self._error(line, f"unknown name {name!r}. {cure}")

    def render(self, inputs: Mapping[str, float]) -> str:
        if "{" not in self.text:
            return self.text
        try:
            return _compiled(self.text).render({**_helpers(), **inputs})
        except Exception as error:
            lines = [line for frame, line in traceback.walk_tb(error.__traceback__) if _is_template(frame)]
            line = lines[-1] if lines else 1
            # Arithmetic depends on the point, so it fails this run only. Anything else would fail them all.
            if isinstance(error, ArithmeticError) or (isinstance(error, ValueError) and "format" not in str(error)):
                raise ModelError(f"{self._label}, line {line}, has no value here: {error}") from error
            raise self._error(line, f"{str(error).removesuffix('.')}.") from error

    def _read_names(self) -> dict[str, int]:
        import jinja2

        try:
            _compiled(self.text)
            return _free_names(self.text)
        except jinja2.TemplateSyntaxError as error:
            hint = " A power is written **." if "'^'" in str(error) else ""
            raise self._error(error.lineno, f"{(error.message or '').removesuffix('.')}.{hint}") from error
        except (RecursionError, SyntaxError, MemoryError, ValueError) as error:
            raise self._error(1, "this template is nested too deeply, or holds too long a number.") from error

    def _error(self, line: int, message: str) -> InputError:
        return InputError(f"{self._label}, line {line}: {message}", self._path)


def _is_template(frame: Any) -> bool:
    return frame.f_code.co_filename == "<template>"


@functools.lru_cache(maxsize=256)
def _compiled(text: str) -> Any:
    return _environment().from_string(text)


@functools.lru_cache(maxsize=256)
def _free_names(text: str) -> dict[str, int]:
    from jinja2 import TemplateSyntaxError, meta, nodes

    tree = _environment().parse(text)
    for node in tree.find_all((nodes.Include, nodes.Import, nodes.FromImport, nodes.Extends)):
        raise TemplateSyntaxError(
            "a template cannot load another. List both, and let the solver include it", node.lineno
        )
    for power in tree.find_all(nodes.Pow):
        if isinstance(power.left, nodes.Neg):
            raise TemplateSyntaxError(
                "Jinja2 reads -a ** 2 as (-a) ** 2. Write -(a ** 2) or (0 - a) ** 2", power.lineno
            )
    free = meta.find_undeclared_variables(tree)
    # A name that is set only inside an `if` is reported as free too. Rendering will tell whether it has a value.
    assigned = {node.name for node in tree.find_all(nodes.Name) if node.ctx == "store"}
    lines: dict[str, int] = {}
    for name in tree.find_all(nodes.Name):
        if name.name in free:
            lines.setdefault(name.name, 0 if name.name in assigned else name.lineno)
    return lines


@functools.cache
def _helpers() -> dict[str, Any]:
    from jinja2.utils import Namespace

    return {**_HELPERS, "range": _range, "namespace": Namespace}


@functools.cache
def _environment() -> Any:
    import jinja2.sandbox

    environment = jinja2.sandbox.ImmutableSandboxedEnvironment(
        undefined=jinja2.StrictUndefined, keep_trailing_newline=True, finalize=_written, optimized=False
    )
    # The helpers come with each rendering instead, so that a variable may have the name of one.
    environment.globals.clear()
    del environment.filters["random"]
    environment.filters |= {"field": fixed_field, "nastran": nastran_field}
    # Intercepted operators are not worked out while compiling, so checking a study never does the arithmetic.
    environment.intercepted_binops = frozenset({"**", "*"})
    environment.binop_table |= {"**": _power, "*": _product}
    return environment


def _written(value: Any) -> Any:
    if inspect.isroutine(value):
        raise TypeError("this is a function, not a number. Call it, or add a variable of its name")
    return free_field(value) if isinstance(value, float) else value


def _range(*bounds: int) -> range:
    if (numbers := range(*bounds))[_LONGEST_RANGE:]:
        raise TypeError(f"a range may have {_LONGEST_RANGE:,} items at most")
    return numbers


def _power(base: Any, exponent: Any) -> Any:
    power = math.pow(base, exponent)
    return base**exponent if isinstance(base, int) and isinstance(exponent, int) else power


def _product(left: Any, right: Any) -> Any:
    for items, count in ((left, right), (right, left)):
        if isinstance(items, str | list | tuple) and isinstance(count, int) and len(items) * count > _LONGEST_REPEAT:
            raise TypeError(f"this repeats something to more than {_LONGEST_REPEAT:,} items")
    return left * right
