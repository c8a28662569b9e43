"""An OpenDocument spreadsheet. It is read here, as calamine drops its units and hidden rows."""

import re
import zipfile
from datetime import datetime, timedelta
from typing import Any
from xml.etree import ElementTree

from helpers.tables.formats.shown import Shown
from helpers.tables.grid import MAX_CELLS, MAX_COLUMNS, UNSAVED, Cells, Grid, TooLargeError
from helpers.tables.units import is_harmless, normal

_TABLE = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"
_OFFICE = "{urn:oasis:names:tc:opendocument:xmlns:office:1.0}"


def read_ods(archive: zipfile.ZipFile) -> list[Grid]:
    root = ElementTree.fromstring(archive.read("content.xml"))
    unseen = {
        next((value for key, value in style.items() if key.endswith("}name")), "")
        for style in root.iterfind(".//{*}style")
        if any(part.get(f"{_TABLE}display") == "false" for part in style)
    }
    return [
        _grid(table, table.get(f"{_TABLE}style-name") not in unseen)
        for table in root.iter(f"{_TABLE}table")
    ]


def _grid(table: ElementTree.Element, visible: bool) -> Grid:
    rows: list[list[Any]] = []
    hidden: list[int] = []
    merges = []
    number = 0
    for line in table.iter(f"{_TABLE}table-row"):
        row: list[Any] = []
        for cell in line:
            down, across = _count(cell, "rows-spanned"), _count(cell, "columns-spanned")
            if down > 1 or across > 1:
                merges.append((number, len(row), number + down - 1, len(row) + across - 1))
            row += [_value(cell)] * min(_count(cell, "columns-repeated"), MAX_COLUMNS - len(row))
        while row and row[-1] == "":
            row.pop()
        repeats = _count(line, "rows-repeated")
        if row:
            if (number + repeats) * len(row) > MAX_CELLS:
                raise TooLargeError
            rows += [[]] * (number - len(rows)) + [row] * repeats
            if line.get(f"{_TABLE}visibility", "visible") != "visible":
                hidden += range(number, number + repeats)
        number += repeats
    title = table.get(f"{_TABLE}name", "")
    return Grid(Cells.of(rows), "Workbook (ods)", title, visible, frozenset(hidden), merges=merges)


def _count(element: ElementTree.Element, name: str) -> int:
    return int(element.get(f"{_TABLE}number-{name}", "1"))


def _value(cell: ElementTree.Element) -> Any:
    kind = cell.get(f"{_OFFICE}value-type")
    for space in cell.iterfind(".//{*}s"):
        space.text = " "
    text = "\n".join("".join(paragraph.itertext()) for paragraph in cell.iterfind("{*}p"))
    if kind == "date":
        return datetime.fromisoformat(cell.get(f"{_OFFICE}date-value", ""))
    if kind == "time":
        hours, minutes, seconds = map(
            float, re.findall(r"[\d.]+", cell.get(f"{_OFFICE}time-value", ""))
        )
        return timedelta(hours=hours, minutes=minutes, seconds=round(seconds))
    if kind not in ("float", "percentage", "currency") or text.startswith(("#", "Err:")):
        return UNSAVED if cell.get(f"{_TABLE}formula") and not kind and not len(cell) else text
    value = float(cell.get(f"{_OFFICE}value", ""))
    if kind == "percentage":
        return Shown(100, "%")(value)
    if re.fullmatch(r"0\d+", text):
        return text
    unit = re.sub(r"[-−(]?\d(?:[\d\s.,]*\d)?(?:E[+-]?\d+)?\)?", " ", text, count=1).strip()
    return value if is_harmless(normal(unit)) else Shown(1, unit)(value)
