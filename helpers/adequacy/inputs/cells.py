"""A first look at a column whose meaning is not yet known."""

import re
from collections.abc import Sequence
from datetime import datetime, timedelta
from typing import Any

import numpy as np
import pandas as pd

from helpers.arrays import Floats, Integers
from helpers.tables.dates import hours_of

_SAMPLE = 60
_NUMBER = re.compile(r"(?i)[-+−(]?[\d.,][\d\s.,'’]*(e[-+]?\d+)?\)?\s*([kmg]wh?|[кмг]вт)?")
_HOUR_LABEL = re.compile(
    r"(?i)(?P<word>he|hb|hr?|hour(?:[ _]ending)?|час|ч)?[ _.]*(?P<hour>\d{1,2})"
    r"(?P<until> *[-–] *\d{1,2})? *(?:[xab*]|dst|ч|h)?"
)


def is_blank(cell: Any) -> bool:
    return not cell.strip() if isinstance(cell, str) else bool(pd.isna(cell))


def sample(cells: Sequence[Any]) -> list[Any]:
    """Some filled cells, from the top and from all the way down."""
    spread = [*cells[:_SAMPLE], *cells[:: max(len(cells) // _SAMPLE, 1)]]
    return [cell for cell in spread if not is_blank(cell)]


def holds_numbers(cells: Sequence[Any]) -> bool:
    some = sample(cells)
    numbers = [isinstance(c, int | float) or _NUMBER.fullmatch(str(c).strip()) for c in some]
    return 2 * sum(map(bool, numbers)) > len(some)


def plain_numbers(cells: Sequence[Any]) -> Floats:
    """Counts and codes, such as a month or an hour. NaN where a cell is none."""
    try:
        return np.asarray(cells, dtype=float)
    except (TypeError, ValueError):
        codes, distinct = labels(cells)
        texts = pd.Series([text.replace(",", ".") for text in distinct])
        return np.asarray(pd.to_numeric(texts, errors="coerce"), dtype=float)[codes]


def labels(cells: Sequence[Any]) -> tuple[Integers, list[str]]:
    """Each cell's number among the distinct values, and those as text."""
    codes, distinct = pd.factorize(np.asarray(cells, dtype=object), use_na_sentinel=False)
    texts = [f"{c:.15g}" if isinstance(c, float) else str(c).strip() for c in distinct]
    merged, names = pd.factorize(np.array(texts, dtype=object))
    return merged[codes].astype(np.int64), list(names)


def time_of_day(cell: Any) -> tuple[float, str] | None:
    """The hours in 13:30, HE14 or 13-14, and whether they name a "start" or an "end", if shown."""
    if isinstance(cell, datetime) and cell.year <= 1900:  # a workbook's 24:00
        return (cell - datetime(1899, 12, 31)) / timedelta(hours=1) % 24 or 24.0, ""
    if isinstance(cell, int | float):
        return None
    text = str(cell).strip()
    if isinstance(hours := hours_of(cell), float):
        return hours, "start" if re.search(r"\d *([-–—]|to) *\d+:", text) else ""
    if half := re.fullmatch(r"(?i)(\d{1,2}) *([ap])m", text):
        return float(int(half[1]) % 12 + 12 * (half[2] in "pP")), ""
    if label := _HOUR_LABEL.fullmatch(text):
        word = (label["word"] or "").lower()
        ends = "end" if word == "he" or "ending" in word else ""
        return float(label["hour"]), "start" if label["until"] or word == "hb" else ends
    return None
