"""Reads a user's file within a limit of size, and works out its encoding."""

import codecs
import re
from pathlib import Path

from .._errors import InputError

# The mark of little-endian UTF-32 begins with that of UTF-16, so it is tried first.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8-sig",
}
_SAMPLE = 65_536
#: GB 2312 holds its symbols and its 3,755 commonest characters under first bytes up to this one.
_LAST_EVERYDAY_ROW = 0xD7
#: Western words have their accented letters singly, or two together beside a plain letter.
_WESTERN = re.compile(
    rb"(?<![\x80-\xff])(?:[\x80-\xff]|(?<=[A-Za-z])[\xc0-\xff]{2}|[\xc0-\xff]{2}(?=[a-z]))(?![\x80-\xff])"
)
_NOT_WESTERN = re.compile(rb"[\x80-\xff]{5}|[\xc0-\xff]{4}|[\xc2\xc3\xce\xcf][\x80-\xbf]|\xe2[\x80\x88][\x80-\xbf]")


def read_bytes(path: Path, most: int) -> bytes:
    try:
        with path.open("rb") as file:
            data = file.read(most + 1)
    except (OSError, ValueError) as error:
        reason = "it is a folder" if isinstance(error, IsADirectoryError) else getattr(error, "strerror", error)
        raise InputError(f"cannot read {path}: {reason}. Check the name and the folder.") from error
    if len(data) > most:
        raise InputError(f"the file is larger than the limit of {most // 2**20} MB.", place=path.name)
    return data


def decode(data: bytes, name: str) -> str:
    """The text of a file in Unicode, GBK or Windows-1252, with every line ending in \\n."""
    encoding = _unicode_encoding(data)
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError as error:
        legacy = (_as_gbk(data) or _as_western(data)) if encoding == "utf-8" else None
        if legacy is None:
            line = data[: error.start].decode(encoding, "replace").count("\n") + 1
            message = "this is not UTF-8, UTF-16, GBK or Windows-1252 text. Save the file as UTF-8."
            raise InputError(message, place=f"{name}, line {line}") from None
        text = legacy
    # Old Windows programs end a file with Ctrl-Z, and joined files keep their byte-order marks.
    text = text.replace("\r\n", "\n").replace("\r", "\n").replace("\ufeff", "").rstrip("\x1a\0")
    if "\0" in text:
        raise InputError("this is not a text file. Save it as plain text in UTF-8.", place=name)
    return text


def _unicode_encoding(data: bytes) -> str:
    for mark, encoding in _MARKS.items():
        if data.startswith(mark):
            return encoding
    sample = data[:_SAMPLE].rstrip(b"\0")
    even, odd = sample[::2].count(0), sample[1::2].count(0)
    if max(even, odd) > len(sample) / 8:
        return "utf-16-le" if odd > even else "utf-16-be"
    return "utf-8"


def _as_gbk(data: bytes) -> str | None:
    """Much Western text is valid GBK too, so the characters must also be ones in everyday use."""
    try:
        text = data.decode("gb18030")
    except UnicodeDecodeError:
        return None
    beyond_ascii = "".join(re.findall(r"[^\0-\x7f]+", text))
    everyday = sum(lead <= _LAST_EVERYDAY_ROW for lead in beyond_ascii.encode("gb2312", "ignore")[::2])
    return text if 2 * everyday > len(beyond_ascii) and everyday > len(_WESTERN.findall(data)) else None


def _as_western(data: bytes) -> str | None:
    try:
        return None if _NOT_WESTERN.search(data) else data.decode("cp1252")
    except UnicodeDecodeError:
        return None
