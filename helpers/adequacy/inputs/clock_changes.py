"""When a skipped or repeated hour may be a change of the clocks."""

from datetime import datetime, timedelta

from helpers.adequacy.model.fleet import HOUR

_MONTHS = (2, 3, 4, 9, 10, 11)
_SUNDAYS = {
    HOUR: [(3, 2), (3, -1), (4, 1), (9, -1), (10, 1)],
    -HOUR: [(10, -1), (11, 1), (9, -1), (4, 1)],
}
"""The month and its Sunday, the last as −1, in Europe, North America and Australasia."""


def may_change_clock(before: int, shift: int) -> bool:
    """An hour forward or back, at night, at a weekend in spring or autumn."""
    night = _night(before)
    return abs(shift) == HOUR and night.hour < 6 and night.weekday() >= 4 and night.month in _MONTHS


def is_usual_change(before: int, shift: int) -> bool:
    night = _night(before)
    is_last = (night + timedelta(days=7)).month != night.month
    numbers = [(night.day + 6) // 7, *([-1] if is_last else [])]
    return night.weekday() == 6 and any((night.month, n) in _SUNDAYS[shift] for n in numbers)


def _night(before: int) -> datetime:
    """Two hours on, so that a change at midnight falls on the day that follows."""
    return datetime(1970, 1, 1) + timedelta(seconds=before + 2 * HOUR)
