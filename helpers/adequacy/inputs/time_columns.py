"""Which columns of a series hold its time, found from their values and helped by their headers."""

import calendar
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from helpers.adequacy.inputs import words
from helpers.adequacy.inputs.cells import (
    holds_numbers,
    is_blank,
    labels,
    plain_numbers,
    sample,
    time_of_day,
)
from helpers.adequacy.inputs.stamps import Stamps, stamps_in
from helpers.adequacy.inputs.time_parts import (
    ENDING,
    PARTS,
    find_parts,
    month_number,
    warn_of_unread_time,
)
from helpers.adequacy.inputs.words import Vocabulary
from helpers.adequacy.model.fleet import DAY, HOUR
from helpers.arrays import Floats, Integers
from helpers.errors import InputError, quoted
from helpers.tables import Table
from helpers.tables.dates import days_of
from helpers.text.words import listed

_NAMED_TIME = Vocabulary(
    "time, date, timestamp, datetime, date and time, дата, время, дата и время"
)
_BEGINNING = Vocabulary("start*, begin*, hb, from, начал*")
_UTC = Vocabulary("utc, gmt")
_BOOKKEEPING = Vocabulary("creat*, updat*, publish*, issued, modified, revis*")


@dataclass(frozen=True)
class Times:
    """What a table says of the time of each reading. Any part may be missing.

    Attributes:
        clock: The date, or the date and time, in seconds from 1970.
        timed: Whether `clock` has the time of day.
        numbers: The hour or the numbered period, within the day or from the start.
        unit: The seconds in one of those numbers, if that is known.
        names: Whether a time names the "start" or the "end" of its step, if that is known.
        dated: Whether the year is known.
        utc: The true instants, where the table shows them.
        swapped: `clock` again, if the day and the month could be the other way round.
    """

    clock: Integers | None = None
    timed: bool = False
    numbers: Floats | None = None
    unit: int | None = None
    names: str = ""
    dated: bool = False
    utc: Integers | None = None
    swapped: Integers | None = None
    headers: tuple[str, ...] = ()

    def at(self, positions: Any) -> "Times":
        arrays = {name: getattr(self, name) for name in ("clock", "numbers", "utc", "swapped")}
        return replace(self, **{n: a[positions] for n, a in arrays.items() if a is not None})


def find_times(table: Table, besides: Sequence[str] = ()) -> Times:
    """Every column of time is counted as used. Those named in `besides` are not looked at."""
    chosen = [_header(table, name) for name in ("time", "date", "hour") if name in table.options]
    in_schema = [table.headers[name] for name in ("time", "date", "hour") if name in table.headers]
    table.account.taken.difference_update(in_schema)
    chosen += in_schema
    free = [header for header in table.others if header not in besides]
    stamps = [found for header in free if (found := stamps_in(table, header, header in chosen))]
    free = [header for header in free if header not in [found.header for found in stamps]]
    parts = find_parts(table, free, chosen, bool(stamps))
    for header in [*parts.values(), *(found.header for found in stamps)]:
        table.take(header)
    times = _from_stamps(stamps, chosen) if stamps else _from_parts(table, parts)
    if not times.timed:
        times = _with_numbers(table, times, parts)
    for header in [*chosen, *filter(_NAMED_TIME.is_all_of, free)]:
        if header in table.others and (unread := sample(table.cells(header))) and not times.timed:
            cause = f"{quoted(unread[0])} is not a date or a time. Write it as 2025-01-13 17:00"
            raise table.error(cause, int(table.frame.index[0]), header)
    if not times.timed and times.numbers is None and not besides and "step" not in table.options:
        warn_of_unread_time(table, free)
    return _with_parts_of_hours(table, times, parts)


def _header(table: Table, option: str) -> str:
    wanted = table.options[option]
    for header in table.others:
        if words.words(header).replace(" ", "") == words.words(wanted).replace(" ", ""):
            return header
    raise table.error(f"there is no column {quoted(wanted)} to take as the {option}")


def _from_stamps(stamps: list[Stamps], chosen: list[str]) -> Times:
    """Of several, the finest. Then the local clock, by which days are counted, and the start."""

    def rank(found: Stamps) -> tuple[bool, ...]:
        header = found.header
        varies = 10 * len(pd.unique(found.clock[:5000])) >= most_values
        return (
            header not in chosen,
            _BOOKKEEPING.found_in(header) or not varies,
            not found.timed,
            _UTC.found_in(header),
            ENDING.found_in(header),
        )

    several = len(stamps) > 1
    most_values = max(len(pd.unique(found.clock[:5000])) for found in stamps) if several else 0
    best = min(stamps, key=rank) if several else stamps[0]
    utc = best.utc
    for other in stamps:
        if utc is None and best.timed and other.timed and _UTC.found_in(other.header):
            near = np.abs(other.clock - best.clock).max() <= 15 * HOUR
            alike = ENDING.found_in(other.header) == ENDING.found_in(best.header)
            if near and alike and other.swapped is None:
                utc = other.clock
    names = best.names or _names_by(best.header)
    return Times(best.clock, best.timed, None, None, names, True, utc, best.swapped, (best.header,))


def _names_by(header: str) -> str:
    if _BEGINNING.found_in(header):
        return "start"
    return "end" if ENDING.found_in(header) else ""


def _filled_down(table: Table, header: str, part: str) -> Integers:
    cells = table.cells(header)
    if holds_numbers(cells):
        numbers = plain_numbers(cells)
    else:
        codes, texts = labels(cells)
        numbers = np.array([month_number(text) or np.nan for text in texts])[codes]
    for position in np.flatnonzero(~(np.abs(numbers) < 1e6) | (numbers % 1 != 0)).tolist():
        if position == 0 or not is_blank(cells[position]):
            raise _unreadable(table, header, position, f"a {part}")
    return np.asarray(pd.Series(numbers).ffill(), dtype=np.int64)


def _unreadable(table: Table, header: str, position: int, wanted: str) -> InputError:
    cell = table.cells(header)[position]
    cause = "the cell is empty" if is_blank(cell) else f"{quoted(cell)} is not {wanted}"
    return table.error(cause, int(table.frame.index[position]), header)


def _from_parts(table: Table, parts: dict[str, str]) -> Times:
    used = {part: parts[part] for part in ("year", "month", "day") if part in parts}
    if "day" not in used:
        if "month" in used:
            table.warn(f"{table.name} has months but no days. Its rows are taken as consecutive.")
        return Times()
    found = {part: _filled_down(table, header, part) for part, header in used.items()}
    day = found["day"]
    if "month" not in found:
        if "year" in found and day.max() > 31:
            first = days_of(found["year"], 1, 1).astype("datetime64[s]").astype(np.int64)
            return Times(first + (day - 1) * DAY, dated=True, headers=tuple(used.values()))
        wraps = (np.diff(day) <= -6).any() and not any(map(words.ZONE.found_in, table.others))
        return Times() if wraps else Times((day - 1) * DAY, headers=(used["day"],))
    month = found["month"]
    if "year" in found:
        year = found["year"] + np.where(found["year"] < 100, 2000, 0)
    else:  # years that have a 29 February where the table has one
        year = np.append(0, np.cumsum(np.diff(month) == -11))
        year *= not any(map(words.ZONE.found_in, table.others))
        leap = year[(month == 2) & (day == 29)]
        year += next(y for y in range(2001, 2005) if not len(leap) or calendar.isleap(y + leap[0]))
    days = days_of(year, month, day)
    if (unreal := np.isnat(days)).any():
        at = int(unreal.argmax())
        cause = f"there is no day {day[at]} in month {month[at]}"
        raise table.error(cause, int(table.frame.index[at]), listed(used.values()))
    clock = days.astype("datetime64[s]").astype(np.int64)
    return Times(clock, dated="year" in found, headers=tuple(used.values()))


def _with_numbers(table: Table, times: Times, parts: dict[str, str]) -> Times:
    """The hour of each row, or else its numbered period."""
    header = parts.get("hour") or parts.get("period") or parts.get("minute")
    if "hour" in parts and "period" in parts:
        periods = plain_numbers(table.cells(parts["period"]))
        header = parts["period"] if periods.max() > 25 and "minute" not in parts else header
    if header is None:
        return times
    cells, names = table.cells(header), _names_by(header)
    numbers, unit = plain_numbers(cells), None if header == parts.get("period") else HOUR
    if np.isnan(numbers).any():
        codes, distinct = pd.factorize(np.asarray(cells, dtype=object), use_na_sentinel=False)
        read = [time_of_day(cell) or (np.nan, "") for cell in distinct]
        numbers = np.where(
            np.isnan(numbers), np.array([hours for hours, _ in read])[codes], numbers
        )
        names = next((name for _, name in read if name), names)
    elif unit and PARTS["minute"].found_in(header):
        numbers = numbers / 60
    elif unit and 0.9 < numbers.max() <= 1 and len(np.unique(numbers)) > 3:
        numbers = numbers * 24  # a workbook's times, saved as fractions of a day
    elif unit and 2300 <= numbers.max() <= 2400 and (numbers % 100 < 60).all():
        numbers = numbers // 100 + numbers % 100 / 60
    if (unread := ~(np.abs(numbers) < 1e9)).any():
        raise _unreadable(table, header, int(unread.argmax()), "an hour")
    return replace(times, numbers=numbers, unit=unit, names=names, headers=(*times.headers, header))


def _with_parts_of_hours(table: Table, times: Times, parts: dict[str, str]) -> Times:
    """A column of minutes, or of intervals numbered within the hour."""
    header = parts.get("minute") or parts.get("period")
    hours = times.clock / HOUR if times.timed and times.clock is not None else times.numbers
    if header is None or header in times.headers or hours is None or (hours % 1).any():
        return times
    within = _filled_down(table, header, "whole number")
    if within.min() == within.max():
        return times
    if "minute" in parts:
        seconds = 60 * within - (60 * within.min() if within.max() == 60 else 0)
    elif within.min() == 1 and within.max() <= 12:
        seconds = (within - 1) * HOUR // within.max()
    else:
        return times
    from_one = not times.timed and hours.min() >= 1 and hours.max() >= 24
    seconds = seconds - HOUR * (times.names == "end" or from_one)
    finer = replace(times, names="start", headers=(*times.headers, header))
    if times.timed and times.clock is not None:
        return replace(finer, clock=times.clock + seconds, utc=None, swapped=None)
    return replace(finer, numbers=hours + seconds / HOUR)
