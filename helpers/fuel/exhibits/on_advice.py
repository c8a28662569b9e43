"""What an owner should do: the answer, and the tables that go with it."""

import pandas as pd

from helpers.fuel.api import Cheapest
from helpers.fuel.exhibits.amounts import as_given, money, percent, three_digits, tonnes
from helpers.fuel.exhibits.on_plan import assessed_in_words
from helpers.fuel.model.advice import PRESENT
from helpers.fuel.model.planning import CAPPED, OPTIMUM, SURE
from helpers.fuel.model.settlement import MILLION, Indicators, Settlement

_NAMES = {
    PRESENT: "as today",
    OPTIMUM: "cheapest, with no cap",
    CAPPED: "cheapest within the cap",
    SURE: "90% sure of the cap",
}
_YEARS_SHOWN = (1, 2, 3, 5, 10)


def advice_answer(found: Cheapest, first_years: pd.DataFrame, *, with_assessed: bool) -> str:
    """Where the settlement stands, what to change, how sure that is, and the first years."""
    sentences = [_today(found), _decision(found), _how_sure(found), _filling(found, first_years)]
    if found.present is None:
        sentences.append("To see what to add and what it saves, set present_production.")
    if with_assessed and found.assessed:
        sentences.append(assessed_in_words(found.assessed))
    return " ".join(filter(None, sentences))


def actions_caption(found: Cheapest) -> str:
    ranges = ", and has a 90% range" if found.plan.ranges else ""
    last = "saving is the fall in" if found.present else "total is"
    return (
        "The choices. Fuel is in tonnes of coal equivalent (tce). The risk is the share of years "
        f"in which fuel runs short, in the long run{ranges}. The {last} the cost of spare "
        "production, the store and emergency fuel, in million roubles a year. The cap is the "
        "highest risk that you accept, and deficit_cap sets it."
    )


def actions_across(actions: pd.DataFrame, first_years: pd.DataFrame) -> pd.DataFrame:
    """What to add where the present design is known, and otherwise what to have."""
    known = actions["saving"].notna().all()
    prefix, verb = ("added_", "add ") if known else ("", "")
    shown = {
        "choice": actions["design"].map(_NAMES),
        f"{verb}tce a year": actions[f"{prefix}capacity_tce"].map(three_digits),
        f"{verb}hectares": actions[f"{prefix}hectares"].map(three_digits),
        f"{verb}store, tce": actions[f"{prefix}store_tce"].map(three_digits),
        "risk": actions["deficit_probability"].map(percent),
    }
    if actions["deficit_probability_low"].notna().all():
        low, high = (actions[f"deficit_probability_{end}"].map(percent) for end in ("low", "high"))
        shown["range"] = low + " to " + high
    shown["risk in year 1"] = actions["design"].map(_by_year(first_years)[1]).map(_sampled)
    name, column = ("saving", "saving") if known else ("total", "expected_total")
    return pd.DataFrame(shown | {name: (actions[column] / MILLION).map(three_digits)})


def first_years_across(actions: pd.DataFrame, first_years: pd.DataFrame) -> pd.DataFrame:
    risks, names = _by_year(first_years), actions["design"]
    return pd.DataFrame(
        {"choice": names.map(_NAMES)}
        | {f"year {year}": names.map(risks[year]).map(_sampled) for year in _YEARS_SHOWN}
        | {"long run": actions["deficit_probability"].map(percent)}
    )


def _by_year(first_years: pd.DataFrame) -> pd.DataFrame:
    return first_years.pivot(index="design", columns="year", values="deficit_probability")


def _sampled(risk: float) -> str:
    """No more digits than the simulation of the first years can give."""
    if risk < 0.001:
        return "under 0.1%"
    return percent(round(risk, 3 if risk < 0.1 or risk > 0.99 else 2))


def _today(found: Cheapest) -> str:
    if (present := found.present) is None:
        return ""
    nominal = found.chosen.place.nominal_demand
    side = f"{percent(abs(present.reserve))} {'above' if present.reserve > 0 else 'below'}"
    if not found.site.store_is_known:
        store = "no store (we assume none: set present_store)"
    else:
        store = f"a store of {tonnes(present.storage * nominal)}" if present.storage else "no store"
    return (
        f"Today you produce {three_digits((1 + present.reserve) * nominal)} tonnes of coal "
        f"equivalent (tce) a year, {side if abs(present.reserve) > 1e-6 else 'the same as'} your "
        f"usual demand. With {store}, fuel runs short in "
        f"{percent(present.deficit_probability)} of years."
    )


def _advised(found: Cheapest) -> tuple[str, Indicators]:
    """The search leaves out negative reserves, so the present design can beat all that it finds."""
    capped, present = found.plan.capped, found.present
    safe = present is not None and present.deficit_probability <= found.deficit_cap
    if present and safe and (capped is None or present.expected_total <= capped.expected_total):
        return PRESENT, present
    return (CAPPED, capped) if capped else (OPTIMUM, found.means)


def _decision(found: Cheapest) -> str:
    name, design = _advised(found)
    cap = f"the cap of {as_given(found.deficit_cap, 100)}% of years"
    if name == PRESENT:
        return f"Change nothing: that is within {cap}, and we found no cheaper way to meet it."
    opening = f"The cheapest plan that keeps shortages within {cap} is to"
    if name == OPTIMUM:
        opening = f"We found no plan that keeps shortages within {cap}. The cheapest of all is to"
    prices = " at the paper's prices" if _has_papers_prices(found.chosen.place) else ""
    return f"{opening} {_change(found, design)}. It {_worth(found, design)}{prices}."


def _how_sure(found: Cheapest) -> str:
    (name, design), plan = _advised(found), found.plan
    if not plan.ranges:
        return (
            f"The risk is then {percent(design.deficit_probability)}, if the means and spreads "
            "that we were given are right. Only a history can say how sure that is."
        )
    low, high = plan.ranges[design.design]
    said = (
        f"With {plan.place.history_years:,} years of records, that plan's true risk may be "
        f"anywhere from {percent(low)} to {percent(high)}."
    )
    if high <= plan.cap or name == OPTIMUM:
        return said
    if plan.sure is None:
        return f"{said} No design that we tried is 90% sure to meet the cap."
    return (
        f"{said} To be 90% sure of the cap, instead {_change(found, plan.sure)}, which "
        f"{_worth(found, plan.sure)}."
    )


def _filling(found: Cheapest, first_years: pd.DataFrame) -> str:
    name, design = _advised(found)
    first = float(_by_year(first_years)[1][name])
    if name == PRESENT or first < design.deficit_probability + 0.01:
        return ""
    said = "Shortages stay likelier until the store fills"
    if found.present is None or design.reserve > found.present.reserve:
        said = (
            f"New land takes {as_given(found.site.rotation_years)} years to give a harvest, and "
            "the store must then fill"
        )
    start = "" if found.site.start_stock else ", from an empty store"
    return f"{said}. With the cheapest plan, the first year's risk is {_sampled(first)}{start}."


def _change(found: Cheapest, design: Indicators) -> str:
    nominal, present = found.chosen.place.nominal_demand, found.present
    if present is None:
        production = (1 + design.reserve) * nominal
        store = f"a store of {tonnes(design.storage * nominal)}" if design.storage else "no store"
        return f"produce {_yearly(found, production)}, with {store}"
    added = (design.reserve - present.reserve) * nominal
    built = (design.storage - present.storage) * nominal
    steps = [(added, _yearly(found, abs(added))), (built, f"{tonnes(abs(built))} of storage")]
    verbs = {
        "add": [what for change, what in steps if change > 0],
        "give up": [what for change, what in steps if change < 0],
    }
    said = [f"{verb} {' and '.join(things)}" for verb, things in verbs.items() if things]
    return " and ".join(said) or "change nothing"


def _yearly(found: Cheapest, production: float) -> str:
    return f"{tonnes(production)} a year ({three_digits(found.site.hectares(production))} hectares)"


def _worth(found: Cheapest, design: Indicators) -> str:
    if found.present is None:
        return f"costs {money(design.expected_total)} in all"
    saving = found.present.expected_total - design.expected_total
    return f"saves {money(saving)}" if saving >= 0 else f"costs a further {money(-saving)}"


def _has_papers_prices(place: Settlement) -> bool:
    paper = Settlement.paper()
    names = "deficit_price", "reserve_price", "storage_price"
    return all(getattr(place, name) == getattr(paper, name) for name in names)
