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
    warnings = about_the_years(frame, years) + _borrowed(place, Settlement.paper())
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
    fitted = ["demand_shift", "storage_price", *([] if place.demand_years else ["demand_sd"])]
    kept = [
        f"{n} ({getattr(paper, n):g})" for n in fitted if getattr(place, n) == getattr(paper, n)
    ]
    said = f"Still at a value fitted to the paper's settlement: {', '.join(kept)}. Set your own."
    warnings = [said] if kept else []
    if demand_is_borrowed(place):
        warnings.append(
            "The history has no demand, so this plan is for the paper's "
            f"{tce(paper.nominal_demand)} a year. Set nominal_demand to yours."
        )
    return warnings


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
        return (
            f"{demand} Your mean production, {tce(made.mean)}, is a reserve of "
            f"{made.mean / nominal - 1:z.4f}; it is rescaled to each design's reserve."
        )
    base = "its mean" if place.production_sd_of == "production" else "the nominal demand"
    return (
        f"{demand} Production is normal, with an sd of {100 * place.production_sd:.4g}% of {base}."
    )
