"""From dates, hours and numbered periods to one clock reading for each row."""

import re

import numpy as np
import pandas as pd

from helpers.adequacy.inputs.clock_changes import may_change_clock
from helpers.adequacy.inputs.time_columns import Times
from helpers.adequacy.model.fleet import DAY, HOUR
from helpers.arrays import Floats, Integers
from helpers.errors import InputError, quoted
from helpers.tables import Table

LONGEST_STEP = 6 * HOUR
STEP_RULE = "A step must be from 1 minute to 6 hours, and go evenly into a day"


def is_step(seconds: float) -> bool:
    return 60 <= seconds <= LONGEST_STEP and seconds % 60 == 0 and DAY % seconds == 0


def given_step(table: Table) -> int | None:
    """The `::step=` option, in seconds. A bare number is minutes."""
    if "step" not in table.options:
        return None
    text = table.options["step"]
    found = re.fullmatch(r"(?i)\s*(\d+(?:\.\d+)?) *(m|min\w*|h|hours?|)\s*", text)
    seconds = float(found[1]) * (HOUR if found[2].lower()[:1] == "h" else 60) if found else 0
    if not is_step(seconds):
        raise table.error(f'{quoted(text)} is no step. {STEP_RULE}, as in "::step=30" for minutes')
    return int(seconds)


def step_doubt(table: Table, cause: str, a_day: int, usual: list[int]) -> InputError:
    likely = [DAY // a_day // 60] if is_step(DAY / a_day) else []
    minutes = dict.fromkeys([*likely, *usual])
    return table.doubt(cause, {f"if a row is {m} minutes": f"step={m}" for m in minutes})


def clock_of(table: Table, times: Times, mw: Floats, rows: Integers) -> tuple[Integers, str]:
    """Each row's time in seconds, and whether that names the "start" or the "end" of its step."""
    days, numbers, step = times.clock, times.numbers, given_step(table)
    if times.timed and days is not None:
        return days, times.names
    if days is None and numbers is not None and (turns := _turns(numbers)).any():
        if numbers.max() > 8000 or (step and numbers.max() * step > DAY + HOUR):
            numbers = None  # the hours of one year, or one week, after another
        elif times.unit and numbers.max() > 25 and step is None:
            cause = f"the hours start again after {numbers.max():g}, and there are no dates"
            raise step_doubt(table, cause, int(numbers.max()), usual=[60])
        else:
            days = DAY * turns
    if days is None and numbers is not None and times.unit and numbers.max() <= 24:
        days = np.zeros(len(mw), dtype=np.int64) if (np.diff(numbers) == 0).any() else None
    if days is None:
        return _counted(table, numbers, times.unit, mw, step), "" if step is None else "start"
    if numbers is None or _runs_on(days, numbers):
        return _by_date_alone(table, days, rows, step), "start"
    if times.unit and numbers.max() <= 25:
        unit = times.unit
        if (finer := _within_hours(table, days + numbers * HOUR, mw, step)) is not None:
            from_one = times.names == "end" or (numbers.min() >= 1 and numbers.max() >= 24)
            return days + np.rint((numbers - from_one) * HOUR).astype(np.int64) + finer, "start"
    else:
        unit = step or _length_of_period(table, days, numbers, bool(times.unit))
    from_one = numbers.min() > 0 and (unit != times.unit or numbers.max() >= 24)
    names = times.names if unit == times.unit else ""
    names = names or ("end" if from_one or numbers.max() * unit == DAY else "")
    seconds = np.rint(numbers * unit / 60).astype(np.int64) * 60
    if times.unit and times.clock is not None and names != "start":
        seconds = _with_midnight_last(days, seconds)
    return days + _on_the_wall(table, days, seconds, unit, names == "end", rows), names


def _turns(numbers: Floats) -> Integers:
    """With no dates, the days, counted by how often the numbers start again."""
    moves = np.diff(numbers)
    backwards = (moves < 0).sum() > (moves > 0).sum()
    restarts = (-moves if backwards else moves) < -max(np.ptp(numbers) / 2, 1.5)
    turns = np.append(0, np.cumsum(restarts))
    return np.asarray(turns[-1] - turns if backwards else turns)


def _runs_on(days: Integers, numbers: Floats) -> bool:
    """Whether the numbers count on from day to day, as the hours of a year do."""
    if numbers.max() <= 25:
        return False
    if days.min() == days.max():
        return bool(numbers.min() > 25)
    return len(pd.unique(numbers)) == len(numbers) or numbers.max() > 1500


def _counted(
    table: Table, numbers: Floats | None, unit: int | None, mw: Floats, step: int | None
) -> Integers:
    """With no date and no clock, rows are hours, unless the load's daily cycle says otherwise."""
    if numbers is not None and unit and step is None:
        clock = np.rint(numbers * unit / 60).astype(np.int64) * 60
    elif numbers is not None and len(numbers) > 1 and (pace := abs(np.median(np.diff(numbers)))):
        clock = np.rint((numbers - numbers.min()) / pace).astype(np.int64) * (step or HOUR)
    else:
        clock = np.arange(len(mw), dtype=np.int64) * (step or HOUR)
    if step is None and len(mw) > 1 and abs(np.median(np.diff(clock))) == HOUR:
        _refuse_faster_cycle(table, mw)
        if numbers is not None and not unit and len(mw) in (48, 96, 288):
            cause = f"{len(mw)} numbered periods may be one day, and not as many hours"
            choices = {"if they are one day": f"step={1440 // len(mw)}", "if hours": "step=60"}
            raise table.doubt(cause, choices)
    return clock


def _refuse_faster_cycle(table: Table, mw: Floats) -> None:
    def change(lag: int) -> float:
        """The mean square change over a lag, which unlike a correlation is blind to the seasons."""
        return float(np.mean((mw[lag:] - mw[:-lag]) ** 2))

    if "output_mw" in table.frame or np.isnan(mw).any():
        return
    for lag in (48, 96, 144, 288):
        if len(mw) >= 3 * lag and change(lag) < 0.4 * change(lag // 2):
            cause = f"the load repeats every {lag} rows, not every 24, so the rows are not hours"
            choices = {"if that is a day": f"step={1440 // lag}", "if they are hours": "step=60"}
            raise table.doubt(cause, choices)


def _length_of_period(table: Table, days: Integers, numbers: Floats, as_hours: bool) -> int:
    """A day's periods fill it, if another day follows. One day alone may stop short."""
    highest = pd.Series(numbers).groupby(days).max() + (numbers.min() == 0)
    whole = highest.iloc[:-1] if len(highest) > 1 else highest
    counts = [int(n) for n in whole.value_counts().index]
    fitting = [n for count in counts for n in (count, count * 24 / 23, count * 24 / 25) if n >= 1]
    a_day = int(next((n for n in fitting if n % 1 == 0 and is_step(DAY / n)), 0))
    if len(highest) == 1 and a_day != 24 and not (as_hours and a_day):
        cause = f"{counts[0]} periods in one day are not hours, and nothing shows their length"
        if counts[0] < 24:
            cause = f"nothing shows how long each of this day's {counts[0]} periods is"
            raise table.doubt(cause, {"if hours": "step=60", "if half hours": "step=30"})
        raise step_doubt(table, cause, counts[0], usual=[30, 15, 5])
    if not a_day:
        raise table.error(f"a day has {counts[0]} periods. {STEP_RULE}")
    if len(highest) == 1 and a_day != 24:
        table.warn(_TAKEN_AS.format(table.name, f"numbers {a_day} hours in one day", 1440 / a_day))
    return DAY // a_day


_TAKEN_AS = '{} {}. Each row is taken as {:g} minutes. If that is wrong, add "::step=" and minutes.'


def _within_hours(table: Table, hours: Floats, mw: Floats, step: int | None) -> Integers | None:
    """Seconds into the hour, where each hour's number stands on several rows of one series.

    Zones under one hour would show as a saw's teeth. Shorter steps move as much within the hour
    as from one hour to the next.
    """
    firsts = np.flatnonzero(np.append(True, np.diff(hours) != 0))
    each = int(np.median(np.diff(firsts, append=len(hours))))
    if each == 1 or not is_step(HOUR / each) or (hours % HOUR).any():
        return None
    place = (np.arange(len(hours)) - np.repeat(firsts, np.diff(firsts, append=len(hours)))) % each
    if step is None and len(mw) > 2 * each:
        moves, inside = np.abs(np.diff(mw)), place[1:] > 0
        hourly = np.abs(mw[each:] - mw[:-each]).mean()
        even = 0.5 * moves[~inside].mean() < moves[inside].mean() < 2 * moves[~inside].mean()
        if not (even and moves.mean() < 0.8 * hourly):
            return None
        table.warn(_TAKEN_AS.format(table.name, f"has {each} rows to each hour", 60 / each))
    elif step != HOUR // each:
        return None
    return (place if hours[0] < hours[-1] else each - 1 - place) * (HOUR // each)


def _with_midnight_last(days: Integers, seconds: Integers) -> Integers:
    """00:00 straight after 23:00 of the same date is that day's 24:00."""
    late = (seconds[1:] == 0) & (seconds[:-1] >= DAY - HOUR) & (days[1:] == days[:-1])
    return np.where(np.append(False, late), DAY, seconds) if seconds[0] else seconds


def _on_the_wall(
    table: Table, days: Integers, seconds: Integers, unit: int, ending: bool, rows: Integers
) -> Integers:
    """A day of 23 or 25 hours may be numbered straight through, past the change of the clocks."""
    gaps = np.diff(np.unique(seconds))
    step = int(gaps.min()) if len(gaps) else unit
    ends = seconds if ending else seconds + step
    by_day = pd.Series(ends).groupby(days).agg(["max", "size"])
    wall = seconds.copy()
    for day, last, size in by_day[by_day["max"] != DAY].itertuples():
        shift, own = DAY - last, days == day
        short_day = shift == HOUR and size * step == last and day != by_day.index[-1]
        if (short_day or shift == -HOUR) and may_change_clock(day + HOUR, shift):
            wall[own & (ends > 2 * HOUR)] += shift
        elif last > DAY + (step if not ending else 0):
            cause = f"this day runs to {last / HOUR:g} hours, and the clocks do not change on it"
            raise table.error(cause, int(rows[own & (ends == last)][0]), "time")
    return wall


def _by_date_alone(table: Table, days: Integers, rows: Integers, step: int | None) -> Integers:
    """The rows of each date share it evenly, in their order."""
    firsts = np.flatnonzero(np.append(True, np.diff(days) != 0))
    lengths = np.diff(firsts, append=len(days))
    if len(firsts) > len(np.unique(days)):
        again = firsts[pd.Index(days[firsts]).duplicated().argmax()]
        raise table.error("this date repeats, and no hour is given", int(rows[again]), "date")
    if len(firsts) == len(days) > 1:
        return days
    usual = float(np.median(lengths[1:-1])) if len(firsts) > 2 else float(lengths.max())
    if step is None:
        few = usual < 18 and (len(firsts) > 2 or (usual < 12 and lengths.tolist() == [usual] * 2))
        step = int(DAY / usual) if few else HOUR // max(round(usual / 24), 1)
        if not is_step(step):
            raise table.error(f"a day has {usual:g} rows. {STEP_RULE}", int(rows[0]), "date")
        if step != HOUR or usual < 23:
            table.warn(_TAKEN_AS.format(table.name, "does not time each row", step / 60))
    seconds = (np.arange(len(days)) - np.repeat(firsts, lengths)) * step
    for first, length in zip(firsts.tolist(), lengths.tolist(), strict=True):
        day, shift, own = int(days[first]), DAY - length * step, seconds[first : first + length]
        if shift > 0 and day in (days.min(), days.max()):
            own += shift * (day < days.max())
        elif shift and may_change_clock(day + HOUR, shift):
            own[own >= 2 * HOUR] += shift
        elif shift:
            cause = f"this day has {length} rows, not {DAY // step}"
            raise table.error(cause, int(rows[first]), "date")
    return np.asarray(days + seconds)
