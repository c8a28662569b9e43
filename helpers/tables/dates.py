"""Columns of cells as dates and times. A clock's reading is kept, and its UTC offset set apart.

A column of text has few shapes, such as 0000-00-00 00:00. Each shape is matched once, and the
digits of all its cells are then read together.
"""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date, datetime, time, timedelta
from typing import Any

import numpy as np
import pandas as pd
from dateutil import parser
from numpy.typing import NDArray

from helpers.arrays import Floats, Integers
from helpers.errors import quoted
from helpers.tables.numbers import Complaint

_CLOCK = (
    r"(?P<hour>\d{1,2}):(?P<minute>\d\d)(?::(?P<second>\d\d)(?:[.,]\d+)?)? *(?P<half>[AaPp][Mm])?"
    r" *(?:(?P<utc>Z|UTC|GMT)? ?(?:(?P<sign>[+-])(?P<east>\d\d)(?::?(?P<east_minute>\d\d))?)?"
    r"|\(?[A-ZА-Я]{1,5}\)?|\*)"
    r"(?P<until> *(?:[-–—/]|to) *(?:[-./\d]{6,10}[T ]+)?\d{1,2}:\d\d[-+:\d]* *\(?[A-Z]{0,5}\)?)?"
)
_TIME = re.compile(_CLOCK)
_DATE = re.compile(
    r"(?P<first>\d{1,4})(?P<mark>[-./])(?P<middle>\d{1,2})(?P=mark)(?P<last>\d{1,4})(?: ?г\.?)?"
    rf"(?:[T ,_]+(?:{_CLOCK}|(?:(?P<he>HE) ?)?(?P<bare_hour>\d{{1,2}})\*?))?"
)
_WORDED = re.compile(rf"(?P<day>.*?[^\W_].*?)[ ,:]+(?:at |в )?{_CLOCK}")
_RUSSIAN_MONTHS = "янв фев мар апр ма[йя] июн июл авг сен окт ноя дек"
_LONGEST, _CHUNK = 80, 2**15
_MIXERS = np.random.default_rng(0).integers(1, 2**63, _LONGEST, dtype=np.uint64)
_DAY = 86_400
_NO_DATE = np.datetime64("NaT", "s")


@dataclass
class Moments:
    """A column's dates and times.

    Attributes:
        clock: What the clock read, and NaT where a cell is empty or is no date. Of an interval,
            its start.
        offset: The seconds east of UTC that a cell states, or NaN.
        names: "start" if the cells are intervals, and "end" if they run to 24:00.
        either_order: Whether the day and the month could be the other way round.
    """

    clock: NDArray[np.datetime64]
    offset: Floats
    names: str = ""
    either_order: bool = False


@dataclass(frozen=True)
class _Shape:
    """The cells of one shape: their positions, and a row of character codes for each."""

    positions: Integers
    codes: NDArray[np.unsignedinteger[Any]]
    match: re.Match[str]

    def number(self, group: str) -> NDArray[np.int32]:
        value = np.zeros(len(self.positions), dtype=np.int32)
        for place in range(*self.match.span(group)):
            value *= 10
            value += (self.codes[:, place] - ord("0")).astype(np.int32)
        return value


@dataclass(frozen=True)
class _Digits:
    """Dates in digits, before the order of day and month is known."""

    positions: Integers
    numbers: tuple[NDArray[np.int32], NDArray[np.int32], NDArray[np.int32]]
    seconds: NDArray[np.int32]
    match: re.Match[str]


def read_moments(
    cells: Sequence[Any], order: str | None, complain: Complaint, *, prefer: str | None = None
) -> Moments:
    """`order` is "dmy" or "mdy". Without it the column must show which, or else `prefer` holds."""
    column = np.asarray(cells, dtype=object)
    found = Moments(np.full(len(column), _NO_DATE), np.full(len(column), np.nan))
    kind = pd.api.types.infer_dtype(column, skipna=False)
    if kind == "string":
        is_text = np.ones(len(column), dtype=bool)
    elif kind in ("floating", "integer", "mixed-integer-float", "empty"):
        return found
    else:
        is_text = np.array([isinstance(cell, str) for cell in column], dtype=bool)
        _read_objects(column, np.flatnonzero(~is_text), found)
    dates = []
    for shape in _shapes(column, np.flatnonzero(is_text)):
        if isinstance(shape, _Shape):
            dates.append(_digits(shape, found))
        else:
            _read_words(column, shape, found)
    order = order or _order_shown(dates)
    if order is None and (position := _first_in_doubt(dates)) is not None:
        if prefer is None:
            raise complain(
                position,
                f"in {quoted(cells[position])} the day may come first, or the month. After the "
                'file name, add "::dates=dmy" or "::dates=mdy"',
            )
        order, found.either_order = prefer, True
    unreal = [_place(each, order != "mdy", found) for each in dates]
    if faults := [position for position in unreal if position is not None]:
        raise complain(min(faults), f"{quoted(cells[min(faults)])} is not a real date")
    if len(pd.unique(found.offset[:200])) > 4:  # 00:00-01:00 was an interval, and not an offset
        found.offset[:], found.names = np.nan, "start"
    return found


def read_dates(
    cells: Sequence[Any], order: str | None, complain: Complaint
) -> list[datetime | None]:
    """The date in each cell, and None where a cell is empty or is no date."""
    dates: list[datetime | None] = read_moments(cells, order, complain).clock.tolist()
    return dates


def hours_of(cell: Any) -> Any:
    """A time of day with no date as a number of hours. Any other cell as it is."""
    if isinstance(cell, time):
        cell = timedelta(hours=cell.hour, minutes=cell.minute, seconds=cell.second)
    elif isinstance(cell, str) and (clock := _TIME.fullmatch(cell.strip())):
        cell = _since_midnight(clock)
    return cell / timedelta(hours=1) if isinstance(cell, timedelta) else cell


def fractional_year(moment: datetime) -> float:
    days = date(moment.year, 12, 31).timetuple().tm_yday
    return moment.year + (moment.timetuple().tm_yday - 1) / days


def days_of(year: Any, month: Any, day: Any) -> NDArray[np.datetime64]:
    """The dates of these whole numbers, and NaT where there is no such date."""
    sound = (year >= 1) & (year <= 9999) & (month >= 1) & (month <= 12) & (day >= 1)
    months = np.where(sound, (year - 1970) * 12 + month - 1, 0)
    least = months.min()
    firsts = np.arange(least, months.max() + 2).astype("datetime64[M]").astype("datetime64[D]")
    days = firsts[months - least] + (day - 1)
    return np.where(sound & (days < firsts[months - least + 1]), days, _NO_DATE)


def _shapes(column: NDArray[np.object_], positions: Integers) -> Iterator[_Shape | Integers]:
    """The dates in digits, shape by shape, and the positions of those that may be in words."""
    for begin in range(0, len(positions), _CHUNK):
        chunk = positions[begin : begin + _CHUNK]
        texts = column[chunk]
        codes = _character_codes(texts)
        masks = codes - (codes - ord("0")) * (codes - ord("0") < 10)  # every digit becomes 0
        if (masks == masks[0]).all():
            groups: list[Any] = [slice(None)]
        else:
            labels = pd.factorize(masks @ _MIXERS[: codes.shape[1]])[0]
            order = np.argsort(labels, kind="stable")
            groups = np.split(order, np.flatnonzero(np.diff(labels[order])) + 1)
        for group in groups:
            text = texts[group][0]
            start, end = len(text) - len(text.lstrip()), len(text.rstrip())
            plain = len(text) <= _LONGEST and not re.search(r"[^\D0-9]", text)
            if plain and (match := _DATE.fullmatch(text, start, end)):
                yield _Shape(chunk[group], codes[group], match)
            elif text.strip("0123456789., ") and re.search(r"\d", text):
                yield chunk[group]


def _character_codes(texts: NDArray[np.object_]) -> NDArray[np.unsignedinteger[Any]]:
    """A row for each text, padded with zeros. Plain texts of one length need no padding."""
    joined, width = "\0".join(texts.tolist()) + "\0", len(texts[0]) + 1
    if width <= _LONGEST and len(joined) == width * len(texts) and joined.isascii():
        codes = np.frombuffer(joined.encode(), np.uint8).reshape(len(texts), width)
        if not codes[:, -1].any():
            return codes
    width = min(max(*map(len, texts), 1), _LONGEST)
    return texts.astype(f"U{width}").view(np.uint32).reshape(len(texts), width)


def _digits(shape: _Shape, found: Moments) -> _Digits:
    match = shape.match
    hours = shape.number("hour" if match["hour"] else "bare_hour")
    if match["half"]:
        hours = hours % 12 + 12 * (match["half"].lower() == "pm")
    seconds = 3600 * hours + 60 * shape.number("minute") + shape.number("second")
    if match["sign"] or match["utc"]:
        east = 3600 * shape.number("east") + 60 * shape.number("east_minute")
        found.offset[shape.positions] = -east if match["sign"] == "-" else east
    if match["until"]:
        found.names = "start"
    elif match["he"] or (seconds == _DAY).any():
        found.names = found.names or "end"
    numbers = shape.number("first"), shape.number("middle"), shape.number("last")
    return _Digits(shape.positions, numbers, seconds, match)


def _order_shown(dates: list[_Digits]) -> str | None:
    year_last = [each.numbers for each in dates if len(each.match["first"]) <= 2]
    if any((first > 12).any() for first, _, _ in year_last):
        return "dmy"
    return "mdy" if any((middle > 12).any() for _, middle, _ in year_last) else None


def _first_in_doubt(dates: list[_Digits]) -> int | None:
    """With points, the day comes first everywhere."""
    doubtful = [
        each.positions[each.numbers[0] != each.numbers[1]]
        for each in dates
        if len(each.match["first"]) <= 2 and each.match["mark"] != "."
    ]
    return min((int(positions[0]) for positions in doubtful if len(positions)), default=None)


def _place(digits: _Digits, day_first: bool, found: Moments) -> int | None:
    """Put the dates into `found`, and give the position of the first that does not exist."""
    first, middle, last = digits.numbers
    if len(digits.match["first"]) > 2:
        days = days_of(first, middle, last)
    else:
        year = last if len(digits.match["last"]) > 2 else last + np.where(last < 69, 2000, 1900)
        days = days_of(year, middle, first) if day_first else days_of(year, first, middle)
    found.clock[digits.positions] = days + digits.seconds.astype("timedelta64[s]")
    unreal = np.isnat(days)
    return int(digits.positions[unreal.argmax()]) if unreal.any() else None


def _read_objects(column: NDArray[np.object_], positions: Integers, found: Moments) -> None:
    """A workbook's own dates, or a DataFrame's."""
    dated = positions[[isinstance(cell, date | np.datetime64) for cell in column[positions]]]
    cells = column[dated]
    try:
        moments = pd.DatetimeIndex(cells)
        if moments.tz is not None:
            local = moments.tz_localize(None)
            found.offset[dated] = (local - moments.tz_convert(None)).total_seconds()
            moments = local
    except (ValueError, TypeError):  # several offsets in one column
        stamps = [pd.Timestamp(cell) for cell in cells]
        offsets = [stamp.utcoffset() for stamp in stamps]
        found.offset[dated] = [np.nan if o is None else o.total_seconds() for o in offsets]
        moments = pd.DatetimeIndex([stamp.tz_localize(None) for stamp in stamps])
    # Spreadsheets hold a time as a fraction of a day, so 03:00 may come as 02:59:59.999.
    found.clock[dated] = moments.to_numpy("datetime64[ms]") + np.timedelta64(500, "ms")


def _read_words(column: NDArray[np.object_], positions: Integers, found: Moments) -> None:
    """Dates with their month in words. The day is read apart, as it has few distinct values."""
    days: dict[str, datetime | None] = {}
    for position in positions.tolist():
        text = column[position].strip()[:_LONGEST]
        parts = _WORDED.fullmatch(text)
        for day in [parts["day"], text] if parts else [text]:
            if day not in days:
                days[day] = _worded(day)
            if (moment := days[day]) is not None:
                if parts and day != text:
                    moment += _since_midnight(parts)
                    ends = "end" if parts["hour"] == "24" else ""
                    found.names = "start" if parts["until"] else found.names or ends
                found.clock[position] = moment
                break


def _worded(cell: str) -> datetime | None:
    """A year and month, or a date with its month in words."""
    text = re.sub(r"\s*(г\.?|года)(?=\s|$)", "", cell.lower())
    for month, stem in enumerate(_RUSSIAN_MONTHS.split()):
        text = re.sub(rf"\b{stem}[а-я]*\.?", parser.parserinfo.MONTHS[month][0], text)
    if not re.search(r"(?i)[a-z]{3}.*\d|\d.*[a-z]{3}|^\d{4}-\d\d$|^\d\d/\d{4}$", text):
        return None
    try:
        moment = parser.parse(text, default=datetime(1, 1, 1), ignoretz=True)
    except (ValueError, OverflowError):
        return None
    return moment if moment.year > 1 else None


def _since_midnight(clock: re.Match[str]) -> timedelta:
    hours = int(clock["hour"])
    if clock["half"]:
        hours = hours % 12 + 12 * (clock["half"].lower() == "pm")
    return timedelta(hours=hours, minutes=int(clock["minute"]), seconds=int(clock["second"] or 0))
