"""The way to every tank result."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import pandas as pd

from helpers.errors import InputError
from helpers.notebook.parameters import with_defaults
from helpers.results import Result
from helpers.tables import Ledger, TableLike
from helpers.tank.inputs.reading import Given, read, read_one
from helpers.tank.model import comparison, farm_study
from helpers.tank.model.calibration import fitted, wear_fits
from helpers.tank.model.comparison import Outcome, cross_check
from helpers.tank.model.design import Tank
from helpers.tank.model.limit_states import plate_table
from helpers.tank.model.overdue import overdue, overdue_tanks

__all__ = ["Farm", "Schedules", "cross_check", "fitted", "plan_farm", "schedule", "wear_fits"]

ILLUSTRATIVE = (
    "The reliability model is illustrative. It is ours, not the paper's, and its default wear "
    "rates are fitted to the paper's table, not measured on tanks. It does not replace the "
    "inspection intervals that regulations set."
)


@dataclass(frozen=True, eq=False, repr=False)
class Schedules(Result):
    """One tank's schedules, by the paper's greedy method and by the exact one.

    Attributes:
        outcomes: Both methods' results, from the laxest required reliability to the strictest.

    Example:
        >>> plans = schedule(Tank.rvs_5000(), required_reliability=0.99)
        >>> list(plans.schedules.columns)
        ['required_reliability', 'method', 'year', 'inspection']
    """

    given: Given
    outcomes: list[Outcome]

    @property
    def tank(self) -> Tank:
        """The tank, with its history and thicknesses in it."""
        return self.given.tank

    @property
    def schedules(self) -> pd.DataFrame:
        """A row for each inspection. The year counts from construction."""
        return comparison.schedule_table(self.outcomes)

    @property
    def summary(self) -> pd.DataFrame:
        """Each schedule's cost in dollars, with the expected loss, and its least reliability."""
        return comparison.summary_table(self.outcomes)

    @property
    def plates(self) -> pd.DataFrame:
        """Each plate's thicknesses in mm, and its wear in mm a year."""
        return plate_table(self.tank)

    @property
    def merging(self) -> pd.DataFrame:
        """The greedy schedules if the paper's merging is taken to the letter."""
        return comparison.merging_table(self.outcomes)

    @property
    def cost_curve(self) -> list[Outcome]:
        """The same tank at required reliabilities from 0.9 to 0.99999."""
        return comparison.cost_curve(self.tank, self.given.levels)

    @property
    def troubles(self) -> list[str]:
        """Why each missing schedule is missing. These are among the notes."""
        return comparison.troubles(self.outcomes)

    def _notes(self) -> list[str]:
        return [ILLUSTRATIVE, *self.given.notes, *overdue(self.outcomes), *self.troubles]

    def _overview(self) -> tuple[str, pd.DataFrame]:
        return "Each schedule's cost in dollars, and its least reliability", self.summary


@dataclass(frozen=True, eq=False, repr=False)
class Farm(Result):
    """A schedule for each tank of a farm, within one yearly budget.

    Example:
        >>> farm = plan_farm(pd.DataFrame({"tank": ["A"], "service_life": [20]}))
        >>> list(farm.farm_schedules.columns)
        ['tank', 'years_from_now', 'year', 'inspection']
    """

    given: Given
    found: farm_study.FarmStudy

    @property
    def farm_schedules(self) -> pd.DataFrame:
        """A row for each inspection. It has no rows if no plan fits the budget."""
        return farm_study.farm_schedule_table(self.found)

    @property
    def farm_summary(self) -> pd.DataFrame:
        """The plan's cost, a lower bound on any plan's, and the gap between them."""
        return farm_study.farm_summary_table(self.found)

    @property
    def farm_tanks(self) -> pd.DataFrame:
        """Each tank's cost in dollars, alone and in the farm's plan."""
        return farm_study.cost_table(self.found)

    def _notes(self) -> list[str]:
        late, left_out = overdue_tanks(self.found), farm_study.left_out_notes(self.found)
        notes = [ILLUSTRATIVE, *self.given.notes, *late, *left_out]
        if self.found.plan and not self.found.planned:
            notes.append("No plan was found within the farm's budget.")
        return notes

    def _overview(self) -> tuple[str, pd.DataFrame]:
        return "The farm's inspections", self.farm_schedules


def schedule(
    tank: Tank,
    required_reliability: float | Sequence[float],
    *,
    history: TableLike | None = None,
    thicknesses: TableLike | None = None,
) -> Schedules:
    """The cheapest inspections that keep a tank reliable, beside the paper's greedy ones.

    Args:
        tank: The tank. The plan runs from its `start_age` to its `service_life`.
        required_reliability: The least acceptable probability that it is sound, or several.
        history: A table of past inspections, with `year` and `inspection`.
        thicknesses: A table with `element` and `thickness_mm`, measured at `start_age`.

    Raises:
        InputError: A table or a value is impossible. The message names the row.

    Example:
        >>> summary = schedule(Tank.rvs_5000(), required_reliability=0.99).summary
        >>> summary["method"].tolist(), bool(summary["min_reliability"].min() >= 0.99)
        (['greedy', 'exact'], True)
    """
    tables = {"history": history, "thicknesses": thicknesses}
    values = with_defaults("tank", {"required_reliability": required_reliability} | tables)
    ledger = Ledger()
    given = read_one(tank, values, ledger)
    return Schedules(given, comparison.compare(given.tank, given.levels), ledger=ledger)


def plan_farm(tanks: TableLike, **parameters: Any) -> Farm:
    """Schedules for tanks that share one yearly budget.

    Args:
        tanks: A table with a row for each `tank`, and a column for any parameter that differs.
        **parameters: Any other parameter of the notebook, such as `farm_budget` in dollars a year,
            `required_reliability`, `history` or `thicknesses`. What neither these nor the table
            give is as in `Tank.rvs_5000`, whose wear is fitted.

    Raises:
        InputError: A table or a value is impossible. The message names the row.

    Example:
        >>> tanks = pd.DataFrame({"tank": ["A", "B"], "service_life": [20, 25]})
        >>> plan_farm(tanks, required_reliability=0.99).farm_tanks["tank"].tolist()
        ['A', 'B']
    """
    values, ledger = with_defaults("tank", {"tanks": tanks} | parameters), Ledger()
    given = read(values, ledger)
    if not given.farm:
        raise InputError("tanks: a table is needed.")
    found = farm_study.study_farm(given.farm, values["farm_budget"], values["farm_seconds"])
    return Farm(given, found, ledger=ledger)
