"""An xlsx workbook. calamine reads the values, and we search the XML for what it leaves out:
number formats, hidden and struck rows, errors, and formulas that were never calculated."""

import io
import posixpath
import re
import zipfile
from collections.abc import Iterator
from datetime import date, datetime, timedelta
from typing import Any
from xml.etree import ElementTree

from python_calamine import CalamineWorkbook

from helpers.tables.formats.shown import Shown, shown_as
from helpers.tables.grid import MAX_CELLS, UNSAVED, Cells, Grid, TooLargeError, letter

_BUILT_IN = {"5": '"$"0', "6": '"$"0', "7": '"$"0', "8": '"$"0', "9": "0%", "10": "0.00%"}
_CLOCKS = {"18", "19", "20", "21"}
_PLACE = re.compile(rb' r="([A-Z]+)(\d+)"')
_VALUE = re.compile(rb"<v[^>/]*>([^<]+)</v>")


def read_xlsx(raw: bytes, archive: zipfile.ZipFile) -> list[Grid]:
    book = archive.read("xl/workbook.xml")
    links = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    paths = {link.get("Id"): posixpath.join("/xl", link.get("Target", ""))[1:] for link in links}
    styles = _Styles(archive)
    values = CalamineWorkbook.from_filelike(io.BytesIO(raw))
    grids = []
    for entry in ElementTree.fromstring(book).iterfind(".//{*}sheet"):
        path = paths[next(value for key, value in entry.items() if key.endswith("}id"))]
        if "chartsheets/" in path:
            continue
        xml, title = _plain_xml(archive.read(path)), entry.get("name", "")
        _refuse_sprawl(xml)
        sheet = values.get_sheet_by_name(title)
        columns = Cells.of(sheet.to_python(skip_empty_area=False)).columns
        columns = [_as_we_hold_them(column) for column in columns]
        struck = styles.apply(xml, columns)
        _mark_faults(xml, columns, never_calculated=b'fullCalcOnLoad="1"' in book)
        hidden = (
            re.findall(rb'<row [^>]*?hidden="(?:1|true)"[^>]*>', xml) if b"hidden=" in xml else []
        )
        grids.append(
            Grid(
                Cells(columns),
                "Workbook",
                title,
                visible=entry.get("state", "visible") == "visible",
                hidden=frozenset(
                    int(n) - 1 for tag in hidden for n in re.findall(rb' r="(\d+)"', tag)
                ),
                struck=struck,
                merges=[(*start, *end) for start, end in sheet.merged_cell_ranges or []],
            )
        )
    return grids


class _Styles:
    """The cell styles that change what a value means."""

    def __init__(self, archive: zipfile.ZipFile) -> None:
        self._shown: dict[int, Shown] = {}
        self._struck: set[int] = set()
        self._clocks: set[int] = set()
        if "xl/styles.xml" not in archive.namelist():
            return
        root = ElementTree.fromstring(archive.read("xl/styles.xml"))
        codes = _BUILT_IN | {
            each.get("numFmtId", ""): each.get("formatCode", "")
            for each in root.iterfind("{*}numFmts/{*}numFmt")
        }
        strikes = [font.find("{*}strike") for font in root.iterfind("{*}fonts/{*}font")]
        struck = [
            i for i, s in enumerate(strikes) if s is not None and s.get("val") not in ("0", "false")
        ]
        for number, style in enumerate(root.iterfind("{*}cellXfs/{*}xf")):
            code = codes.get(key := style.get("numFmtId", "0"), "General")
            if shown := shown_as(code):
                self._shown[number] = shown
            if key in _CLOCKS or re.fullmatch(r"(?i)(\[\$[^\]]*\])?hh?:mm[^dy]*", code):
                self._clocks.add(number)
            if int(style.get("fontId", "0")) in struck:
                self._struck.add(number)

    def apply(self, xml: bytes, columns: list[list[Any]]) -> frozenset[int]:
        """Rewrite the cells as they are shown. Returns the rows with struck-out text."""
        struck = set()
        for style in {*self._shown, *self._struck, *self._clocks}:
            for row, column, content in _cells_with(b' s="%d"' % style, xml):
                if column >= len(columns) or row >= len(columns[0]) or columns[column][row] == "":
                    continue
                value, stored = columns[column][row], _VALUE.search(content)
                if style in self._struck:
                    struck.add(row)
                if style in self._shown and isinstance(value, int | float):
                    columns[column][row] = self._shown[style](value)
                elif (
                    style in self._clocks
                    and stored
                    and stored[1] == b"1"
                    and not isinstance(value, str)
                ):
                    columns[column][row] = timedelta(hours=24)
        return frozenset(struck)


def _as_we_hold_them(column: list[Any]) -> list[Any]:
    """Truth values as their words, and a date with its midnight, like its neighbours."""
    if not {bool, date} & set(map(type, column)):
        return column
    for row, cell in enumerate(column):
        if isinstance(cell, bool):
            column[row] = str(cell).upper()
        elif type(cell) is date:
            column[row] = datetime(cell.year, cell.month, cell.day)
    return column


def _mark_faults(xml: bytes, columns: list[list[Any]], never_calculated: bool) -> None:
    """An error, or a formula with no value, would otherwise pass for an empty cell."""
    marks = {}
    for row, column, content in _cells_with(b' t="e"', xml):
        stored = _VALUE.search(content)
        marks[row, column] = stored[1].decode() if stored else "#N/A"
    formulas = [
        (row, column, stored[1] if (stored := _VALUE.search(content)) else b"", content)
        for row, column, content in _cells_with(b"><f", xml)
    ]
    # One library writes 0 for every formula, and asks the spreadsheet to calculate on opening.
    all_zero = never_calculated and all(value in (b"0", b"") for _, _, value, _ in formulas)
    for row, column, value, content in formulas:
        if all_zero or not (value or b't="str"' in content):
            marks[row, column] = UNSAVED
    if marks:
        height = max(len(columns[0]) if columns else 0, *(row + 1 for row, _ in marks))
        columns += [[] for _ in range(max(column for _, column in marks) + 1 - len(columns))]
        if height * len(columns) > MAX_CELLS:
            raise TooLargeError
        for each in columns:
            each += [""] * (height - len(each))
        for (row, column), mark in marks.items():
            columns[column][row] = mark


def _cells_with(text: bytes, xml: bytes) -> Iterator[tuple[int, int, bytes]]:
    """The row, the column and the XML of each cell whose opening tag holds or ends in `text`."""
    at = xml.find(text)
    while at >= 0:
        start, close = xml.rfind(b"<", 0, at), xml.find(b">", at)
        if xml.startswith(b"<c ", start) and xml[close - 1 : close] != b"/":
            content = xml[start : xml.find(b"</c>", close)]
            if place := _PLACE.search(content):
                yield int(place[2]) - 1, _position(place[1]), content
        at = xml.find(text, close + 1)


def _position(letters: bytes) -> int:
    position = 0
    for code in letters:
        position = position * 26 + code - ord("A") + 1
    return position - 1


def _plain_xml(xml: bytes) -> bytes:
    """Without a namespace prefix or indentation, and with each row and cell naming its place."""
    if prefix := re.search(rb"<(\w+:)worksheet", xml[:2000]):
        xml = xml.replace(b"<" + prefix[1], b"<").replace(b"</" + prefix[1], b"</")
    if b"\n" in xml[200:]:
        xml = re.sub(rb">\s+<", b"><", xml)
    if xml.count(b"<c r=") == xml.count(b"<c ") + xml.count(b"<c>") + xml.count(b"<c/>"):
        return xml
    row, column = 0, -1

    def placed(tag: re.Match[bytes]) -> bytes:
        nonlocal row, column
        given = re.search(rb' r="([A-Z]*)(\d+)"', tag[0])
        if tag[1] == b"row":
            row, column = int(given[2]) if given else row + 1, -1
        else:
            column = _position(given[1]) if given else column + 1
        place = f"{letter(column) if tag[1] == b'c' else ''}{row}".encode()
        return tag[0] if given else b'<%s r="%s"%s' % (tag[1], place, tag[2])

    return re.sub(rb"<(row|c)\b([^>]*>)", placed, xml)


def _refuse_sprawl(xml: bytes) -> None:
    """calamine holds the whole rectangle, so one stray cell far out could take all memory."""
    last = _PLACE.search(xml, max(xml.rfind(b"<c ", 0, xml.rfind(b"</c>")), 0))
    rows = int(last[2]) if last else 0
    if rows * 16_384 > MAX_CELLS:
        far = set(re.findall(rb'<c r="([A-Z]{2,3})\d+"[^>/]*>', xml))
        if rows * max(map(_position, far), default=1) > MAX_CELLS:
            raise TooLargeError
