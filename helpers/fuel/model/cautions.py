"""Where a result is less sure than its digits suggest."""

from helpers.fuel.model.advice import Site
from helpers.fuel.model.laws import Normal
from helpers.fuel.model.monte_carlo import Simulation
from helpers.fuel.model.reliability import Settled
from helpers.fuel.model.settlement import Indicators, Settlement
from helpers.fuel.model.synthesis import LARGEST

ACCURACY = 2e-3


def about_design(place: Settlement, exact: Settled) -> list[str]:
    laws = place.demand(), place.production(exact.indicators.reserve)
    raised = max((law.mean - law.centre for law in laws if isinstance(law, Normal)), default=0)
    notes = []
    if raised > ACCURACY:
        notes.append(
            "A normal law this wide reaches below zero. Cutting it there raises its mean by "
            f"{100 * raised:.2g}% of the nominal demand, and the results include that."
        )
    if exact.error > ACCURACY:
        notes.append(
            "The exact solver reached its limit before its results settled. They may be off by "
            f"about {100 * exact.error:.2g}%."
        )
    return notes


def about_simulation(exact: Indicators, simulated: Simulation) -> list[str]:
    deficits = simulated.indicators.deficit_probability * simulated.years
    notes = []
    if not simulated.warmed_up:
        notes.append(
            "The stock takes thousands of years to forget where it started. The long-run means "
            "say little about the next decades, and the simulation has not reached them."
        )
    if exact.deficit_probability > 0 and deficits < 200:
        notes.append(
            f"The simulation met only {deficits:.0f} years of deficit, too few for its standard "
            "errors on the deficit to be trusted. The exact values are not affected."
        )
    return notes


def about_optimum(best: Indicators) -> list[str]:
    if best.reserve <= 0.99 * LARGEST.reserve and best.storage <= 0.99 * LARGEST.storage:
        return []
    return [
        f"The optimum lies at the limit of the search, a reserve of {LARGEST.reserve} or a "
        f"storage of {LARGEST.storage}. Check the prices."
    ]


def about_advice(place: Settlement, site: Site) -> list[str]:
    """What the hectares, the savings and the range of risk take for granted."""
    notes = [
        f"A hectare gives {site.yield_per_hectare:.10g} tce every {site.rotation_years:.10g} years "
        "(yield_per_hectare, rotation_years). New land gives nothing until its first harvest, and "
        "its years are good or bad together with the old land's."
    ]
    if site.present and not site.store_is_known:
        notes.append("No fuel is carried from year to year today. If some is, set present_store.")
    if site.present:
        notes.append(
            "If a plan needs less land or storage than you have, we assume that you stop paying "
            "for the rest. If you cannot, that plan saves less than the table says."
        )
    observed = {"demand": place.demand_years, "production": place.production_years}
    notes += [
        f"The history has no {name}. The range of risk takes {name}_sd and the mean {name} as "
        "known, so it is too narrow if they are guesses."
        for name, years in observed.items()
        if place.has_history and not years
    ]
    return notes
