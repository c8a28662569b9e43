"""Which rows below the header are data. Every other row is counted, so none goes in silence."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from helpers.errors import Doubt, InputError, quoted
from helpers.tables import totals
from helpers.tables.grid import (
    QUOTED_BLANK,
    Cells,
    Mask,
    Row,
    filled,
    is_missing,
    is_numeral,
    is_words,
    survey,
    text_of,
)
from helpers.tables.options import conditions, row_ranges
from helpers.tables.sheets import Sheet
from helpers.tables.table import located
from helpers.tables.units import is_unit_like, normal
from helpers.text.words import some

_REMARK = re.compile(
    r"(?i)#(?![A-ZА-Я/]{3})|\*|(source|notes?|signed|signature|prepared|approved|checked|compiled|"
    r"printed|generated|exported|page|end of|chief|источник|примечани[ея]|подпись|составил|"
    r"проверил|утвер[дж]\w+|исп\w*|главный|гл|начальник|директор|стр|страница)\b"
)
_TELLING = re.compile(
    r"(?i)retir|decommis|planned|propos|future|construction|mothball|closed|out of|not in|wind|"
    r"solar|\bpv\b|renewab|storage|batter|repaired|forecast|scenario|option|variant|\b(19|20)\d\d\b|"
    r"вывед|списан|план|проект|консерв|ветр|вэс|солн|сэс|прогноз|вариант"
)


@dataclass
class Body:
    """The wanted cells of the data rows, column by column."""

    cells: list[list[Any]]
    numbers: list[int] = field(default_factory=list)
    skipped: dict[str, list[int]] = field(default_factory=dict)
    suspects: list[int] = field(default_factory=list)
    """Rows that were kept, though their label has a word like "total" in it."""
    warnings: list[str] = field(default_factory=list)


@dataclass(frozen=True)
class Wanted:
    """What the schema needs of a row, by position."""

    numeric: Sequence[int] = ()
    required: Sequence[int] = ()
    score: Callable[[Row], int] = lambda _: 0


def collect(
    sheet: Sheet,
    positions: Sequence[int],
    max_rows: int,
    find_totals: bool,
    wanted: Wanted | None = None,
    options: Mapping[str, str] | None = None,
) -> Body:
    rows = _Rows(sheet, positions, wanted or Wanted(positions, positions), options or {})
    rows.drop(~rows.any_filled, "empty")
    rows.drop_as_told()
    rows.drop_column_numbers()
    rows.drop_prose(find_totals)
    rows.refuse_overflow()
    rows.drop_hidden()
    labels = rows.keep_where()
    suspects = rows.drop_totals(labels) if find_totals else []
    rows.account_for_sections()
    kept = np.flatnonzero(rows.kept)
    if len(kept) > max_rows:
        raise InputError(f"{sheet.name} has more than the limit of {max_rows:,} rows.")
    cells = [rows.cells.columns[position] for position in positions]
    if len(kept) and kept[-1] == len(kept) - 1:
        cells = [column if len(column) == len(kept) else column[: len(kept)] for column in cells]
    else:
        cells = [[column[index] for index in kept.tolist()] for column in cells]
    return Body(cells, (kept + rows.first).tolist(), rows.skipped, suspects, rows.warnings)


class _Rows:
    """The rows below a header. Each step takes some out of `kept`, and says why."""

    def __init__(
        self, sheet: Sheet, positions: Sequence[int], wanted: Wanted, options: Mapping[str, str]
    ) -> None:
        self.sheet, self.wanted, self.options = sheet, wanted, options
        self.positions = sorted(positions)
        self.cells = Cells.of(sheet.rows).widened(len(sheet.header))
        self.first = sheet.header_number + 1
        self.kept = np.ones(len(self.cells), dtype=bool)
        self.skipped: dict[str, list[int]] = {}
        self.warnings: list[str] = []
        self.headings: dict[int, str] = {}
        surveys = [survey(column) for column in self.cells.columns]
        self.full, self.numeral = [s[0] for s in surveys], [s[1] for s in surveys]
        self.any_filled = self._any(self.full, range(len(surveys)))
        mostly = [p for p in positions if 2 * self.numeral[p].sum() > self.full[p].sum()]
        self.numeric = list(wanted.numeric) or mostly

    def drop(self, rows: Mask | Sequence[int], reason: str) -> None:
        gone = np.zeros_like(self.kept)
        gone[rows] = True
        if (gone := gone & self.kept).any():
            self.skipped.setdefault(reason, []).extend((np.flatnonzero(gone) + self.first).tolist())
            self.kept &= ~gone

    def drop_as_told(self) -> None:
        numbers = np.arange(len(self.kept)) + self.first
        for option in ("rows", "skip"):
            if option in self.options:
                named = np.zeros_like(self.kept)
                for span in row_ranges(self.options[option], self.sheet.name):
                    named |= (numbers >= span.start) & (numbers < span.stop)
                self.drop(~named if option == "rows" else named, f'asked for by "::{option}"')
        self.drop(~self._any(self.full, self.positions), "lying beside the table")

    def drop_column_numbers(self) -> None:
        """Russian forms number their columns in a row under the header."""
        kept = np.flatnonzero(self.kept)
        if len(kept) < 2:
            return
        texts = [text.strip("().") for text in filled(self._row(kept[0]))]
        digits = [int(text) for text in texts if re.fullmatch(r"\d{1,3}", text, re.ASCII)]
        letters = [text for text in texts if re.fullmatch("[ABАБВ]", text)]
        if len(texts) < max(2, len(self.positions) - 1) or len(digits) + len(letters) < len(texts):
            return
        if len(digits) < 2 or digits != sorted(set(digits)) or digits[0] > 2:
            return
        in_turn = digits == list(range(1, len(digits) + 1))
        named = [
            p
            for p in self.positions
            if self.numeral[p][kept[0]] and not self.numeral[p][kept[1:]].any()
        ]
        following = [totals.rough(cell) for cell in self._row(kept[1])]
        if not named and not (in_turn and (len(digits) > 2 or not following[-1] <= 20)):
            return
        same = (
            [i for i in kept.tolist() if self._row(i) == self._row(kept[0])]
            if len(kept) < 50_000
            else kept[:1]
        )
        self.drop(same, "the columns' numbers")
        if not named:
            self._warn(kept[0], "it only numbers the columns, so it was left out")

    def drop_prose(self, find_totals: bool) -> None:
        """Headers, headings, notes and signatures: rows with words where the numbers should be."""
        has_number = self._any(self.numeral, self.numeric) & self.kept
        last_data = int(np.flatnonzero(has_number)[-1]) if has_number.any() else len(self.kept)
        header = filled(
            [self.sheet.header[p] for p in self.positions if p < len(self.sheet.header)]
        )
        complete = ~self._any([~full for full in self.full], self.wanted.required)
        for position in self.wanted.numeric:
            complete &= self.numeral[position] | ~self.full[position]
        after_gap = np.append(False, ~self.any_filled[:-1])[: len(self.kept)]
        leading = self._any(self.numeral, self.positions[:1]) & (len(self.positions) > 1)
        in_notes = False
        for index in np.flatnonzero(self.kept & ~has_number).tolist():
            row = self._row(index)
            if row == [QUOTED_BLANK]:
                raise self._error(index, f"{header[0]}: the cell is empty", ", ")
            texts = list(dict.fromkeys(filled(row)))
            if not self.kept[index] or not any(map(is_words, row)):
                continue
            if self._is_header_again(filled(row), header):
                self._header_again(index, after_gap)
                continue
            if find_totals and any(map(totals.is_plainly_total, texts)):
                self.drop([index], "totals")
                continue
            wordy = not any(map(is_numeral, row))
            remark = bool(_REMARK.match(texts[0]))
            if index > last_data:
                prose = len(re.findall(r"[^\W\d]{3,}", " ".join(texts))) > 1
                in_notes = in_notes or remark or (after_gap[index] and prose and not leading[index])
                if in_notes:
                    self.drop([index], "a note below the table")
                    continue
            if wordy and len(texts) > 1 and self._starts_a_table(index, after_gap):
                self._another_table(index, row)
            elif len(self.positions) == 1:
                continue
            elif remark and (wordy or len(texts) == 1):
                self.drop([index], "a note")
            elif len(texts) == 1 and not complete[index] and self._is_heading(index, texts[0]):
                self.headings[index] = texts[0]
                self.drop([index], "a heading" if index < last_data else "a note below the table")
        self._drop_trailing_remarks(last_data)

    def refuse_overflow(self) -> None:
        """In a text file, a number past the header's end means that a cell was split."""
        width = len(self.sheet.header)
        beyond = range(width, len(self.full))
        over = self.kept & self._any(
            self.numeral if self.sheet.delimiter != "," else self.full, beyond
        )
        if self.sheet.delimiter not in ("", "<") and over.any():
            index = int(over.argmax())
            count = max(p for p in beyond if self.full[p][index]) + 1
            raise self._error(
                index,
                f"there are {count} cells under a header of {width}. If numbers have decimal "
                "commas, separate the columns with semicolons",
            )
        if self.sheet.delimiter == " " and (short := self.kept & ~self.full[width - 1]).any():
            raise self._error(
                int(short.argmax()),
                "a cell is missing, and among columns parted by spaces we cannot tell which. "
                "Save the table as CSV",
            )

    def drop_hidden(self) -> None:
        for kind, numbers in (
            ("hidden or filtered out", self.sheet.hidden),
            ("struck out", self.sheet.struck),
        ):
            rows = sorted(n - self.first for n in numbers if 0 <= n - self.first < len(self.kept))
            rows = [index for index in rows if self.kept[index]]
            if self.options.get("hidden") == "skip":
                self.drop(rows, kind)
            elif rows and "hidden" not in self.options:
                listed = some([index + self.first for index in rows], 8)
                self.warnings.append(
                    f"{self.sheet.name}: rows that are {kind} were read like the rest: {listed}. "
                    'To leave them out, add "::hidden=skip" after the file name.'
                )

    def keep_where(self) -> list[int]:
        """Returns the columns that may still label a row as a total."""
        labels = list(self.positions)
        if "where" not in self.options:
            return labels
        headers = [normal(cell) for cell in self.sheet.header]
        for header, values, keep in conditions(self.options["where"], self.sheet.name):
            if normal(header) in headers:
                position = headers.index(normal(header))
                column = self.cells.columns[position]
                labels = [p for p in labels if p != position or not keep]
            elif normal(header) == "section" and self.headings:
                column = self._sections()
            else:
                known = some([quoted(cell) for cell in filled(self.sheet.header)], 12)
                raise InputError(
                    f"{self.sheet.name}: there is no column {quoted(header)} among {known}."
                )
            spelt = {cell: text_of(cell).casefold() for cell in dict.fromkeys(column)}
            named = {value.strip().casefold() for value in values} | {"|".join(values).casefold()}
            absent = [v for v in values if v.strip().casefold() not in spelt.values()]
            if absent and "|".join(values).casefold() not in spelt.values():
                known = some([quoted(text_of(cell)) for cell in spelt if text_of(cell)], 12)
                raise InputError(
                    f"{self.sheet.name}: no row has {quoted(absent[0])} under {quoted(header)}. "
                    f"It holds {known}."
                )
            matches = np.array([spelt[cell] in named for cell in column], dtype=bool)
            self.drop(~matches if keep else matches, 'asked for by "::where"')
        return labels

    def drop_totals(self, labels: Sequence[int]) -> list[int]:
        """Returns the rows that were kept in spite of their label."""
        incomplete = self._any([~full for full in self.full], self.wanted.required)
        found = totals.labelled(
            [self.cells.columns[p] for p in labels],
            [self.cells.columns[p] for p in self.numeric],
            self.kept,
            incomplete,
        )
        self.drop(found.totals, "totals")
        self.drop(found.statistics, "statistics of the other rows")
        if found.doubtful:
            index, label = next(iter(found.doubtful.items()))
            numbers = ",".join(str(i + self.first) for i in found.doubtful)
            cause = (
                f"{quoted(label)} reads like a total or a statistic, but the other rows do not "
                "give its numbers"
            )
            raise Doubt(
                located(self.sheet.name, cause, index + self.first),
                {"to leave it out": f"skip={numbers}", "if every row is data": "totals=none"},
            )
        return [index + self.first for index in found.kept]

    def account_for_sections(self) -> None:
        if not self.headings or "sections" in self.options:
            return
        if re.search(r"(?i)(^|::where=)section!?=", self.options.get("where", "")):
            return
        sections = np.array(self._sections(), dtype=object)
        heads = {
            i: text for i, text in self.headings.items() if (self.kept & (sections == text)).any()
        }
        for index, text in heads.items():
            if _TELLING.search(text) or is_unit_like(normal(text)):
                choices = {
                    "to leave its rows out": f"where=section!={text}",
                    "for its rows alone": f"where=section={text}",
                }
                cause = f"the heading {quoted(text)} may change what the rows under it mean"
                raise Doubt(
                    located(self.sheet.name, cause, index + self.first),
                    choices | {"if all rows count alike": "sections=all"},
                )
        listed = some(
            [f"{quoted(text)} (row {i + self.first})" for i, text in self.headings.items()], 6
        )
        self.warnings.append(
            f"{self.sheet.name}: rows with a name and no numbers were taken as headings or notes, "
            f"and left out: {listed}. The rows under them were all read alike."
        )

    def _is_header_again(self, texts: list[str], header: list[str]) -> bool:
        """The header, or one of the rows that it was joined from."""
        if len(texts) < min(2, len(header)):
            return False
        return all(
            any(
                text == name or name.startswith(f"{text} (") or name.endswith(f"({text})")
                for name in header
            )
            for text in texts
        )

    def _header_again(self, index: int, after_gap: Mask) -> None:
        self.drop([index], "the header again")
        set_off = after_gap[index] or index - 1 in self.headings or after_gap[max(index - 1, 0)]
        if (
            set_off
            and self.kept[:index].any()
            and not any("second table" in w for w in self.warnings)
        ):
            self._warn(
                index,
                "a second table starts here, and was read as part of the first. To read the first "
                f'alone, add "::rows={self.first}-{index + self.first - 1}" after the file name',
            )

    def _starts_a_table(self, index: int, after_gap: Mask) -> bool:
        set_off = (
            after_gap[index]
            or index - 1 in self.headings
            or self.wanted.score(self._row(index)) > 1
        )
        below = self._any(self.numeral, self.positions)[index + 1 : index + 4]
        over_numbers = any(
            self.full[p][index] and not is_missing(self.cells.columns[p][index])
            for p in self.numeric
        )
        return bool(set_off and below.any() and over_numbers)

    def _another_table(self, index: int, header: Row) -> None:
        number = index + self.first
        if self.wanted.score(header) >= max(1, self.wanted.score(self.sheet.header) - 1):
            raise Doubt(
                located(self.sheet.name, "a second table starts here, under other headers", number),
                {
                    "for the first": f"rows={self.first}-{number - 1}",
                    "for the second": f"rows={number}-",
                },
            )
        self.headings.pop(index - 1, None)
        self.drop(range(index, len(self.kept)), "another table")
        self._warn(
            index,
            f"another table starts here, with {quoted(filled(header)[0])}. It was left out, with "
            "all below it",
        )

    def _is_heading(self, index: int, text: str) -> bool:
        """A lone name that is spelt like those around it is a record with its numbers missing."""
        position = next(p for p in self.positions if self.full[p][index])
        if position != self.positions[0] and position in self.numeric:
            return False
        column = self.cells.columns[position]
        near = range(max(index - 20, 0), min(index + 20, len(column)))
        records = [column[i] for i in near if any(self.numeral[p][i] for p in self.numeric)]
        return re.sub(r"\d+", "0", text) not in {re.sub(r"\d+", "0", text_of(c)) for c in records}

    def _drop_trailing_remarks(self, last_data: int) -> None:
        """Such as "Printed, 21.12.2026", whose date stands under a column of numbers."""
        for index in np.flatnonzero(self.kept)[:-4:-1].tolist():
            first = filled(self._row(index))[0]
            set_off = not self.any_filled[max(index - 3, 0) : index].all() or first.endswith(":")
            if (
                index <= last_data
                and set_off
                and _REMARK.match(first)
                and not re.match(r"#\d", first)
            ):
                self.drop([index], "a note below the table")

    def _sections(self) -> list[str]:
        sections, current = [], ""
        for index in range(len(self.kept)):
            current = self.headings.get(index, current)
            sections.append(current)
        return sections

    def _row(self, index: int | np.integer[Any]) -> list[Any]:
        return [self.cells.columns[position][index] for position in self.positions]

    def _any(self, masks: Sequence[Mask], positions: Sequence[int]) -> Mask:
        found = np.zeros(len(self.cells), dtype=bool)
        for position in positions:
            found |= masks[position]
        return found

    def _warn(self, index: int | np.integer[Any], cause: str) -> None:
        self.warnings.append(located(self.sheet.name, cause, int(index) + self.first))

    def _error(self, index: int, cause: str, joint: str = ": ") -> InputError:
        return InputError(f"{self.sheet.name}, row {index + self.first}{joint}{cause}.")
