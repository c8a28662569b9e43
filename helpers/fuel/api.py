"""The way to every fuel result."""

from dataclasses import asdict, dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from helpers.errors import InputError
from helpers.fuel.inputs.reading import Chosen, read_history
from helpers.fuel.model import cautions, planning, synthesis
from helpers.fuel.model.calibration import calibration_table, demand_fits, fit_storage_price
from helpers.fuel.model.monte_carlo import Simulation, simulate
from helpers.fuel.model.readings import (
    reading_of,
    readings_of,
    readings_table,
    searches,
    valley_floors,
)
from helpers.fuel.model.reliability import Settled, on_mesh, settled
from helpers.fuel.model.sensitivity import Shift, sensitivities
from helpers.fuel.model.settlement import Design, Indicators, Settlement
from helpers.notebook.parameters import with_defaults
from helpers.results import Result
from helpers.tables import Ledger, TableLike

__all__ = [
    "Cheapest",
    "Reliability",
    "assess",
    "calibration_table",
    "demand_fits",
    "fit_storage_price",
    "optimise",
    "reading_of",
    "readings_of",
    "readings_table",
    "searches",
    "valley_floors",
]


@dataclass(frozen=True, eq=False, repr=False)
class Reliability(Result):
    """One design's means over a long run of years, from the exact solver.

    Attributes:
        reserve: Mean production above the nominal demand, as a share of it.
        storage: The size of the store, as a share of the nominal demand.
        deficit_probability: The share of years in which fuel runs short.
        expected_deficit: The mean shortfall, in tce a year.
        expected_stock: The mean stock as a year starts, in tce.

    Example:
        >>> found = assess(Settlement.paper(), reserve=0.05, storage=0.6)
        >>> low, high = found.simulate().interval("deficit_probability")
        >>> low < found.deficit_probability < high
        True
    """

    reserve: float
    storage: float
    deficit_probability: float
    expected_deficit: float
    expected_stock: float
    chosen: Chosen
    exact: Settled

    @property
    def place(self) -> Settlement:
        """The settlement, with its history in it if one was given."""
        return self.chosen.place

    @property
    def means(self) -> Indicators:
        """Every indicator by name, in tce and roubles a year."""
        return self.exact.indicators

    @property
    def indicators(self) -> pd.DataFrame:
        """The same, as one row."""
        return pd.DataFrame([asdict(self.means)])

    def simulate(self, simulated_years: int = 100_000, seed: int = 1) -> Simulation:
        """The same design by the paper's Monte Carlo, with standard errors."""
        values = with_defaults("fuel", {"simulated_years": simulated_years, "seed": seed})
        return simulate(self.place, self.means.design, values["simulated_years"], values["seed"])

    def curve(self, least_reserve: float, most_reserve: float) -> list[Indicators]:
        """The indicators at this storage over a range of reserves, to the accuracy of a figure."""
        reserves = np.linspace(least_reserve, most_reserve, 26).tolist()
        return [on_mesh(self.place, Design(reserve, self.storage)) for reserve in reserves]

    def _notes(self) -> list[str]:
        return self.chosen.warnings + cautions.about_design(self.place, self.exact)

    def _overview(self) -> tuple[str, pd.DataFrame]:
        return "Long-run means, in tce and roubles a year", self.indicators.melt(
            var_name="indicator"
        )


@dataclass(frozen=True, eq=False, repr=False)
class Cheapest(Result):
    """The design of least cost plus damage, with and without a cap on the risk.

    Attributes:
        reserve: The optimum's reserve, as a share of the nominal demand.
        storage: Its storage, likewise.

    Example:
        >>> optimise(Settlement.paper()).designs["design"].tolist()
        ['optimum', 'under the cap']
    """

    reserve: float
    storage: float
    means: Indicators
    chosen: Chosen
    deficit_cap: float
    assessed: Indicators | None

    @property
    def designs(self) -> pd.DataFrame:
        """A row for any design assessed, for the optimum, and for the best under the cap."""
        return planning.designs(self.plan)

    @cached_property
    def plan(self) -> planning.Plan:
        """The same designs, by name."""
        capped = synthesis.cheapest_under_cap(self.chosen.place, self.deficit_cap, self.means)
        return planning.Plan(self.chosen.place, self.assessed, self.means, capped, self.deficit_cap)

    @cached_property
    def descent(self) -> list[Design]:
        """The steps of the paper's own search, from no reserve and no store."""
        return synthesis.coordinate_descent(self.chosen.place)

    @property
    def surface(self) -> synthesis.Surface:
        """The total on a grid that holds every design and the descent."""
        return self.plan.surface(max(step.reserve for step in self.descent))

    @property
    def shifts(self) -> list[Shift]:
        """The optimum when one input at a time changes."""
        return sensitivities(self.chosen.place, self.means.design)

    def _notes(self) -> list[str]:
        return self.chosen.warnings + cautions.about_optimum(self.means)

    def _overview(self) -> tuple[str, pd.DataFrame]:
        shown = ["design", "reserve", "storage", "deficit_probability", "expected_total"]
        return "The cheapest designs. The total is in roubles a year", self.designs[shown]


def assess(
    place: Settlement, reserve: float, storage: float, *, history: TableLike | None = None
) -> Reliability:
    """How often, and by how much, a design leaves a settlement short of fuel.

    Args:
        place: The settlement.
        reserve: Mean production above the nominal demand, as a share of it.
        storage: The size of the store, as a share of the nominal demand.
        history: A table with `year`, and `demand`, `production` or both, in tce. Its years replace
            the settlement's normal laws.

    Raises:
        InputError: A table or a value is impossible. The message names the row.

    Example:
        >>> round(assess(Settlement.paper(), reserve=0.05, storage=0.6).deficit_probability, 3)
        0.092
    """
    ledger = Ledger()
    chosen = read_history(place, history, ledger)
    exact = settled(chosen.place, _design(reserve, storage))
    means = exact.indicators
    return Reliability(
        means.reserve,
        means.storage,
        means.deficit_probability,
        means.expected_deficit,
        means.expected_stock,
        chosen,
        exact,
        ledger=ledger,
    )


def optimise(
    place: Settlement,
    *,
    history: TableLike | None = None,
    deficit_cap: float = 0.05,
    reserve: float | None = None,
    storage: float | None = None,
) -> Cheapest:
    """The reserve and storage with the least yearly cost plus expected damage.

    Args:
        place: The settlement.
        history: Its observed years, as for `assess`.
        deficit_cap: The highest acceptable probability of a deficit in a year.
        reserve: With `storage`, a design of your own to set beside the optimum.
        storage: That design's storage.

    Raises:
        InputError: A table or a value is impossible. The message names the row.

    Example:
        >>> best = optimise(Settlement.paper())
        >>> round(best.reserve, 2), round(best.storage, 1)
        (0.05, 0.6)
    """
    cap = with_defaults("fuel", {"deficit_cap": deficit_cap})["deficit_cap"]
    ledger, assessed = Ledger(), None
    chosen = read_history(place, history, ledger)
    if reserve is not None and storage is not None:
        assessed = settled(chosen.place, _design(reserve, storage)).indicators
    elif reserve is not None or storage is not None:
        raise InputError("A design to compare needs both reserve and storage.")
    best = settled(chosen.place, synthesis.optimum(chosen.place)).indicators
    return Cheapest(best.reserve, best.storage, best, chosen, cap, assessed, ledger=ledger)


def _design(reserve: float, storage: float) -> Design:
    values = with_defaults("fuel", {"reserve": reserve, "storage": storage})
    return Design(values["reserve"], values["storage"])
