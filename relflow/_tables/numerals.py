"""Numbers as people write them: 1,5 and 15 % and 210 000."""

import re
from decimal import Decimal
from typing import NamedTuple

_PLAIN = str.maketrans("０１２３４５６７８９．，％＋－−–’\u00a0\u202f\u2009", "0123456789.,%+---'   ")
_SHAPE = re.compile(r"([+-]?)([.,]?[0-9][0-9.,' ]{0,60}?)(?:[eEdD]([+-]?[0-9]{1,4}))? ?(%?)")
_EITHER = re.compile(r"[1-9][0-9]{0,2}[.,][0-9]{3}")
_RANGE_OR_DATE = re.compile(r"-?[0-9.,]+ ?%? ?- ?[0-9.,]+ ?%?|[0-9]{1,4}([-/])[0-9]{1,2}\1[0-9]{2,4}")
_WITH_MARK = {
    mark: re.compile(rf"([0-9]*|[1-9][0-9]{{0,2}}(?:[{other}' ][0-9]{{3}})+)(?:[{mark}]([0-9]*))?")
    for mark, other in (".,", ",.")
}


#: What to say of a std in per cent beside a mean that is not.
STD_IN_PER_CENT = "a percentage here may mean a share of the mean. Give that as cov, or give std as a plain number."


class Numeral(NamedTuple):
    value: float
    #: The decimal mark that this spelling takes, if it shows one.
    mark: str
    #: Whether the mark might as well group thousands, as in 1,234. ``value`` takes it for a decimal mark.
    ambiguous: bool


def read_numeral(text: str) -> Numeral | None:
    shape = _SHAPE.fullmatch(text.translate(_PLAIN))
    if shape is None:
        return None
    sign, body, exponent, percent = shape.groups("")
    either = bool(_EITHER.fullmatch(body))
    for mark in (",",) if either and "," in body else (".", ","):
        if parts := _WITH_MARK[mark].fullmatch(body):
            digits = f"{sign}0{re.sub('[^0-9]', '', parts[1])}.{parts[2] or 0}"
            value = float(f"{digits}e{int(exponent or 0) - 2 * len(percent)}")
            shown = "." in body or "," in body
            return Numeral(value, mark if shown else "", either and not exponent and not percent)
    return None


def is_range_or_date(text: str) -> bool:
    """Whether ``text`` is one such as 10-12 or 1/5/2024, which would pass for arithmetic."""
    return bool(_RANGE_OR_DATE.fullmatch(text.translate(_PLAIN)))


def is_percentage(text: str) -> bool:
    return text.endswith(("%", "％"))


def groups_thousands(text: str, mark: str) -> bool:
    """Whether ``text`` is a number in which ``mark`` can only part thousands, as the comma in 1,234.5 does."""
    numeral = read_numeral(text)
    return numeral is not None and numeral.mark != mark and mark in text.translate(_PLAIN)


def two_readings(text: str) -> str:
    """What to say of an ambiguous numeral."""
    plain = text.translate(_PLAIN)
    fraction, whole = Decimal(plain.replace(",", ".")), re.sub("[.,]", "", plain)
    return f"{text} could mean {fraction} or {whole}. Write {fraction}0 or {whole}."
