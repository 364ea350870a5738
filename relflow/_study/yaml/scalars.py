"""What a word without quotation marks stands for: YAML 1.2's core schema, and numbers as engineers type them."""

import math
import re

from ..._errors import InputError
from ..._tables.numerals import read_numeral, two_readings

_WORDS: dict[str, float | bool | None] = {
    spelling: value
    for words, value in [
        (",~,null,Null,NULL", None),
        ("true,True,TRUE", True),
        ("false,False,FALSE", False),
        (".inf,.Inf,.INF,+.inf,+.Inf,+.INF", math.inf),
        ("-.inf,-.Inf,-.INF", -math.inf),
        (".nan,.NaN,.NAN", math.nan),
    ]
    for spelling in words.split(",")
}
_WHOLE = re.compile(r"[+-]?[0-9]{1,40}(?:_[0-9]{3}){0,10}")
_OTHER_BASE = re.compile(r"0o[0-7]{1,40}|0x[0-9a-fA-F]{1,40}")
_FLOAT = re.compile(r"[+-]?(?:\.[0-9]+|[0-9]+(?:\.[0-9]*)?)(?:[eE][+-]?[0-9]+)?")


def read_scalar(text: str) -> str | float | bool | None:
    if text in _WORDS:
        return _WORDS[text]
    if _WHOLE.fullmatch(text):
        return int(text)
    if _OTHER_BASE.fullmatch(text):
        return int(text, 0)
    if _FLOAT.fullmatch(text):
        return float(text)
    # Digits parted by a space are more likely a list that lacks its commas, as in [100 200], than one number.
    numeral = None if re.search("[0-9] [0-9]", text) else read_numeral(text)
    if numeral is None:
        return text
    if numeral.ambiguous and numeral.mark == ",":
        raise InputError(two_readings(text))
    return numeral.value
