"""The text of a template or of a solver's output, whatever wrote it."""

import codecs
from pathlib import Path

MAX_BYTES = 2**30
# The mark of little-endian UTF-32 begins with that of UTF-16.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}


def read_text(path: Path) -> str:
    """Lines end in \\n. Bytes that are not UTF-8 are kept as they are, so that they can be written back."""
    if path.stat().st_size > MAX_BYTES:
        raise OSError(0, f"it is larger than the limit of {MAX_BYTES // 2**30} GB")
    data = path.read_bytes()
    wide = next((encoding for mark, encoding in _MARKS.items() if data.startswith(mark)), None) or _unmarked(data)
    text = data.decode(wide, "replace") if wide else data.decode("utf-8", "surrogateescape")
    return text.replace("\r\n", "\n").replace("\r", "\n").replace("\ufeff", "").rstrip("\x1a")


def _unmarked(data: bytes) -> str | None:
    """UTF-16 without its mark shows as a zero in every other byte."""
    even, odd = data[:200:2].count(0), data[1:200:2].count(0)
    if min(even, odd) * 8 < max(even, odd) > len(data[:200]) / 4:
        return "utf-16-le" if odd > even else "utf-16-be"
    return None
