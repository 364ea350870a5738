"""Searches a solver's output with the user's regular expressions, within a limit of time.

The `regex` package does the searching, because a search by `re` can be neither timed out nor interrupted.
"""

import contextlib
import re
import time
from collections.abc import Callable
from typing import Any, TypeVar

from relflow import InputError, ModelError

from .numerals import read_number

Found = TypeVar("Found")

#: A sound pattern needs a few hundredths of this.
SECONDS_ALLOWED, SECONDS_ALLOWED_A_MEGABYTE = 5.0, 1.0
#: Counted repeats are written out when a pattern is compiled, and nested ones multiply.
_MOST_REPEATS = 10**6
#: What may follow a capture and still belong to its number. 1.0E+00-2.0E+00 is two numbers, as in a .frd file.
_REST_OF_NUMERAL = re.compile(r"\d*(?:\.\d*)?(?:[EeDd][+-]?\d+|[+-]\d{3}(?![\d.]))?", re.ASCII)
#: What comes before a capture that is only an exponent. A label such as 2D-15 is no number.
_MANTISSA = re.compile(r"(?<![\w.])[+-]?(?:(?:\d+\.\d*|\.\d+)[EeDd]|\d+[Ee])[+-]?\Z", re.ASCII)
_EXPONENT = re.compile(r"[+-]?\d{1,3}", re.ASCII)
_LONGEST_MANTISSA = 40
#: Windows prints NaN as -1.#IND, and some locales print 12,5. A pattern that stops at the mark has no number.
_SPOILT = re.compile(r"[+-]?1\.#\w+|(?<![,\d])[+-]?\d+,\d+", re.ASCII)


def compiled(pattern: str) -> Any:
    """Raises ValueError unless it is a regular expression."""
    import regex

    if _repeats(pattern) > _MOST_REPEATS:
        raise ValueError(f"this repeats something more than {_MOST_REPEATS:,} times. Skip ahead with `after` instead.")
    try:
        return regex.compile(pattern, regex.MULTILINE)
    except Exception as error:
        raise ValueError(f"this is not a regular expression: {error}. In YAML, put it in single quotes.") from None


def end_of_last(pattern: str, text: str) -> int | None:
    return max(_each_match(pattern, text, lambda match: match.end()), default=None)


def numerals(pattern: str, text: str) -> list[str]:
    return _each_match(pattern, text, _whole_numeral)


def _each_match(pattern: str, text: str, take: Callable[[Any], Found]) -> list[Found]:
    timeout = allowed = SECONDS_ALLOWED + SECONDS_ALLOWED_A_MEGABYTE * len(text) / 2**20
    search, start = compiled(pattern).finditer, time.thread_time()
    # The timeout counts the time of all threads, so a search that others kept waiting is given another try.
    while time.thread_time() - start < allowed / 2:
        try:
            return [take(match) for match in search(text, timeout=timeout)]
        except TimeoutError:
            timeout *= 2
        except MemoryError:
            break
    raise InputError(
        f"the search for {pattern!r} was given up. Simplify it: a repeat of a choice, as in (a|aa)+, can take for ever."
    )


def _repeats(pattern: str) -> int:
    """A bound on the product of nested counts: those of all the groups, and the greatest of the others."""
    product, greatest = 1, 1
    for closes, count in re.findall(r"(\)?)\{(\d{1,30})[,}]", pattern):
        product, greatest = (product * max(int(count), 1), greatest) if closes else (product, max(greatest, int(count)))
    return product * greatest


def _whole_numeral(match: Any) -> str:
    """A pattern such as [-.0-9]+ takes one end of 1.5D+03. What it leaves is part of the number all the same."""
    group = match.re.groups
    text, (start, end) = match[group] or "", match.span(group)
    if _EXPONENT.fullmatch(text) and (head := _MANTISSA.search(match.string, max(start - _LONGEST_MANTISSA, 0), start)):
        text, start = head[0] + text, head.start()
    if not text or text[-1] not in "0123456789.+-EeDd" or end < match.end():
        return text
    if text[-1] in "EeDd+-":
        return text + re.match(r"[+-]?\d*", match.string[end : end + 8])[0]  # type: ignore[index]
    if spoilt := _SPOILT.match(match.string, start + len(text) - len(text.lstrip())):
        return spoilt[0]
    rest = _REST_OF_NUMERAL.match(match.string, end)
    if rest and rest[0]:
        with contextlib.suppress(ModelError):
            read_number(text + rest[0])
            return text + rest[0]
    return text
