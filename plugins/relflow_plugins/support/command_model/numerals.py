"""Numbers as solvers write them, and as they want them written."""

import math
import re

from relflow import ModelError

#: CalculiX, like Abaqus, reads only this many characters of a field.
FREE_FIELD = 20
_MOST_DIGITS = 17
_LONGEST_NUMERAL = 400
# Fortran drops the letter when the exponent needs three digits, as in -5.491177-131.
_NUMERAL = re.compile(r"([+-]?(?:\d+\.\d*|\.\d+|\d+(?![+-])))(?:[EeDdQq]([+-]?\d+)|([+-]\d+))?", re.ASCII)


def read_number(text: str) -> float:
    """Raises ModelError for all but a finite number: asterisks and NaN are how solvers say that they have none."""
    found = _NUMERAL.fullmatch(text.strip().replace("−", "-")) if len(text) <= _LONGEST_NUMERAL else None
    value = float(f"{found[1]}e{found[2] or found[3] or 0}") if found else math.nan
    if not math.isfinite(value):
        raise ModelError(f"{text[:40]!r} is not a number" if text.strip() else "its place is empty")
    return value


def free_field(value: float) -> str:
    """As Python writes it if that fits, and else with the most digits that do."""
    text = repr(_finite(value))
    return text if len(text) <= FREE_FIELD else _fitted(value, FREE_FIELD, "E")


def fixed_field(value: float, width: int, letter: str = "E") -> str:
    """Exactly ``width`` characters. A whole number that is not a float has no decimal point; a float always has."""
    if isinstance(width, bool) or not isinstance(width, int) or not 0 < width <= 80:
        raise TypeError(f"a field is from 1 to 80 characters wide, not {width!r}")
    text = str(value) if isinstance(value, int) else _fitted(_finite(value), width, letter)
    if len(text) > width:
        raise TypeError(f"{value!r} does not fit in {width} characters")
    return text.rjust(width)


def nastran_field(value: float, width: int = 8) -> str:
    """A fixed field whose exponent has no letter, as in 2.1034+5, which leaves room for one more digit."""
    return fixed_field(value, width, "")


def _finite(value: float) -> float:
    if isinstance(value, complex) or not math.isfinite(value):
        raise ArithmeticError(f"{value} cannot be written in a deck")
    return float(value)


def _fitted(value: float, width: int, letter: str) -> str:
    text = ""
    for digits in range(min(_shortest(value), width), 0, -1):
        rounded = f"{value:.{digits - 1}e}"
        forms = _forms(rounded, letter)
        text = next((form for form in forms if len(form) <= width), forms[-1])
        if len(text) <= width and math.isfinite(float(rounded)):
            break
    return text


def _shortest(value: float) -> int:
    """The digits that give the value back exactly."""
    digits = max(len(repr(abs(value)).partition("e")[0].replace(".", "").strip("0")), 1)
    return digits if float(f"{value:.{digits - 1}e}") == value else _MOST_DIGITS


def _forms(scientific: str, letter: str) -> list[str]:
    """Ways to write one number, the plainest first."""
    mantissa, _, power = scientific.partition("e")
    sign, exponent = "-" * mantissa.startswith("-"), int(power)
    digits = mantissa.lstrip("-").replace(".", "").rstrip("0") or "0"

    def raised(power: int) -> str:
        return f"{letter}{power}" if letter else f"{power:+}"

    if exponent >= 0:
        plain = f"{digits[: exponent + 1].ljust(exponent + 1, '0')}.{digits[exponent + 1 :]}"
        forms = [plain, f"{digits[0]}.{digits[1:]}{raised(exponent)}"]
    else:
        plain = f".{'0' * (-exponent - 1)}{digits}"
        forms = [f"0{plain}", f"{digits[0]}.{digits[1:]}{raised(exponent)}", plain, f".{digits}{raised(exponent + 1)}"]
    return [sign + form for form in forms]
