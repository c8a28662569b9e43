"""A load's time column: its step, its days, its clock changes and its gaps."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from helpers.adequacy.model.fleet import Load
from helpers.arrays import Floats
from helpers.tables import Table

_HOUR, _DAY = 3600, 86_400
_STEPS = (300, 600, 900, 1200, 1800, _HOUR)
_CLOCK_CHANGE_MONTHS = (2, 3, 4, 9, 10, 11)


@dataclass(frozen=True)
class TimedLoad:
    load: Load
    notes: list[str]


def timed_load(table: Table) -> TimedLoad:
    mw = table.frame["load_mw"].to_numpy(dtype=float)
    seconds, dated = _seconds(table.frame)
    if seconds is None or len(mw) < 2:
        return _untimed(table, mw)
    rows = table.frame.index.to_numpy()
    if np.median(np.diff(seconds)) < 0:  # newest first
        seconds, mw, rows = seconds[::-1], mw[::-1], rows[::-1]
    gaps = np.diff(seconds)
    step = int(pd.Series(gaps).mode().iloc[0])
    if step == 0 or (gaps == 0).mean() > 0.4:  # the times are coarser than the rows
        return _by_date_alone(table, mw, (seconds - _ending(seconds, _HOUR, dated)) // _DAY, rows)
    if step == _HOUR and not dated:  # a plain count of rows says nothing of their length
        _refuse_faster_cycle(table, mw)
    if step not in _STEPS:
        raise table.error(
            f"the rows are mostly {step / 60:g} minutes apart. A load needs a row for each hour, "
            "or for each 5, 10, 15, 20 or 30 minutes",
            int(rows[1]),
            "time",
        )
    notes = (
        []
        if step == _HOUR
        else [f"{table.name} has a row every {step // 60} minutes, and each counts for that long."]
    )
    changes: list[int] = []
    for position in np.flatnonzero(gaps != step).tolist():
        shift, row = int(gaps[position] - step), int(rows[position + 1])
        if not (dated and _is_clock_change(int(seconds[position]), shift, changes)):
            cause = f"{shift / _HOUR:g} h of load are missing before this row"
            raise table.error(
                cause if shift > 0 else "this time repeats or runs backwards", row, "time"
            )
        changes.append(int(seconds[position]))
        notes.append(f"{table.name}, row {row}: taken as a clock change, of {shift // _HOUR:+d} h.")
    days = (seconds - _ending(seconds, step, dated)) // _DAY
    return TimedLoad(Load(mw, _peaks(mw, days), step / _HOUR), notes)


def _seconds(frame: pd.DataFrame) -> tuple[np.ndarray | None, bool]:
    """Each row's time from one column or from a date and an hour, and whether it has a date."""
    columns = [frame[name].to_numpy() for name in ("date", "time", "hour") if name in frame]
    dates = [c.astype("datetime64[s]").astype(np.int64) for c in columns if c.dtype.kind == "M"]
    hours = [c for c in columns if c.dtype.kind != "M"]
    if timed := [column for column in dates if (column % _DAY).any()]:
        return timed[0], True
    if not hours:
        return (dates[0], True) if dates else (None, False)
    clock = np.rint(hours[-1] * _HOUR).astype(np.int64)
    if dates and clock.max() <= _DAY:
        return dates[0] + clock, True
    if dates:
        return dates[0], True
    if clock.max() <= _DAY:  # a clock that starts again each day
        clock = clock + _DAY * np.append(0, np.cumsum(np.diff(clock) < -_DAY // 2))
    return clock, False


def _ending(seconds: np.ndarray, step: int, dated: bool) -> int:
    """Times that run from 01:00 to 24:00 name the end of each step: how far to move them back."""
    return step if seconds[0] % _DAY == step and (seconds[-1] % _DAY == 0 or not dated) else 0


def _is_clock_change(before: int, shift: int, earlier: list[int]) -> bool:
    """An hour skipped or repeated, at night, at a weekend in spring or autumn, and not twice."""
    moment = pd.Timestamp(before, unit="s")
    at_night = (before + 2 * _HOUR) % _DAY < 6 * _HOUR
    weekend = (moment + pd.Timedelta(hours=2)).day_of_week >= 4
    alone = not earlier or before - earlier[-1] > 28 * _DAY
    in_season = moment.month in _CLOCK_CHANGE_MONTHS
    return abs(shift) == _HOUR and at_night and weekend and in_season and alone


def _by_date_alone(table: Table, mw: Floats, days: np.ndarray, rows: np.ndarray) -> TimedLoad:
    starts = np.flatnonzero(np.append(True, np.diff(days) != 0))
    lengths = np.diff(np.append(starts, len(days)))
    per_hour = max(round(float(np.median(lengths)) / 24), 1)
    for number, (start, length) in enumerate(zip(starts, lengths, strict=True)):
        part_day = number in (0, len(starts) - 1) and length < 24 * per_hour
        if number and days[start] != days[start - 1] + 1:
            raise table.error("this date does not follow the one before", int(rows[start]), "date")
        night = int(days[start]) * _DAY + _HOUR
        shift = int(24 * per_hour - length) * _HOUR // per_hour
        if shift and not part_day and not _is_clock_change(night, shift, []):
            raise table.error(
                f"this day has {length} rows, not {24 * per_hour}", int(rows[start]), "date"
            )
    note = f"{table.name} does not time each row. Each counts for {60 / per_hour:g} minutes."
    return TimedLoad(Load(mw, _peaks(mw, days), 1 / per_hour), [note])


def _untimed(table: Table, mw: Floats) -> TimedLoad:
    """With no times, the rows are hours, unless the load's own daily cycle says otherwise."""
    _refuse_faster_cycle(table, mw)
    notes = []
    rows = table.frame.index.to_numpy()
    if len(skips := np.flatnonzero(np.diff(rows) > 1)):
        notes.append(
            f"{table.name}, row {rows[skips[0]] + 1} holds no load and was left out. With no time "
            "column, a missing hour cannot be told from an empty row."
        )
    if len(mw) % 24:
        notes.append(f"{table.name} ends {len(mw) % 24} hours into a day, which counts as a day.")
    return TimedLoad(Load.hourly(mw), notes)


def _refuse_faster_cycle(table: Table, mw: Floats) -> None:
    def change(lag: int) -> float:
        """The mean square change over a lag, which unlike a correlation is blind to the seasons."""
        return float(np.mean((mw[lag:] - mw[:-lag]) ** 2))

    for lag in (48, 96):
        if len(mw) >= 3 * lag and change(lag) < 0.4 * change(lag // 2):
            raise table.error(
                f"the load repeats every {lag} rows, not every 24, so the rows are not hours. "
                "Add a time column"
            )


def _peaks(mw: Floats, days: np.ndarray) -> Floats:
    return np.asarray(pd.Series(mw).groupby(days).max(), dtype=float)
