"""From the design that stands today to each design advised: what to add, and what it saves."""

import math
from dataclasses import dataclass

import pandas as pd

from helpers.arrays import require_range
from helpers.fuel.model.monte_carlo import first_years
from helpers.fuel.model.planning import ASSESSED, Plan
from helpers.fuel.model.settlement import Design, Indicators

PRESENT = "present"


@dataclass(frozen=True)
class Site:
    """What stands today, and what a hectare gives.

    `present` is None if today's production is not known, and has no store if that is not.
    `start_stock` is in tce, and `yield_per_hectare` in tce at each harvest, which comes every
    `rotation_years`.
    """

    present: Design | None
    store_is_known: bool
    start_stock: float
    yield_per_hectare: float
    rotation_years: float

    def __post_init__(self) -> None:
        require_range("start_stock", self.start_stock, 0)
        require_range("yield_per_hectare", self.yield_per_hectare, 0, above=True)
        require_range("rotation_years", self.rotation_years, 0, above=True)

    def hectares(self, tce_a_year: float) -> float:
        """The land, in all its sectors, that gives so much every year."""
        return tce_a_year * self.rotation_years / self.yield_per_hectare


def choices(plan: Plan, present: Indicators | None) -> dict[str, Indicators]:
    """The present design, if it is known, and those advised."""
    advised = {name: found for name, found in plan.designs.items() if name != ASSESSED}
    return ({PRESENT: present} if present else {}) | advised


def actions(plan: Plan, site: Site, present: Indicators | None) -> pd.DataFrame:
    nominal = plan.place.nominal_demand
    rows = []
    for name, found in choices(plan, present).items():
        production = (1 + found.reserve) * nominal
        added = (found.reserve - present.reserve) * nominal if present else math.nan
        built = (found.storage - present.storage) * nominal if present else math.nan
        low, high = plan.ranges.get(found.design, (math.nan, math.nan))
        rows.append(
            {
                "design": name,
                "capacity_tce": production,
                "hectares": site.hectares(production),
                "store_tce": found.storage * nominal,
                "added_capacity_tce": added,
                "added_hectares": site.hectares(added),
                "added_store_tce": built,
                "deficit_probability": found.deficit_probability,
                "deficit_probability_low": low,
                "deficit_probability_high": high,
                "expected_total": found.expected_total,
                "saving": present.expected_total - found.expected_total if present else math.nan,
            }
        )
    return pd.DataFrame(rows)


def early_risks(plan: Plan, site: Site, present: Indicators | None, seed: int) -> pd.DataFrame:
    """A row for each design and each of its first years."""
    rows = [
        (name, year, risk)
        for name, found in choices(plan, present).items()
        for year, risk in enumerate(
            first_years(plan.place, found.design, site.start_stock, seed), start=1
        )
    ]
    return pd.DataFrame(rows, columns=["design", "year", "deficit_probability"])
