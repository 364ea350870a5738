"""Fits text to a width without a font at hand. The widths are Arial's, rounded up."""

import unicodedata

SIZE = 12.5
# Where Arial is missing, the browser scales its stand-in until a digit is as wide as Arial's.
FONT = {"font_family": "Helvetica, Arial, sans-serif", "font_size": SIZE, "style": "font-size-adjust: ch-width 0.556"}
_NARROW, _BROAD = frozenset("ijlft.,:;!|'()[]/ I\u00a0"), frozenset("mwMW%@…—")


def width(text: str, size: float = SIZE) -> float:
    return size * sum(map(_ems, text))


def cut(text: str, room: float) -> str:
    """The middle goes, since long names often differ only at their ends."""
    if len(text) < 200 and width(text) <= room:
        return text
    half = (room - SIZE) / 2
    return text[: _fitting(text, half, SIZE)] + "…" + text[len(text) - _fitting(text[::-1], half, SIZE) :]


def wrapped(text: str, room: float, size: float, most: int) -> list[str]:
    lines: list[str] = []
    while text and len(lines) < most:
        end = _fitting(text, room - size, size)
        if end < len(text) and (space := text.rfind(" ", 0, end + 1)) > 0:
            end = space
        lines.append(text[:end])
        text = text[end:].lstrip()
    return [*lines[:-1], lines[-1] + "…"] if text else lines


def _fitting(text: str, room: float, size: float) -> int:
    for position, character in enumerate(text):
        room -= size * _ems(character)
        if room < 0:
            return position
    return len(text)


def _ems(character: str) -> float:
    if character in _NARROW:
        return 0.31
    if character in _BROAD or unicodedata.east_asian_width(character) in "WF":
        return 1.0
    return 0.76 if character.isupper() else 0.58
