"""The cells of each column as values of its kind, checked against its range."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from helpers.arrays import Floats
from helpers.errors import quoted
from helpers.tables.dates import fractional_year, hours_of, read_dates
from helpers.tables.headers import normal, scale
from helpers.tables.numbers import Complaint, decimal_mark, read_numerals, settle
from helpers.tables.schema import Column
from helpers.text.numerals import from_percent, read_numeral


@dataclass(frozen=True)
class RawColumn:
    column: Column
    cells: Sequence[Any]
    unit: str
    complain: Complaint


def convert(
    raws: Sequence[RawColumn], options: Mapping[str, str], delimiter: str
) -> tuple[dict[str, Any], set[str]]:
    """Each column's values, and the decimal marks that were met."""
    values: dict[str, Any] = {}
    numerals = {}
    for raw in raws:
        name, kind = raw.column.name, raw.column.kind
        if not raw.column.blank_ok:
            _refuse_blanks(raw)
        if kind == "text":
            values[name] = _texts(raw)
        elif kind == "time" and (moments := _moments(raw, options.get("dates"))) is not None:
            values[name] = moments
        else:
            numerals[name] = read_numerals(_number_cells(raw, options.get("dates")), raw.complain)
    marks = {mark for column in numerals.values() for mark in column.marks}
    point_is_safe = delimiter != ";" and "comma" not in marks
    for raw in raws:
        if (column := numerals.get(raw.column.name)) is not None:
            mark = options.get("decimal") or decimal_mark(column, marks)
            numbers = settle(column, mark, point_is_safe, raw.complain)
            values[raw.column.name] = _in_own_unit(raw, numbers, column.percent)
    return {raw.column.name: values[raw.column.name] for raw in raws}, marks


def check_range(raw: RawColumn, values: Floats) -> None:
    column = raw.column
    faulty = (values < column.low) | (values > column.high)
    if faulty.any():
        position = int(faulty.argmax())
        value, text = values[position], str(raw.cells[position]).strip()
        if np.isinf(column.high) or (value < column.low and column.high > 1e5):
            raise raw.complain(position, f"{text} is less than {column.low:g}")
        cause = f"{text} is not between {column.low:g} and {column.high:g}"
        if column.unit == "share" and 1 < value <= 100 and "%" not in text and raw.unit != "%":
            cause += f'. For a percentage, write "{text}%"'
        raise raw.complain(position, cause)
    if column.kind == "integer" and (broken := np.mod(values, 1) > 0).any():
        position = int(broken.argmax())
        raise raw.complain(position, f"{raw.cells[position]} is not a whole number")


def _refuse_blanks(raw: RawColumn) -> None:
    for position, cell in enumerate(raw.cells):
        if isinstance(cell, str) and not cell.strip():
            raise raw.complain(position, "the cell is empty. Fill it in, or remove the row")


def _texts(raw: RawColumn) -> list[str]:
    texts = [f"{cell:.15g}" if isinstance(cell, float) else str(cell).strip() for cell in raw.cells]
    if not raw.column.blank_ok:
        for position, text in enumerate(texts):
            if text in ("#N/A", "#Н/Д", "#REF!", "#VALUE!", "#ЗНАЧ!", "#ССЫЛКА!", "NaN"):
                raise raw.complain(position, f"{text} is a spreadsheet's error, not a value")
    if not raw.column.choices:
        return texts
    meanings = {"": ""} | {
        normal(spelling): choice
        for choice, spellings in raw.column.choices.items()
        for spelling in (choice, *spellings)
    }
    for position, text in enumerate(texts):
        if text and not meanings.get(normal(text)):
            listed = ", ".join(raw.column.choices)
            raise raw.complain(position, f"{quoted(text)} is not one of {listed}")
    return [meanings[normal(text)] for text in texts]


def _moments(raw: RawColumn, order: str | None) -> Any:
    """The column as datetimes, or None if it holds no date and so counts hours."""
    moments = read_dates(raw.cells, order, raw.complain)
    if not any(moments):
        return _serial_moments(raw)
    for position, (moment, cell) in enumerate(zip(moments, raw.cells, strict=True)):
        if moment is None and str(cell).strip():
            raise raw.complain(position, f"{quoted(cell)} is not a date")
    return pd.DatetimeIndex(moments).to_numpy(dtype="datetime64[s]")


def _serial_moments(raw: RawColumn) -> Any:
    """A spreadsheet's dates saved unformatted: days since 1899, with the time as a fraction."""
    first = read_numeral(str(raw.cells[0])) if raw.cells else None
    if first is None or not 20_000 < (first.with_point or first.with_comma or 0) < 80_000:
        return None
    numerals = read_numerals([str(cell).replace(",", ".") for cell in raw.cells], raw.complain)
    days = numerals.with_point
    if not ((days > 20_000) & (days < 80_000)).all() or np.ptp(days) > len(days) / 2:
        return None
    minutes = np.rint(days * 24 * 60).astype("timedelta64[m]")
    return (np.datetime64("1899-12-30") + minutes).astype("datetime64[s]")


def _number_cells(raw: RawColumn, order: str | None) -> Sequence[Any]:
    if raw.column.kind == "time":
        return [hours_of(cell) for cell in raw.cells]
    if raw.column.kind != "year":
        return raw.cells
    moments = read_dates(raw.cells, order, raw.complain)
    years = {moment: fractional_year(moment) for moment in set(moments) if moment}
    return [years[m] if m else cell for m, cell in zip(moments, raw.cells, strict=True)]


def _in_own_unit(raw: RawColumn, numbers: Floats, percent: Any) -> Floats:
    unit = raw.column.unit
    if percent.any() and unit not in ("share", "%"):
        position = int(percent.argmax())
        raise raw.complain(position, "a percentage is not expected here")
    if raw.unit != unit:
        converted = numbers * scale(raw.unit, unit)
        converted = np.array([float(f"{value:.15g}") for value in converted.tolist()])
    else:
        converted = numbers.copy()
    typed = numbers[percent]
    converted[percent] = [from_percent(v) for v in typed.tolist()] if unit == "share" else typed
    return converted
