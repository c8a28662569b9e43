"""From the notebook's parameters and the table `history`, to a settlement."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, fields, replace
from typing import Any

import numpy as np
import pandas as pd

from helpers.errors import quoted
from helpers.fuel.inputs.sense import about_the_years, check_figures, tce
from helpers.fuel.inputs.site import demand_is_borrowed, site_of
from helpers.fuel.model.laws import Observed
from helpers.fuel.model.settlement import Settlement
from helpers.tables import Column, Ledger, Schema, Table, TableLike
from helpers.text.words import listed, some

FEWEST_YEARS, MOST_YEARS = 5, 1000
_YEAR = r"(?<!\d)\d{4}(?!\d)"

HISTORY = Schema(
    [
        Column(
            "year",
            ["season", "heating season", "winter", "год", "годы", "сезон", "отопительный сезон"],
            kind="text",
        ),
        Column(
            "demand",
            [
                "fuel demand",
                "consumption",
                "fuel consumption",
                "need",
                "actual demand",
                "actual consumption",
                "потребность",
                "потребность в топливе",
                "потребление",
                "спрос",
                "расход",
                "расход топлива",
                "фактическая потребность",
                "фактическое потребление",
                "фактический расход",
            ],
            unit="tce",
            required=False,
            low=0,
            high=1e9,
        ),
        Column(
            "production",
            [
                "fuel production",
                "output",
                "harvest",
                "harvested",
                "wood harvested",
                "produced",
                "supply",
                "actual production",
                "actual harvest",
                "производство",
                "производство топлива",
                "выработка",
                "заготовка",
                "заготовлено",
                "поставка",
                "фактическое производство",
                "фактическая заготовка",
            ],
            fallbacks=["local production", "own production", "добыча", "собственное производство"],
            unit="tce",
            required=False,
            low=0,
            high=1e9,
        ),
    ],
    max_rows=MOST_YEARS,
    unmissed=("demand", "production"),  # _missing_series says more than the reader could
)


@dataclass(frozen=True)
class Chosen:
    """The settlement to plan for, its laws in words, and what to beware of."""

    place: Settlement
    account: str
    warnings: list[str]


def read(values: Mapping[str, Any], ledger: Ledger) -> Chosen:
    chosen = read_history(settlement_of(values), values["history"], ledger)
    site_of(chosen.place, values)  # to refuse an impossible site as early as a bad table
    return chosen


def read_history(place: Settlement, history: TableLike | None, ledger: Ledger) -> Chosen:
    table = ledger.read("history", history, HISTORY)
    if table is None:
        return Chosen(place, _account(place), _borrowed(place, Settlement.paper()))
    frame, years = _checked(table)
    check_figures(table, frame, years)
    table.show(frame.assign(year=years)[["year", *frame.columns]])
    place = _with_history(place, frame)
    drawn = f"Each future year is drawn from your {len(frame)} years, whole and with equal chance."
    paper = Settlement.paper()
    missing = _missing_series(table, place, paper)
    for warning in missing:
        table.warn(warning)  # for `reproduce read`, which shows only the table's own
    warnings = missing + about_the_years(frame, years) + _borrowed(place, paper)
    return Chosen(place, f"{drawn} {_account(place)}", warnings)


def _with_history(place: Settlement, frame: pd.DataFrame) -> Settlement:
    """Observed demand sets the nominal demand, as the paper's equation (1) has it."""
    laws = {name: Observed(tuple(frame[name].tolist())) for name in frame.columns}
    demand = laws.get("demand")
    return replace(
        place,
        nominal_demand=demand.mean if demand else place.nominal_demand,
        demand_shift=0,
        demand_years=demand,
        production_years=laws.get("production"),
    )


def _borrowed(place: Settlement, paper: Settlement) -> list[str]:
    """Fitted defaults that are still in force for what is plainly another settlement."""
    if place.nominal_demand == paper.nominal_demand and not place.has_history:
        return []
    fitted = {
        "demand_shift": f"mean demand {paper.demand_shift:.2%} above the nominal",
        "storage_price": f"storage at {paper.storage_price:g} roubles a year per tce of space",
    }
    if not place.demand_years:
        fitted["demand_sd"] = f"demand that swings by {paper.demand_sd:.2%} a year"
    kept = [f"{what} ({n})" for n, what in fitted.items() if getattr(place, n) == getattr(paper, n)]
    if not kept:
        return []
    return [f"We assume {listed(kept)}, as fitted to the paper's village. Set your own."]


def _missing_series(table: Table, place: Settlement, paper: Settlement) -> list[str]:
    """What stands in for a series that the table lacks, and how to name its column."""
    name = "production" if place.demand_years else "demand"
    if name in table.frame:
        return []
    sd = getattr(place, f"{name}_sd")
    borrowed, settings = [], []
    if demand_is_borrowed(place):
        borrowed.append(f"its {tce(paper.nominal_demand)} a year")
        settings.append("nominal_demand")
    if sd == getattr(paper, f"{name}_sd"):
        borrowed.append(f"its yearly swings of {100 * sd:.4g}%")
        settings.append(f"{name}_sd")
    if not (borrowed or table.others):
        return []
    said = f"We found no {name} column in {table.name}, so {name} "
    if borrowed:
        said += f"is borrowed from the paper's village: {' and '.join(borrowed)}."
    else:
        said += "comes from your parameters."
    if others := table.others:
        numeric = [header for header in others if _holds_numbers(table, header)]
        header = numeric[0] if len(numeric) == 1 else "Your header"
        said += (
            f" We did not use {some([quoted(each) for each in others], 8)}. If your {name} is "
            f"there, add {quoted(f'::{name}={header}', 200)} after the file name."
        )
    if settings:
        said += f" {'Otherwise set' if others else 'Set'} {' and '.join(settings)} to yours."
    return [said]


def _holds_numbers(table: Table, header: str) -> bool:
    return all(re.match(r"\s*\d", str(cell)) for cell in table.cells(header) if cell != "")


def settlement_of(values: Mapping[str, Any]) -> Settlement:
    names = {field.name for field in fields(Settlement)}
    return Settlement(**{name: value for name, value in values.items() if name in names})


def _checked(table: Table) -> tuple[pd.DataFrame, list[int]]:
    """The columns of fuel in order of year, and those years."""
    frame = table.frame.drop(columns="year")
    if frame.columns.empty:
        raise table.error(
            'there is no column "demand" or "production". Rename yours, or add '
            '"::demand=Your header" after the file name'
        )
    if len(frame) < FEWEST_YEARS:
        raise table.error(
            f"the history is too short: at least {FEWEST_YEARS} years are needed, and it has "
            f"{len(frame)}. Add years, or leave it out and set demand_sd and production_sd"
        )
    for name in frame.columns:
        if frame[name].mean() < 1e-6:
            raise table.error("every year is zero. Fill the column or remove it", column=name)
    years = _years(table)
    return frame.iloc[np.argsort(years)], sorted(years)


def _years(table: Table) -> list[int]:
    """A season such as 2019/20 counts as the year in which it starts."""
    rows: dict[int, int] = {}
    for row, label in zip(table.frame.index, table.frame["year"], strict=True):
        found = re.search(rf"{_YEAR}|^\d{{1,4}}(?=(\.0)?$)", label)
        if found is None:
            raise table.error("this is not a year. Write it as 2019 or 2019/20", row, "year")
        if any(1 < int(last) - int(found[0]) <= 100 for last in re.findall(_YEAR, label)):
            cause = f"{quoted(label)} spans several years. Give one row for each whole year"
            raise table.error(cause, row, "year")
        if (first := rows.setdefault(int(found[0]), row)) != row:
            cause = f"{found[0]} is also in row {first}. Give one row for each whole year"
            raise table.error(cause, row, "year")
    return _with_centuries(list(rows))


def _with_centuries(years: list[int]) -> list[int]:
    """Years such as 98, 99, 00 and 01 run across 2000."""
    if min(years) < 10 and 90 <= max(years) < 100 and not any(40 <= y < 60 for y in years):
        return [year + (2000 if year < 50 else 1900) for year in years]
    return years


def _account(place: Settlement) -> str:
    nominal = place.nominal_demand
    if place.demand_years:
        demand = f"Their mean demand, {tce(nominal)} a year, is the nominal demand."
    else:
        demand = (
            f"The nominal demand is {tce(nominal)} a year. Demand is normal, with a mean of "
            f"{tce(nominal * (1 + place.demand_shift))} and an sd of "
            f"{tce(nominal * place.demand_sd)}."
        )
    if made := place.production_years:
        gap = made.mean / nominal - 1
        return (
            f"{demand} Your mean production, {tce(made.mean)} a year, is {abs(gap):.2%} "
            f"{'below' if gap < 0 else 'above'} that demand. Each plan scales all your harvests "
            "up or down alike."
        )
    base = "its mean" if place.production_sd_of == "production" else "the nominal demand"
    return (
        f"{demand} Production is normal, with an sd of {100 * place.production_sd:.4g}% of {base}."
    )
