"""Bytes to text, for tables and parameter files."""

import codecs
import re

from helpers.errors import InputError, quoted

_MARKS = [
    (codecs.BOM_UTF8, "utf-8-sig", "UTF-8 with a BOM"),
    (codecs.BOM_UTF32_LE, "utf-32", "UTF-32"),
    (codecs.BOM_UTF32_BE, "utf-32", "UTF-32"),
    (codecs.BOM_UTF16_LE, "utf-16", "UTF-16"),
    (codecs.BOM_UTF16_BE, "utf-16", "UTF-16"),
]


def decode(raw: bytes, name: str, encoding: str | None = None) -> tuple[str, str]:
    """The text of the file `name`, and what to call the encoding that it was read in."""
    codec, label = (encoding, encoding) if encoding else _detect(raw)
    try:
        text = raw.decode(codec)
    except LookupError:
        raise InputError(f"{name}: {quoted(codec)} is not a text encoding. Try cp1251.") from None
    except UnicodeDecodeError as error:
        row = raw[: error.start].count(b"\n") + 1
        raise InputError(
            f"{name}, row {row}: this is not {label} text. Save the file as CSV UTF-8."
        ) from None
    if "\0" in text:
        row = text.count("\n", 0, text.index("\0")) + 1
        raise InputError(f"{name}, row {row}: this is not text. Save the file as CSV or as xlsx.")
    return text.lstrip("\ufeff"), label


def _detect(raw: bytes) -> tuple[str, str]:
    for mark, codec, label in _MARKS:
        if raw.startswith(mark):
            return codec, label
    head = raw[:4096]
    if head.count(0) > len(head) / 20:
        little = head[1::2].count(0) >= head[::2].count(0)
        return "utf-16-le" if little else "utf-16-be", "UTF-16"
    try:
        raw.decode("utf-8")
    except UnicodeDecodeError:
        mended = raw[:200_000].decode("utf-8", errors="replace")
        broken = mended.count("\ufffd")
        if len(re.findall("[^\0-\x7f\ufffd]", mended)) > 2 * broken:
            return "utf-8", "UTF-8"  # with a stray byte, whose row the error will name
        codec = _code_page(raw)
        return codec, f"Windows-{codec[2:]} (a guess)"
    return "utf-8", "UTF-8"


def _code_page(raw: bytes) -> str:
    """Windows-1251 or Windows-1252.

    A table holds too few words for a statistical detector, so their shape decides first: Cyrillic
    letters stand together, while an accented letter stands beside plain Latin ones.
    """
    start = next(re.finditer(rb"[\x80-\xff]", raw)).start()
    sample = raw[max(0, start - 100) : start + 200_000]
    together = len(re.findall(rb"[\xc0-\xff](?=[\xc0-\xff])", sample))
    beside = len(re.findall(rb"[A-Za-z](?=[\xc0-\xff])|[\xc0-\xff](?=[A-Za-z])", sample))
    if together != beside:
        return "cp1251" if together > beside else "cp1252"
    from charset_normalizer import from_bytes

    best = from_bytes(sample, cp_isolation=["cp1251", "cp1252"]).best()
    return best.encoding if best else "cp1251"
