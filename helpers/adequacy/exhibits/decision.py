"""The decision on a system, in sentences: whether it meets its standard, by how much, and when."""

import math

import numpy as np
import pandas as pd

from helpers.adequacy.api import Risk
from helpers.text.words import listed

MONTHS = (
    *("January", "February", "March", "April", "May", "June", "July"),
    *("August", "September", "October", "November", "December"),
)
_MOST = 2 / 3


def answer(risk: Risk, own_target: bool = True) -> str:
    parts = [_verdict(risk, own_target), _firm(risk), _when(risk), _how_sure(risk)]
    return " ".join(filter(None, parts))


def _figure(value: float) -> str:
    """Three significant digits, and every digit before the point."""
    if 0 < abs(value) < 1e-6:
        return "less than 0.000001"
    return (
        f"{value:,.0f}"
        if abs(value) >= 100
        else np.format_float_positional(value, 3, fractional=False, trim="-")
    )


def _verdict(risk: Risk, own_target: bool) -> str:
    load, target = risk.system.load, risk.assessment.target_lole_hours
    standard = (
        f"the {'' if own_target else 'default '}standard of {target:g} hours of shortfall a year"
    )
    if risk.meets_target is None:
        return f"The simulation is too short to tell whether this system meets {standard}."
    low, high = _interval(risk)
    hedge = "probably " if low <= target <= high else ""
    verdict = f"This system {hedge}{'meets' if risk.meets_target else 'misses'} {standard}."
    if math.isnan(risk.lole_hours):
        most = _figure(risk.assessment.without_stores.lole_hours / load.years)
        return (
            f"{verdict} Even with no store, it is expected to fall short for {most} hours a year."
        )
    yearly = _figure(risk.lole_hours / load.years)
    if load.years % 1 == 0:
        return f"{verdict} It is expected to fall short for {yearly} hours a year."
    span = "one hour" if load.hours == 1 else f"{load.hours:,.12g} hours"
    return (
        f"{verdict} It is expected to fall short for {_figure(risk.lole_hours)} of the {span} "
        f"given, or {yearly} in a year of such hours."
    )


def _firm(risk: Risk) -> str:
    mw, firm = risk.firm_mw_to_target, "of firm capacity, that is, of plant that never fails"
    if math.isnan(mw):
        return ""
    if mw == 0 or (mw > 0) == bool(risk.meets_target):
        return "It stands at the very edge of that standard."
    return (
        f"It lacks {_figure(mw)} MW {firm}."
        if mw > 0
        else f"It can spare {_figure(-mw)} MW {firm}."
    )


def _when(risk: Risk) -> str:
    table = risk.hour_by_month
    if not table["lole_hours"].sum() > 0 or risk.system.load.hours < 24:
        return ""
    by_month = table.groupby("month")["lole_hours"].sum().sort_values(ascending=False)
    needed = int((by_month.cumsum() < _MOST * by_month.sum()).sum()) + 1
    months = listed(MONTHS[month - 1] for month in sorted(by_month.index[:needed]))
    seasonal = risk.system.load.dated and needed <= 4 and len(by_month) > needed
    first, length = _worst_hours(table)
    hours = f"between {first:02d}:00 and {(first + length - 1) % 24 + 1:02d}:00"
    if length > 13:
        return f"Most of the risk falls in {months}, at all hours." if seasonal else ""
    return f"Most of the risk falls {f'in {months}, and most ' if seasonal else ''}{hours}."


def _worst_hours(table: pd.DataFrame) -> tuple[int, int]:
    """The first hour and the length of the shortest part of the day with most of the risk."""
    by_hour = table.groupby("hour")["lole_hours"].sum().to_numpy()
    for length in range(1, 24):
        sums = np.convolve(np.tile(by_hour, 2), np.ones(length), "valid")[:24]
        if sums.max() >= _MOST * by_hour.sum():
            return int(sums.argmax()), length
    return 0, 24


def _how_sure(risk: Risk) -> str:
    years, found = risk.system.load.years, risk.assessment
    if found.with_stores is None:
        grown = risk.load_growth.set_index("load_change_pct")["lole_hours"][2] / years
        nature = "an estimate" if found.exact.grid_mw else "exact for the data given"
        if grown < 1e-6 or grown < 1.005 * risk.lole_hours / years:
            return f"The risk is {nature}."
        return (
            f"The risk is {nature}, and 2% more load would make it {_figure(grown)} hours a year."
        )
    low, high = _interval(risk)
    if math.isnan(low):
        return "With the stores, the simulation saw too few shortfalls to tell how much less."
    sentence = (
        f"Storage is simulated, so the risk is known only to lie between {_figure(low)} and "
        f"{_figure(high)} hours a year, with 95% confidence."
    )
    if low <= found.target_lole_hours <= high:
        return f"{sentence} That is too close to call: raise simulated_years."
    return sentence


def _interval(risk: Risk) -> tuple[float, float]:
    """The 95% interval of a simulated LOLE, in hours a year. NaN if there is none."""
    if (simulation := risk.assessment.with_stores) is None:
        return math.nan, math.nan
    lole, years = simulation.outcome.estimates["lole_hours"], risk.system.load.years
    margin = 1.96 * lole.standard_error
    return max(lole.value - margin, 0) / years, (lole.value + margin) / years


def assumptions(risk: Risk, own_target: bool) -> list[str]:
    said = []
    if not own_target:
        said.append(
            f"The standard of {risk.assessment.target_lole_hours:g} hours a year is our default, "
            'one reading of "one day in ten years". Set yours with target_lole_hours.'
        )
    if math.isnan(risk.assessment.exact.frequency):
        said.append(
            "How often shortfalls come, and how long they last, needs each unit's mttr_hours."
        )
    return said


def map_caption(risk: Risk) -> str:
    caption = "When shortfalls are expected. The darker an hour, the more of the risk it holds."
    if not risk.assessment.without_stores.lole_hours > 0:
        return "No shortfall is expected in any hour, so the map is empty."
    if math.isnan(risk.lole_hours):
        caption += " This is the risk without the stores."
    if not risk.system.load.dated:
        caption += (
            " The load has no full dates. Unless it names months, it starts on 1 January here."
        )
    return caption


def indices_caption(risk: Risk) -> str:
    caption = "The indices of adequacy, summed over the whole load series unless they are a year's."
    if risk.assessment.with_stores is None:
        return caption
    return (
        f"{caption} They are simulated with the stores, but those at the peak and those for one "
        "more unit are exact, and count no store."
    )


def credit_caption(risk: Risk) -> str:
    caption = "Capacity credit: the load that each resource lets every hour gain, at the same LOLE."
    if risk.system.profiles:
        caption += " A profile's nameplate is that of the units it names, or its highest output."
    if risk.system.stores and risk.system.profiles:
        caption += " Its credit counts no store."
    if risk.capacity_credit["credit_mw"].isna().any():
        caption += " Where it is blank, the simulation saw too few shortfalls to tell."
    return caption
