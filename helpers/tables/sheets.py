"""A file as rows of cells, with the header row found: the part that knows CSV from xlsx."""

import csv
import io
import re
import warnings
import zipfile
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cache
from itertools import islice
from typing import Any

from helpers.errors import InputError, quoted
from helpers.text.encoding import decode

Row = Sequence[Any]
Score = Callable[[Row], int]

HEADER_WITHIN = 50
MAX_COLUMNS = 1000
MAX_UNPACKED_BYTES = 2**30
_DELIMITERS = {",": "commas", ";": "semicolons", "\t": "tabs", "|": "bars"}
_NO_DELIMITER = "\x1f"


@dataclass(frozen=True)
class Sheet:
    name: str
    how: str
    header_number: int
    header: Row
    rows: Iterator[Row]
    """The rows below the header, empty ones included."""
    delimiter: str = ""


def open_sheet(raw: bytes, name: str, options: dict[str, str], score: Score) -> Sheet:
    """`score` counts the wanted columns that a row names: the best row is the header."""
    if raw.startswith(b"PK\x03\x04"):
        return _workbook(raw, name, options.get("sheet"), score)
    if raw.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError(f"{name} is an old .xls or a protected workbook. Save it as xlsx or CSV.")
    if "sheet" in options:
        raise InputError(f"{name} is not a workbook, so it has no sheet to name.")
    return _delimited(raw, name, options.get("encoding"), score)


def _delimited(raw: bytes, name: str, encoding: str | None, score: Score) -> Sheet:
    text, label = decode(raw, name, encoding)
    text = text.rstrip("\x1a").replace("\r\r\n", "\n")
    declared = re.match(r'"?sep=([^\r\n" ])"?[,;\t]*(?=[\r\n])', text, re.IGNORECASE)
    if declared:
        text = text[declared.end() :]  # leaves an empty line, so rows keep their numbers
    trials = []
    for delimiter in [declared[1]] if declared else _DELIMITERS:
        head = list(islice(_csv_rows(text[:200_000], name, delimiter, strict=False), HEADER_WITHIN))
        fit, number = _best_row(head, score)
        trials.append((fit, len(head[number - 1]) if head else 0, number, delimiter))
    _, width, number, delimiter = max(trials, key=lambda trial: trial[:2])
    if width <= 1:  # a comma in a single column is part of a number
        delimiter = _NO_DELIMITER
    rows = _csv_rows(text, name, delimiter, strict=True)
    header = next(islice(rows, number - 1, None), [])
    parted = f"separated by {_DELIMITERS.get(delimiter, delimiter)}" if width > 1 else "one column"
    return Sheet(name, f"{label} text, {parted}", number, header, rows, delimiter)


def _csv_rows(text: str, name: str, delimiter: str, *, strict: bool) -> Iterator[Row]:
    """With `strict`, a quote that is never closed is an error, as it would swallow later rows."""
    number = 0
    ended = False

    def lines() -> Iterator[str]:
        nonlocal ended
        yield from io.StringIO(text, newline=None)
        ended = True

    try:
        for number, row in enumerate(
            csv.reader(lines(), delimiter=delimiter, skipinitialspace=delimiter != _NO_DELIMITER),
            start=1,
        ):
            if strict and ended:
                raise InputError(f"{name}, row {number}: a quotation mark is never closed.")
            yield row if strict else row[:MAX_COLUMNS]
    except csv.Error:
        if strict:
            raise InputError(
                f"{name}, row {number + 1}: a cell has no end. Is a quotation mark left open?"
            ) from None


def _workbook(raw: bytes, name: str, wanted: str | None, score: Score) -> Sheet:
    sheets = {sheet.title: sheet for sheet in _load(raw, name).worksheets}
    listed = ", ".join(map(quoted, sheets))
    if wanted is not None:
        chosen = [title for title in sheets if title.strip().casefold() == wanted.casefold()]
        if not chosen:
            raise InputError(f"{name} has no sheet {quoted(wanted)}. Its sheets: {listed}.")
    else:
        chosen = [title for title, sheet in sheets.items() if sheet.sheet_state == "visible"]
    if not chosen:
        raise InputError(f"{name} has no visible sheet.")
    fits = {
        title: _best_row(list(islice(_sheet_rows(sheets[title], name), HEADER_WITHIN)), score)
        for title in chosen
    }
    title = max(fits, key=lambda title: fits[title][0])
    fit, number = fits[title]
    rivals = [other for other in fits if fits[other][0] == fit]
    if fit > 0 and len(rivals) > 1:
        error = InputError(
            f"{name}: the sheets {' and '.join(map(quoted, rivals))} each hold such a table. "
            f'Name one, as in "{name}::sheet={title}".'
        )
        error.sheets = rivals  # type: ignore[attr-defined]
        raise error
    rows = _sheet_rows(sheets[title], name)
    header = next(islice(rows, number - 1, None), [])
    place = f"{name}, sheet {quoted(title)}" if len(sheets) > 1 else name
    return Sheet(place, f"Workbook, sheet {quoted(title)}", number, header, rows)


def _load(raw: bytes, name: str) -> Any:
    import openpyxl

    try:
        unpacked = sum(part.file_size for part in zipfile.ZipFile(io.BytesIO(raw)).infolist())
        if unpacked <= MAX_UNPACKED_BYTES:
            with warnings.catch_warnings(action="ignore"):  # about styles, which are not read
                return openpyxl.load_workbook(io.BytesIO(raw), read_only=True, data_only=True)
    except Exception:  # a damaged archive can raise nearly anything from zipfile or the XML parser
        raise InputError(f"{name} is damaged, or is not xlsx. Save it as xlsx or CSV.") from None
    raise InputError(f"{name} unpacks to more than the limit of 1 GB. Save the table as CSV.")


def _sheet_rows(sheet: Any, name: str) -> Iterator[Row]:
    sheet.reset_dimensions()  # some programs record a wrong size, which would cut rows off
    try:
        for row in sheet.iter_rows():
            yield [_cell_value(cell) for cell in row[:MAX_COLUMNS]]
    except Exception:
        raise InputError(f"{name} is damaged. Open it and save it again.") from None


def _cell_value(cell: Any) -> Any:
    """What the cell shows, where that differs from what it stores: 5%, or a wagon's 00123."""
    value = cell.value
    if isinstance(value, bool):
        return str(value).upper()
    if isinstance(value, int | float):
        percent, width = _shown_as(cell.number_format or "")
        if percent:
            return f"{value * 100:.14e}%"
        if width and isinstance(value, int):
            return f"{value:0{width}d}"
    return "" if value is None else value


@cache
def _shown_as(number_format: str) -> tuple[bool, int]:
    """Whether a format shows a percentage, and the width to which it pads with zeros."""
    shown = re.sub(r'"[^"]*"|\\.', "", number_format)
    return "%" in shown, len(shown) if re.fullmatch("00+", shown) else 0


def _best_row(head: list[Row], score: Score) -> tuple[int, int]:
    """The best score, and the number of the row that has it. With no fit, the first filled row."""
    fits = [score(row) for row in head]
    if any(fits):
        # A title may read like a column's name, so a later equal wins, until the data starts.
        best = max(fits)
        found = fits.index(best)
        for later in range(found + 1, len(head)):
            if any(re.match(r"\s*[-+.,]?\d", str(cell)) for cell in head[later]):
                break
            if fits[later] == best:
                found = later
        return best, found + 1
    return 0, next((i for i, row in enumerate(head, start=1) if any(row)), 1)
