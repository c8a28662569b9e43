"""Which columns of numbers are a year, a month, a day, an hour, a minute or a period."""

import re
from collections.abc import Sequence
from typing import Any

import numpy as np

from helpers.adequacy.inputs import words
from helpers.adequacy.inputs.cells import (
    holds_numbers,
    plain_numbers,
    sample,
    time_of_day,
)
from helpers.adequacy.inputs.words import Vocabulary
from helpers.arrays import Floats
from helpers.errors import quoted
from helpers.tables import Table

PARTS = {
    "year": Vocabulary("year, yr, yyyy, год, jahr, année, año"),
    "month": Vocabulary("month, mon, mo, месяц, monat, mois, mes"),
    "day": Vocabulary("day, dy, dd, day of month, day of year, doy, день, число, сутки, tag, jour"),
    "minute": Vocabulary("minutes?, min, минут*, мин"),
    "period": Vocabulary(
        "(\\w+ )?(period|interval)( no| number)?, sp, half hour, quarter( hour)?, slot, "
        "(time )?step, период, интервал"
    ),
    "hour": Vocabulary(
        "(\\w+ )?(hour|hr)s?( \\w+){0,3}, hourending, he, hb, h, t, "
        "(local )?time( h| hours| min*)?, timestamp, час*( \\w+){0,3}, время( ч)?, "
        "stunde, heure, hora"
    ),
}
_MAY_BE_OTHER = Vocabulary("h, t, he, hb, sp, mo, mon, dy, dd, tag, mes, min, мин")
_HIGHEST = {"month": 12, "day": 366, "minute": 60, "hour": 25}
_LIKE_TIME = Vocabulary("time, timestamp, elapsed, epoch, sec, seconds?, время, секунд*")
ENDING = Vocabulary("end, ending, hourending, he, to, until, конец, окончани*")
_MONTHS = (
    "jan feb mar apr may jun jul aug sep oct nov dec "
    "янв фев мар апр май июн июл авг сен окт ноя дек"
)


def find_parts(table: Table, free: list[str], chosen: list[str], stamped: bool) -> dict[str, str]:
    """The header of the year, month, day, hour, minute and period, for those that are there."""
    parts: dict[str, str] = {}
    for header in sorted(free, key=lambda h: (h not in chosen, ENDING.found_in(h))):
        some = sample(table.cells(header))
        if not some or (header not in chosen and _names_an_amount(header)):
            continue
        numeric = holds_numbers(some)
        named = next((part for part, known in PARTS.items() if known.is_all_of(header)), None)
        if not numeric and 2 * sum(time_of_day(cell) is not None for cell in some) > len(some):
            part = None if words.ZONE.found_in(header) else "hour"
        elif header in chosen:
            part = "hour"
        else:
            part = named if numeric or (named == "month" and month_number(some[0]) > 0) else None
        if part and numeric and header not in chosen and not _could_be(part, header, table):
            continue
        if part in parts:
            table.take(header)  # such as the end of each hour, beside its start
        elif part:
            parts[part] = header
    unknown = [h for h in table.others if h in free and h not in parts.values()]
    unknown = [h for h in unknown if not _names_an_amount(h) and not words.ZONE.found_in(h)]
    counts = {h: n for h in unknown if (n := _whole_numbers(table.cells(h))) is not None}
    if not stamped and not {"month", "day"} <= parts.keys():
        parts |= _date_by_values(counts)
    for header, numbers in counts.items():
        if header not in parts.values() and _counts_up(numbers):
            if len(np.unique(numbers)) == len(numbers) and not stamped and "day" not in parts:
                table.take(header)  # it numbers the rows
            elif not {"hour", "period"} & parts.keys():
                parts["period"] = header
    return parts


def _could_be(part: str, header: str, table: Table) -> bool:
    """Whether the numbers bear the header out. "H" may be a zone, and "Min" a day's least load."""
    if not _MAY_BE_OTHER.is_all_of(header):
        return True
    numbers = plain_numbers(table.cells(header))
    numbers = numbers[~np.isnan(numbers)]
    small = len(numbers) and numbers.max() <= _HIGHEST.get(part, 100) and not (numbers % 1).any()
    return bool(small) or _runs_evenly(numbers)


def _runs_evenly(numbers: Floats) -> bool:
    moves = np.diff(numbers[:1000]).round(3)
    return len(moves) > 2 and moves[0] != 0 and bool((np.abs(moves - moves[0]) < 2e-3).mean() > 0.9)


def warn_of_unread_time(table: Table, free: list[str]) -> None:
    for header in [h for h in free if h in table.others and not _names_an_amount(h)]:
        some = sample(table.cells(header))
        has_clock = any(re.search(r"\d:\d\d", str(cell)) for cell in some[:5])
        first = plain_numbers(table.cells(header)[:1000]) if holds_numbers(some) else np.zeros(0)
        counts = "load_mw" in table.frame and _runs_evenly(first) and first[1] - first[0] != 1
        if some and (has_clock or counts or _LIKE_TIME.found_in(header)):
            table.warn(
                f"In {table.name}, {quoted(header)} looks like time, but was not read as such. "
                'Unless each row is an hour, add "::step=" and its minutes after the file name.'
            )


def _names_an_amount(header: str) -> bool:
    return words.POWER_UNIT.found_in(header) or words.LOAD.found_in(header)


def _whole_numbers(cells: Sequence[Any]) -> Floats | None:
    some = plain_numbers(sample(cells))
    if not len(some) or (some % 1 != 0).any():
        return None
    return plain_numbers(cells)


def _date_by_values(counts: dict[str, Floats]) -> dict[str, str]:
    """Three columns side by side that can only be a year, a month and a day."""
    headers = list(counts)
    for first, month, last in zip(headers, headers[1:], headers[2:], strict=False):
        for year, day in [(first, last), (last, first)]:
            limits = {year: (1950, 2100), month: (1, 12), day: (1, 31)}
            if all(a <= counts[h].min() and counts[h].max() <= b for h, (a, b) in limits.items()):
                return {"year": year, "month": month, "day": day}
    return {}


def _counts_up(numbers: Floats) -> bool:
    distinct = np.unique(numbers)
    return len(distinct) >= 23 and distinct[0] in (0, 1) and bool((np.diff(distinct) == 1).all())


def month_number(cell: Any) -> int:
    """From 1 to 12, or 0 for any other word."""
    stem, stems = words.words(cell)[:3], _MONTHS.split()
    return stems.index(stem) % 12 + 1 if stem in stems else 0
