"""The tables of an HTML page, which many systems export under the name of an xls."""

import re
from html.parser import HTMLParser

from helpers.errors import InputError
from helpers.tables.grid import MAX_COLUMNS, Cells, Grid
from helpers.text.encoding import decode


def read_page(raw: bytes, name: str, encoding: str | None) -> list[Grid]:
    text, label = decode(raw, name, encoding)
    parser = _Tables()
    parser.feed(text)
    tables = [table for table in parser.tables if table.rows]
    if not tables:
        raise InputError(
            f"{name} is a web page with no table in it. Save the table as xlsx or CSV."
        )
    return [
        Grid(
            Cells.of([" ".join(cell.split()) for cell in row] for row in table.rows),
            f"{label} web page",
            f"table {number}",
            hidden=frozenset(table.hidden),
            merges=table.merges,
            delimiter="<",
        )
        for number, table in enumerate(tables, start=1)
    ]


class _Table:
    def __init__(self) -> None:
        self.rows: list[list[str]] = []
        self.hidden: list[int] = []
        self.merges: list[tuple[int, int, int, int]] = []
        self.in_cell = False
        self._open_merges: list[tuple[int, int, int, int]] = []

    def add_cell(self, down: int, across: int) -> None:
        number, row = len(self.rows) - 1, self.rows[-1]
        self._open_merges = [merge for merge in self._open_merges if merge[2] >= number]
        while any(left <= len(row) <= right for _, left, _, right in self._open_merges):
            row.append("")
        if down > 1 or across > 1:
            self.merges.append((number, len(row), number + down - 1, len(row) + across - 1))
            self._open_merges.append(self.merges[-1])
        row.append("")
        self.in_cell = True


class _Tables(HTMLParser):
    def __init__(self) -> None:
        super().__init__()
        self.tables: list[_Table] = []
        self._open: list[_Table] = []

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        given = {key: value or "" for key, value in attrs}
        if tag == "table":
            self.tables.append(_Table())
            self._open.append(self.tables[-1])
        if not self._open:
            return
        table = self._open[-1]
        if tag in ("tr", "caption") or (tag in ("td", "th") and not table.rows):
            if re.search(r"display:\s*none", given.get("style", "")):
                table.hidden.append(len(table.rows))
            table.rows.append([])
        if tag in ("td", "th", "caption"):
            table.add_cell(_span(given.get("rowspan", "")), _span(given.get("colspan", "")))
        elif tag in ("br", "p", "sup"):
            self.handle_data(" ")

    def handle_endtag(self, tag: str) -> None:
        if self._open and tag in ("td", "th", "tr", "caption"):
            self._open[-1].in_cell = False
        elif self._open and tag == "table":
            self._open.pop()

    def handle_data(self, data: str) -> None:
        if self._open and self._open[-1].in_cell and self._open[-1].rows[-1]:
            self._open[-1].rows[-1][-1] += data


def _span(text: str) -> int:
    return (
        min(max(int(text), 1), MAX_COLUMNS * 100) if re.fullmatch(r"\d{1,9}", text, re.ASCII) else 1
    )
