"""A table's km and days as points on the plane, once their units and their size make sense."""

import re

import numpy as np

from helpers.arrays import Floats
from helpers.bogie.model.digits import exact
from helpers.bogie.model.records import Plane, Records
from helpers.errors import InputError, quoted
from helpers.tables import Table

KM, DAYS = "km_to_repair", "days_to_repair"
FEWEST_TO_JUDGE = 5
"""Rows. Fewer may all be small by chance."""
_WIDEST = {"max_km": 1e8, "max_days": 1e5}
"""Where these parameters' ranges end."""
_DAYS_IN = {"weeks": 7, "months": 30.4, "years": 365}
_SPREADSHEET_DATES = 25_000, 75_000
"""The numbers under which a spreadsheet keeps the dates from 1968 to 2105."""


def read_points(table: Table, plane: Plane, role: str) -> Records:
    """`role` is the table's parameter: records, wagons or fleet."""
    # Adding zero turns a typed "-0" into 0.
    km, days = (table.frame[column].to_numpy(dtype=float) + 0.0 for column in (KM, DAYS))
    _refuse_counted_up(table)
    _refuse_swapped(table, km, days, plane)
    _refuse_outside(table, KM, km, "max_km", plane.max_km)
    _refuse_outside(table, DAYS, days, "max_days", plane.max_days)
    if f"{KM}.unit" not in table.options:
        _question_small_km(table, km, plane, role)
    if f"{DAYS}.unit" not in table.options:
        _question_small_days(table, days, plane, role)
    return Records(km, days)


def _refuse_counted_up(table: Table) -> None:
    """Km since the last repair look just like km left, and would reverse every zone."""
    for column, limit in ((KM, "max_km"), (DAYS, "max_days")):
        header = table.headers[column].lower()
        since = re.search(r"\b(since|after|from|после|от|с)\b.*(repair|overhaul|ремонт)", header)
        if since and not re.search(r"left|remain|остат|\b(to|until|до)\b", header):
            raise table.error(
                f"{quoted(table.headers[column])} counts from the last repair, and {column} is "
                f"what is left until the next. Give {limit} less your numbers"
            )


def _refuse_swapped(table: Table, km: Floats, days: Floats, plane: Plane) -> None:
    mostly_outside = np.median(days) > plane.max_days
    fit_swapped = km.max() <= plane.max_days and 3 * plane.max_days < days.max() <= plane.max_km
    if mostly_outside and fit_swapped and not _are_dates(days):
        mapped = f"{KM}={table.headers[DAYS]}::{DAYS}={table.headers[KM]}"
        raise table.doubt(
            f"the two columns look swapped: the km stop at {exact(km.max())}, and the days run "
            f"up to {exact(days.max())}",
            {"they are swapped": f"{mapped}::{KM}.unit=km::{DAYS}.unit=days"},
        )


def _are_dates(values: Floats) -> bool:
    """Dates of planned repairs lie within a few years of one another."""
    first, last = _SPREADSHEET_DATES
    close = len(values) > 1 and np.ptp(values) < 4000
    return bool(close and first < values.min() and values.max() < last)


def _refuse_outside(table: Table, column: str, values: Floats, parameter: str, edge: float) -> None:
    outside = (values < 0) | (values > edge)
    if not outside.any():
        return
    first = int(outside.argmax())
    row, value = int(table.frame.index[first]), exact(values[first])
    if values[first] < 0:
        cause = f"{value} is negative. For a repair that is overdue, write 0"
        raise table.error(cause, row, column)
    cause = f"{value} is outside the plane, which ends at {exact(edge)}"
    if column == DAYS and _are_dates(values):
        advice = "These look like a spreadsheet's dates. Give the days left until the repair"
    elif (doubt := _in_smaller_unit(table, column, values, edge, cause, row)) is not None:
        raise doubt
    elif values.max() > _WIDEST[parameter]:
        advice = f"Correct the column: no repair cycle is as long as its {exact(values.max())}"
    elif np.median(values) > 3 * edge:
        advice = (
            "Give what is left until the repair, not the total run, and check the unit. Only if a "
            f"repair cycle is really that long, give its length as {parameter}"
        )
    else:
        advice = (
            "Correct it or, if a repair cycle is really that long, widen the plane with "
            f"-p {parameter} {float(values.max())!r}".removesuffix(".0")
        )
    raise table.error(f"{cause}. {advice}", row, column)


def _in_smaller_unit(
    table: Table, column: str, values: Floats, edge: float, cause: str, row: int
) -> InputError | None:
    """A doubt, if most of a column is far too large, but fills the plane as metres or hours."""
    unit, factor = ("metres", 1 / 1000) if column == KM else ("hours", 1 / 24)
    option = f"{column}.unit"
    fits = np.median(values) > 3 * edge and edge / 4 <= values.max() * factor <= edge
    if not fits or option in table.options or len(values) < FEWEST_TO_JUDGE:
        return None
    return table.doubt(
        f"in {column}, {cause}, and so are most of the others. Correct them, or give their unit",
        {f"they are {unit}": f"{option}={unit}"},
        row,
    )


def _question_small_km(table: Table, km: Floats, plane: Plane, role: str) -> None:
    """A list of wagons may well hold only those nearly due. Records and fleets hold all kinds."""
    most, as_thousands = km.max(), km.max() * 1000 / plane.max_km
    if not 0 < as_thousands <= 2:
        return
    cause = (
        f"no row has more than {exact(most)} km left, where the repair cycle has "
        f"{exact(plane.max_km)}"
    )
    unlikely = role != "wagons" or (km % 1).any()
    if unlikely and len(km) >= FEWEST_TO_JUDGE and as_thousands >= 1 / 4:
        meanings = {
            "they are thousands of km": f"{KM}.unit=thousand km",
            "they are km": f"{KM}.unit=km",
        }
        raise table.doubt(cause, meanings)
    table.warn(
        f"In {table.name}, {cause}. They are read as km. If they are thousands of km, add "
        f'"::{KM}.unit=thousand km" after the file name.'
    )


def _question_small_days(table: Table, days: Floats, plane: Plane, role: str) -> None:
    fitting = [
        unit
        for unit, length in _DAYS_IN.items()
        if 1 / 4 <= days.max() * length / plane.max_days <= 1.1
    ]
    if not fitting or len(days) < FEWEST_TO_JUDGE:
        return
    if role == "wagons" and fitting == ["weeks"]:
        return  # a list of the wagons due within five months is far likelier
    cause = (
        f"no row has more than {exact(days.max())} days left, where the repair cycle has "
        f"{exact(plane.max_days)}"
    )
    if role == "fleet":
        meanings = {f"they are {unit}": f"{DAYS}.unit={unit}" for unit in [*fitting, "days"]}
        raise table.doubt(cause, meanings)
    table.warn(
        f"In {table.name}, {cause}. They are read as days. If they are {fitting[-1]}, add "
        f'"::{DAYS}.unit={fitting[-1]}" after the file name.'
    )
