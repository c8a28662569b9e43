"""The tables and sentences about the settlement in hand."""

import pandas as pd

from helpers.fuel.exhibits.amounts import as_given, money, percent, three_digits, tonnes
from helpers.fuel.model.cautions import ACCURACY
from helpers.fuel.model.monte_carlo import Simulation
from helpers.fuel.model.planning import Plan
from helpers.fuel.model.reliability import Settled
from helpers.fuel.model.sensitivity import Shift
from helpers.fuel.model.settlement import MILLION, STORAGE_PRICED_AT, Design, Indicators, Settlement

_ROWS = {
    "deficit_probability": ("probability of a deficit", 1.0),
    "expected_deficit": ("mean deficit, tce a year", 1.0),
    "expected_stock": ("mean stock, tce", 1.0),
    "expected_resources": ("mean resources, tce a year", 1.0),
    "expected_damage": ("damage, million rub a year", MILLION),
    "expected_cost": ("cost, million rub a year", MILLION),
    "expected_total": ("total, million rub a year", MILLION),
}


def headline(assessed: Indicators, best: Indicators) -> dict[str, float]:
    return {
        "deficit_probability": assessed.deficit_probability,
        "expected_deficit_tce": assessed.expected_deficit,
        "expected_stock_tce": assessed.expected_stock,
        "total_million_rub": assessed.expected_total / MILLION,
        "optimal_reserve": best.reserve,
        "optimal_storage": best.storage,
        "optimal_total_million_rub": best.expected_total / MILLION,
    }


def assumptions(place: Settlement) -> str:
    size = STORAGE_PRICED_AT * place.nominal_demand
    return (
        f"Emergency fuel costs {place.deficit_price:,.10g} roubles per tce, and spare production "
        f"{place.reserve_price:,.10g}. Storage space for {tonnes(size)} costs "
        f"{three_digits(place.storage_price * size)} roubles a year, or "
        f"{place.storage_price:,.10g} per tce (storage_price). Twice the space costs "
        f"{2**place.storage_exponent:.3g} times as much (storage_exponent). Each year "
        f"{as_given(place.storage_loss, 100)}% of the leftover fuel is lost."
    )


def means_in_words(found: Indicators) -> pd.DataFrame:
    rows = [(title, getattr(found, name) / unit) for name, (title, unit) in _ROWS.items()]
    return pd.DataFrame(rows, columns=["indicator", "value"])


def simulation_table(exact: Indicators, simulated: Simulation) -> pd.DataFrame:
    """The three indicators from which the rest follow."""
    rows = []
    for name, error in simulated.errors.items():
        (low, high), value = simulated.interval(name), getattr(exact, name)
        inside = low - 1e-9 * value <= value <= high + 1e-9 * value
        rows.append((name, getattr(simulated.indicators, name), error, low, high, value, inside))
    columns = ["indicator", "estimate", "standard_error", "low_95", "high_95", "exact", "inside"]
    return pd.DataFrame(rows, columns=columns)


def simulation_in_words(table: pd.DataFrame) -> pd.DataFrame:
    return table.assign(
        indicator=[_ROWS[name][0] for name in table["indicator"]],
        standard_error=[float(f"{error:.2g}") for error in table["standard_error"]],
    )


def accuracy(exact: Settled) -> str:
    bound = next((b for b in (1e-5, 1e-4, 1e-3, ACCURACY) if exact.error < b), None)
    change = f"less than {100 * bound:g}" if bound else f"{100 * exact.error:.2g}"
    return f"When the exact solver's mesh was last halved, its results moved by {change}%."


def designs_across(plan: Plan) -> pd.DataFrame:
    return pd.DataFrame(
        {
            "design": name,
            "reserve": found.reserve,
            "storage": found.storage,
            "production, tce": _sizes(plan.place, found)[0],
            "store, tce": _sizes(plan.place, found)[1],
            "deficit probability": found.deficit_probability,
            "damage": three_digits(found.expected_damage / MILLION),
            "cost": three_digits(found.expected_cost / MILLION),
            "total": three_digits(found.expected_total / MILLION),
        }
        for name, found in plan.designs.items()
    )


def sensitivity_table(shifts: list[Shift]) -> pd.DataFrame:
    return pd.DataFrame(
        {
            "input": shift.name,
            "value": shift.value,
            "reserve": shift.best.reserve,
            "storage": shift.best.storage,
            "deficit_probability": shift.best.deficit_probability,
            "total_million_rub": shift.best.expected_total / MILLION,
            "regret_pct": 100 * shift.regret,
        }
        for shift in shifts
    )


def plan_answer(plan: Plan) -> str:
    best, capped = plan.best, plan.capped
    production, store = _sizes(plan.place, best)
    cap = as_given(plan.cap)
    if capped is None:
        under_cap = f"No design within the search keeps that share within {cap}."
    elif capped == best:
        under_cap = f"That meets the cap of {cap}."
    else:
        under_cap = (
            f"To keep that share within {cap}, take "
            f"{described(capped.design)}, for {money(capped.expected_total)}."
        )
    assessed = f" {assessed_in_words(plan.assessed)}" if plan.assessed else ""
    return (
        f"The cheapest design has {described(best.design)}, which is {tonnes(production)} of "
        f"production a year and a store of {tonnes(store)}: it totals {_outcome(best)}. "
        f"{under_cap}{assessed}"
    )


def assessed_in_words(assessed: Indicators) -> str:
    return f"The design assessed, {described(assessed.design)}, totals {_outcome(assessed)}."


def described(design: Design) -> str:
    return f"a reserve of {as_given(design.reserve)} and a storage of {as_given(design.storage)}"


def _sizes(place: Settlement, found: Indicators) -> tuple[float, float]:
    return (1 + found.reserve) * place.nominal_demand, found.storage * place.nominal_demand


def _outcome(found: Indicators) -> str:
    risk = percent(found.deficit_probability)
    return f"{money(found.expected_total)}, and runs short in {risk} of years"
