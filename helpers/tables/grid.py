"""A file's cells, column by column, before anything is known of what they mean."""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import islice, zip_longest
from typing import Any

import numpy as np
from numpy.typing import NDArray

Row = Sequence[Any]
Mask = NDArray[np.bool_]

MAX_COLUMNS = 1000
MAX_CELLS = 60_000_000
UNSAVED = "=(a formula with no saved value)"
QUOTED_BLANK = '""'
"""In a file of one column, how a program writes an empty cell, as opposed to an empty line."""

_NUMERAL = re.compile(r"[\s\-+−–<>≤≥=~$€£(]*[.,]?\d")
_MISSING = {"-", "–", "—", "--", "n/a", "na", "n.a.", "н/д", "нет данных"}


class TooLargeError(Exception):
    """More cells than `MAX_CELLS`."""


@dataclass(frozen=True)
class Cells:
    """Columns of equal length. An empty cell is "". Iterating gives the rows."""

    columns: list[list[Any]]

    @classmethod
    def of(cls, rows: Iterable[Row]) -> "Cells":
        rest = iter(rows)
        blocks = iter(lambda: list(islice(rest, 500)), [])  # so few that the collector stays idle
        return cls.stacked(map(transposed, blocks))

    @classmethod
    def stacked(cls, blocks: Iterable[Sequence[Sequence[Any]]]) -> "Cells":
        """Blocks of columns, one under the other."""
        columns: list[list[Any]] = []
        height = 0
        for block in blocks:
            added = len(block[0])
            if (height + added) * max(len(block), len(columns)) > MAX_CELLS:
                raise TooLargeError
            columns += [[""] * height for _ in range(len(block) - len(columns))]
            for column, part in zip_longest(columns, block):
                column.extend(part or [""] * added)
            height += added
        return cls(columns)

    def __len__(self) -> int:
        return len(self.columns[0]) if self.columns else 0

    def __iter__(self) -> Iterator[Row]:
        return zip(*self.columns, strict=True)

    def row(self, index: int) -> list[Any]:
        return [column[index] for column in self.columns]

    def below(self, count: int) -> "Cells":
        return Cells([column[count:] for column in self.columns])

    def widened(self, width: int) -> "Cells":
        return Cells(self.columns + [[""] * len(self) for _ in range(width - len(self.columns))])


@dataclass(frozen=True)
class Grid:
    """One sheet. Rows and columns count from 0, and a merge is (top, left, bottom, right)."""

    cells: Cells
    how: str
    title: str = ""
    visible: bool = True
    hidden: frozenset[int] = frozenset()
    struck: frozenset[int] = frozenset()
    merges: Sequence[tuple[int, int, int, int]] = ()
    delimiter: str = ""
    lengths: Sequence[int] = field(default_factory=list)
    """In a text file, how many cells each of the first rows has."""


def transposed(rows: Sequence[Row]) -> list[Sequence[Any]]:
    columns: list[Sequence[Any]] = list(islice(zip_longest(*rows, fillvalue=""), MAX_COLUMNS))
    return columns or [[""] * len(rows)]


def text_of(cell: Any) -> str:
    return f"{cell:.15g}" if isinstance(cell, float) else str(cell).strip()


def filled(row: Row) -> list[str]:
    return [text for cell in row if (text := text_of(cell))]


def is_numeral(cell: Any) -> bool:
    """Whether a cell is, or starts as, a number, a date or a time."""
    return not isinstance(cell, str) or cell == UNSAVED or bool(_NUMERAL.match(cell))


def is_words(cell: Any) -> bool:
    return not is_numeral(cell) and not is_missing(cell) and any(map(str.isalpha, cell))


def is_missing(cell: Any) -> bool:
    """Whether a cell holds what people type for "nothing here"."""
    return isinstance(cell, str) and cell.strip().lower() in _MISSING


def survey(column: Sequence[Any]) -> tuple[Mask, Mask]:
    """Which cells are filled, and which are numerals. Most are told by their first character."""
    first = _first_characters(column)
    numeral = (first >= ord("0")) & (first <= ord("9"))
    full = first != 0
    others = np.flatnonzero(full & ~numeral)
    cells = [column[index] for index in others.tolist()]
    kinds = {cell: 2 if is_numeral(cell) else int(bool(cell.strip())) for cell in set(cells)}
    found = np.array([kinds[cell] for cell in cells], dtype=int)
    full[others], numeral[others] = found > 0, found == 2
    return full, numeral


def _first_characters(column: Sequence[Any]) -> NDArray[np.unsignedinteger[Any]]:
    """A code for each cell: 0 if it is empty, and a digit's if it is no text."""
    try:
        joined = "\0".join(column)
    except TypeError:
        joined = "\0".join([cell[:1] if isinstance(cell, str) else "0" for cell in column])
    codes = np.frombuffer(f"\0{joined}\0".encode(errors="replace"), dtype=np.uint8)
    starts = np.flatnonzero(codes == 0)[:-1] + 1
    if len(starts) != len(column):  # no cells, or one that holds the separator
        return np.array([str(cell)[:1].replace("\0", " ") for cell in column], "U1").view(np.uint32)
    return codes[starts]


def letter(position: int) -> str:
    """A column as a spreadsheet names it."""
    rest, last = divmod(position, 26)
    return (letter(rest - 1) if rest else "") + chr(ord("A") + last)
