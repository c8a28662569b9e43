"""What a file is, told by its content, and what is inside it if it is packed."""

import gzip
import io
import re
import zipfile
import zlib
from collections.abc import Callable, Mapping
from dataclasses import replace
from pathlib import PurePosixPath

from helpers.errors import Doubt, InputError, quoted
from helpers.tables.formats.delimited import read_delimited
from helpers.tables.grid import MAX_CELLS, Grid, Row, TooLargeError

MAX_UNPACKED_BYTES = 2**30

_NOT_READ = {
    rb"PAR1": "a Parquet file",
    rb"ARROW1|FEA1": "an Arrow or Feather file",
    rb"%PDF": "a PDF",
    rb"\x89PNG|\xff\xd8\xff|GIF8[79]a": "a picture",
    rb"\x89HDF|CDF[\x01\x02]": "an HDF5 or NetCDF file",
    rb"SQLite format": "an SQLite database",
    rb"\0\x01\0\0Standard (Jet|ACE)": "an Access database",
    rb"Rar!|7z\xbc\xaf|\xfd7zXZ|BZh\d1AY|\x28\xb5\x2f\xfd": "an archive other than zip or gz",
    rb"(?s).{257}ustar": "a tar archive",
    rb"\x80[\x04\x05]\x95|\x93NUMPY|MATLAB \d": "a program's own saved data",
    rb"\{\\rtf": "an RTF document",
    rb'(\xef\xbb\xbf)?\s*(\{\s*"|\[\s*[\[{])': "JSON",
    rb"(?s)(\xef\xbb\xbf)?\s*<\?xml(?!.*<html)": "XML",
}


def read_grids(
    raw: bytes, name: str, options: Mapping[str, str], score: Callable[[Row], int], depth: int = 0
) -> list[Grid]:
    """A grid for each sheet. `score` counts the wanted columns that a row names."""
    try:
        packed = _unpacked(raw, name, options) if depth < 2 else None
        if packed is None:
            return _by_format(raw, name, options, score)
    except TooLargeError:
        raise InputError(
            f"{name} spans more than the limit of {MAX_CELLS:,} cells. Save only the table."
        ) from None
    content, wrapper = packed
    grids = read_grids(content, name, options, score, depth + 1)
    return [replace(grid, how=f"{grid.how}, {wrapper}") for grid in grids]


def _by_format(
    raw: bytes, name: str, options: Mapping[str, str], score: Callable[[Row], int]
) -> list[Grid]:
    if raw.startswith(b"PK\x03\x04"):
        return _parse(_zipped_workbook, raw, name)
    if raw.startswith(b"\xd0\xcf\x11\xe0"):
        from helpers.tables.formats.xls import read_xls

        return _parse(read_xls, raw, name)
    head = raw[:4096].replace(b"\0", b"")
    if re.match(
        rb"(?is)\W*<(!doctype html|html|table|head|meta|body|style|div|\?xml.*<html)", head
    ):
        from helpers.tables.formats.webpage import read_page

        return read_page(raw, name, options.get("encoding"))
    for start, kind in _NOT_READ.items():
        if re.match(start, raw[:4096]):
            raise _not_read(name, kind)
    if "sheet" in options:
        raise InputError(f"{name} is not a workbook, so it has no sheet to name.")
    return [read_delimited(raw, name, options.get("encoding"), score)]


def _zipped_workbook(raw: bytes, name: str) -> list[Grid]:
    from helpers.tables.formats.ods import read_ods
    from helpers.tables.formats.xlsx import read_xlsx

    archive = zipfile.ZipFile(io.BytesIO(raw))
    parts = archive.namelist()
    if "xl/workbook.xml" in parts:
        return read_xlsx(raw, archive)
    if "mimetype" in parts and b"spreadsheet" in archive.read("mimetype"):
        return read_ods(archive)
    kinds = {"xl/": "a binary xlsb workbook", "word/": "a Word document", "ppt/": "a slide show"}
    found = [kind for start, kind in kinds.items() if any(p.startswith(start) for p in parts)]
    raise _not_read(name, found[0] if found else "a document that is no spreadsheet")


def _parse(read: Callable[[bytes, str], list[Grid]], raw: bytes, name: str) -> list[Grid]:
    try:
        return read(raw, name)
    except (InputError, TooLargeError):
        raise
    except Exception:  # a damaged workbook can raise nearly anything from a parser
        raise _damaged(name) from None


def _unpacked(raw: bytes, name: str, options: Mapping[str, str]) -> tuple[bytes, str] | None:
    """What a gz or zip file holds, and how to say so. None for any other file."""
    try:
        if raw.startswith(b"\x1f\x8b"):
            content = gzip.GzipFile(fileobj=io.BytesIO(raw)).read(MAX_UNPACKED_BYTES + 1)
            _refuse_size(len(content), name)
            return content, "packed as gz"
        if not raw.startswith(b"PK\x03\x04"):
            return None
        archive = zipfile.ZipFile(io.BytesIO(raw))
        _refuse_size(sum(part.file_size for part in archive.infolist()), name)
        if {"[Content_Types].xml", "mimetype", "xl/workbook.xml"} & {*archive.namelist()}:
            return None
        member = _member(archive, name, options.get("file"))
        return archive.read(member), f"from {quoted(member)} in a zip archive"
    except (zipfile.BadZipFile, zlib.error, OSError, EOFError, RuntimeError, UnicodeError):
        raise _damaged(name) from None


def _member(archive: zipfile.ZipFile, name: str, wanted: str | None) -> str:
    files = [
        path
        for path in archive.namelist()
        if not path.endswith("/") and not re.search(r"(^|/)(\.|__MACOSX|Thumbs\.db)", path)
    ]
    chosen = [path for path in files if wanted in (None, path, PurePosixPath(path).name)]
    if len(chosen) == 1:
        return chosen[0]
    cause = f"{name} holds {len(files)} files" + (
        f", and none is {quoted(wanted)}." if wanted else "."
    )
    raise Doubt(cause, {f"to read {path}": f"file={path}" for path in files[:8]})


def _refuse_size(size: int, name: str) -> None:
    if size > MAX_UNPACKED_BYTES:
        raise InputError(f"{name} unpacks to more than the limit of 1 GB. Save only the table.")


def _damaged(name: str) -> InputError:
    return InputError(
        f"{name} is damaged, or is protected by a password. Save it anew as xlsx or CSV."
    )


def _not_read(name: str, kind: str) -> InputError:
    return InputError(f"{name} is {kind}, which is not read. Save the table as CSV or as xlsx.")
