"""What the reader of an assessment should know before acting on it."""

import math

from helpers.adequacy.model.outage_table import rounding_note
from helpers.adequacy.model.planning import Assessment
from helpers.text.words import counted, listed


def warnings(found: Assessment) -> list[str]:
    """Those that could change the decision."""
    said = []
    if found.exact.grid_mw:
        low, high = found.exact.indices(bound="best"), found.exact.indices(bound="worst")
        said.append(rounding_note(found.exact.grid_mw, low.lole_hours, high.lole_hours))
    if (simulation := found.simulation) is not None and found.without_stores.lole_hours > 0:
        outcome, passes = simulation.outcome, counted(simulation.passes, "simulated year")
        lole = outcome.estimates["lole_hours"]
        if math.isnan(lole.value):
            said.append(
                f"There were too few shortfalls to tell: {outcome.passes_short} of {passes} had "
                f"one. The true LOLE is at most {found.without_stores.lole_hours:.3g} hours, its "
                "exact value with no store. Raise simulated_years for an estimate."
            )
        elif lole.standard_error > 0.1 * lole.value:
            said.append(
                f"Only {outcome.passes_short:,} of {passes} had a shortfall, so the simulated LOLE "
                f"is uncertain by {2 * lole.standard_error / lole.value:.0%}. Raise "
                "simulated_years."
            )
    return said


def notes(found: Assessment) -> list[str]:
    system, said = found.system, []
    if system.load.years % 1:
        said.append(
            "The load is not a whole number of years. Yearly figures assume that the rest of the "
            "year is like it, which overstates the risk if it is the peak season."
        )
    if system.fleet.mttr_hours is not None and system.fleet.derated_rate.any():
        said.append(
            "A unit that loses part of its output is assumed to take as long to repair as one "
            "that stops."
        )
    if system.stores:
        said.append(
            "Each store starts full, never fails, and is kept for shortfalls alone. One that also "
            "trades may be empty when it is needed."
        )
    if system.profiles:
        said.append(
            "Wind, solar and other profiles are assumed to give exactly the output in your files. "
            "Other weather would give another risk."
        )
    if (system.profiles or system.stores) and found.free_load_mw > 0.002 * system.load.peak_mw:
        said.append(
            f"This system could carry {found.free_load_mw:.3g} MW more at the same LOLE with "
            "nothing added, as its risk rises in steps. A capacity credit may be high by as much."
        )
    if found.with_stores is not None:
        estimates = found.with_stores.outcome.estimates
        untold = [name for name, each in estimates.items() if math.isnan(each.value)]
        if 0 < len(untold) < len(estimates):
            said.append(f"There were too few shortfalls to tell {listed(untold)}.")
    return said
