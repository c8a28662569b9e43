"""Price and check any schedule. Every solver is judged here, and none shares this code."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from helpers.arrays import Floats
from helpers.tank.model.problem import ACTIONS, COVERS, RESETS, ROUNDING, WEIGHTS, Problem, Schedule


@dataclass(frozen=True, eq=False)
class Assessment:
    """`risk[element, step, node]` is 1 − P. `spending` and `available` are by step, as paid."""

    problem: Problem
    schedule: Schedule
    inspection_cost: float
    expected_loss: float
    risk: Floats
    spending: Floats
    available: Floats

    @property
    def total_cost(self) -> float:
        """The objective (11)."""
        return self.inspection_cost + self.expected_loss

    @property
    def min_reliability(self) -> float:
        return float(1 - self.risk.max())

    @property
    def reliable(self) -> bool:
        """Constraint (12)."""
        return self.min_reliability >= self.problem.required

    @property
    def overspent_steps(self) -> list[int]:
        """Where constraint (14) is broken."""
        return [int(step) for step in np.flatnonzero(self.spending > self.available + ROUNDING)]

    @property
    def lawful(self) -> bool:
        """Whether it keeps the tank's `rules`."""
        return bool(along(self.problem.allowed, RESETS, self.schedule).all())

    @property
    def feasible(self) -> bool:
        return self.reliable and self.lawful and not self.overspent_steps

    @property
    def inspections(self) -> list[tuple[int, str]]:
        """The tank's age and the action's name, for each step at which something is done."""
        years = enumerate(self.schedule, start=self.problem.tank.start_age)
        return [(year, ACTIONS[action]) for year, action in years if action]

    @property
    def longest_without_full(self) -> int:
        """The most years in a row with no full inspection, from the last one before the start.

        If none is on record, they count from the start: the years before it are not known.
        """
        tank = self.problem.tank
        past = [year for year, action in tank.history if action.startswith("full")]
        planned = [year for year, action in self.inspections if action.startswith("full")]
        return int(np.diff([max(past, default=tank.start_age), *planned, tank.service_life]).max())


def along(table: NDArray[Any], resets: NDArray[np.bool_], schedule: Schedule) -> NDArray[Any]:
    """A schedule's path through `table[row, step, since]`. `resets[action, row]` zeroes `since`."""
    steps = np.arange(len(schedule))
    last = np.maximum.accumulate(np.where(resets[list(schedule)].T, steps, -1), axis=1)
    return np.asarray(table[np.arange(len(table))[:, None], steps, steps - last])


def priced(problem: Problem, schedule: Schedule) -> Assessment:
    if len(schedule) != problem.steps:
        raise ValueError(f"A schedule needs {problem.steps} actions, not {len(schedule)}.")
    steps, actions = np.arange(problem.steps), list(schedule)
    risk = along(problem.risk, COVERS, schedule)
    weakest_link = risk.max(axis=0)
    spending = problem.prices[steps, actions]
    return Assessment(
        problem,
        schedule,
        inspection_cost=float(problem.present_prices[steps, actions].sum()),
        expected_loss=problem.tank.loss_per_failure * float((weakest_link * WEIGHTS).sum()),
        risk=risk,
        spending=spending,
        available=np.minimum(problem.fund - (spending.cumsum() - spending), problem.yearly_cap),
    )
