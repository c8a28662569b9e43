"""A table of loads or outputs, in any of its shapes, as one series on even steps of time."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from helpers.adequacy.inputs.amounts import Readings, readings_of
from helpers.adequacy.inputs.axis import Series, moment
from helpers.adequacy.inputs.clock_changes import is_usual_change
from helpers.adequacy.inputs.zones import summed
from helpers.adequacy.model.fleet import HOUR, Load
from helpers.arrays import Integers
from helpers.errors import InputError, quoted
from helpers.tables import Table
from helpers.tables.table import Account
from helpers.text.words import counted, listed

_ORDERS = {"if the day comes first": "dates=dmy", "if the month comes first": "dates=mdy"}


@dataclass(frozen=True)
class TimedLoad:
    """`parts` names the columns or zones that were read. `timed` is whether the table has times."""

    load: Load
    notes: list[str]
    parts: tuple[str, ...] = ()
    timed: bool = False
    utc: Integers | None = None


def timed_load(table: Table, amount: str = "load_mw", *, needs_dates: bool = False) -> TimedLoad:
    """With `needs_dates`, a day that could be a month is a doubt even where the steps are alike."""
    readings = readings_of(table, amount)
    times = readings.times
    if times.swapped is None:
        series, zones = summed(table, readings, amount == "output_mw")
    else:
        readings = _in_the_order_that_fits(table, readings, amount, needs_dates)
        series, zones = summed(table, readings, amount == "output_mw")
    dated, hours = readings.times.dated, series.step / HOUR
    mw = series.mw / hours if readings.is_energy else series.mw
    load = Load.timed(mw, series.starts, hours, dated)
    notes = series.notes + _tell(table, readings, series)
    when = series.starts.astype("datetime64[s]") if dated else series.starts / HOUR
    rows = pd.Index(series.rows, name="row")
    table.show(pd.DataFrame({"time" if dated else "hour": when, amount: mw}, index=rows))
    parts = (*readings.columns, *zones)
    return TimedLoad(load, notes, parts, times.clock is not None, series.utc)


def _in_the_order_that_fits(
    table: Table, readings: Readings, amount: str, needs_dates: bool
) -> Readings:
    """Of day first and month first, the one whose days follow each other."""
    fitting, faults = [], []
    for clock in (readings.times.clock, readings.times.swapped):
        tried = replace(readings, times=replace(readings.times, clock=clock, swapped=None))
        scratch = replace(table, account=Account(taken=set(table.account.taken)))
        try:
            series = summed(scratch, tried, amount == "output_mw")[0]
            fitting.append((_oddities(series), tried))
        except InputError as fault:
            assert clock is not None
            faults.append((int(np.ptp(clock)), fault))
    if not fitting:
        raise min(faults, key=lambda each: each[0])[1]
    fitting.sort(key=lambda each: each[0])
    if len(fitting) == 1 or fitting[0][0] < fitting[1][0]:
        table.say("The dates run on only with day and month in one order, which is the one taken.")
        return fitting[0][1]
    if needs_dates:
        raise table.doubt("in the dates, the day may come first, or the month", _ORDERS)
    table.say("Day and month could be in either order. That moves no index.")
    return replace(fitting[0][1], times=replace(fitting[0][1].times, dated=True))


def _oddities(series: Series) -> int:
    """The time that is missing or repeated, other than by a usual change of the clocks."""
    shifts = np.diff(series.starts) - series.step
    return sum(
        abs(shift)
        for before, shift in zip(series.starts[:-1][shifts != 0], shifts[shifts != 0], strict=True)
        if not (abs(shift) == HOUR and is_usual_change(int(before), int(shift)))
    )


def _tell(table: Table, readings: Readings, series: Series) -> list[str]:
    """Add the steps to the table's account, and give the notes that a result should carry."""
    times, minutes = readings.times, series.step // 60
    steps = f"{counted(len(series.mw), 'step')} of {minutes} minutes"
    if times.headers:
        span = f", from {moment(series.starts[0], True)}" if times.dated else ""
        table.say(f"Time read from {listed(map(quoted, times.headers))}: {steps}{span}.")
    else:
        table.say(f"No column gives the time, so the rows are taken as {steps}.")
    if readings.is_energy:
        table.say("Each step's energy is divided by its length.")
    notes = []
    if series.step != HOUR:
        notes.append(f"{table.name} has a row every {minutes} minutes, and each counts that long.")
    if not times.headers:
        if (
            len(skips := np.flatnonzero(np.diff(table.frame.index) > 1))
            and "where" not in table.options
        ):
            table.warn(
                f"{table.name}, row {table.frame.index[skips[0]] + 1} holds no load and was left "
                "out. With no time column, a missing hour cannot be told from an empty row."
            )
        if rest := len(series.mw) * series.step / HOUR % 24:
            notes.append(f"{table.name} ends {rest:g} hours into a day, which counts as a day.")
    return notes
