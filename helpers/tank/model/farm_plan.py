"""A schedule for each tank of a farm, judged against the farm's yearly budget."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from helpers.arrays import Floats
from helpers.tank.model.assessment import Assessment
from helpers.tank.model.problem import ROUNDING, Problem


@dataclass(frozen=True)
class FarmPlan:
    """No plan within the budget costs less than `bound`. Step 0 is each tank's `start_age`."""

    tanks: list[Assessment]
    budget: float
    bound: float = 0

    @property
    def cost(self) -> float:
        return sum(tank.total_cost for tank in self.tanks)

    @cached_property
    def spending(self) -> Floats:
        total = np.zeros(max(tank.problem.steps for tank in self.tanks))
        for tank in self.tanks:
            total[: tank.problem.steps] += tank.spending
        return total

    @property
    def overspent_steps(self) -> list[int]:
        return [int(step) for step in np.flatnonzero(self.spending > self.budget + ROUNDING)]

    @property
    def gap(self) -> float:
        """How far above the optimum the cost can be, as a share of the cost."""
        slack = self.cost - self.bound
        return slack / self.cost if slack > max(ROUNDING, 1e-9 * self.cost) else 0.0

    @property
    def impossible(self) -> bool:
        """Whether the bound proves that no plan fits the budget."""
        return self.bound > dearest([tank.problem for tank in self.tanks], self.budget)

    @property
    def rank(self) -> tuple[float, float]:
        """Within the budget, cheaper is better. Beyond it, a lower peak is."""
        return (float(self.spending.max()) if self.overspent_steps else 0, self.cost)

    def excess_of_actions(self, index: int) -> Floats:
        """What each action of one tank, at each step, would cost beyond what the others leave."""
        tank = self.tanks[index]
        left = self.budget - self.spending[: tank.problem.steps] + tank.spending
        return np.maximum(tank.problem.prices - np.maximum(left[:, None] + ROUNDING / 2, 0), 0)

    def is_in_the_way(self, index: int) -> bool:
        """Whether one tank has work in a year that overspends."""
        own = self.tanks[index].spending
        return bool(own[self.spending[: len(own)] > self.budget + ROUNDING].any())

    def replacing(self, index: int, tank: Assessment) -> "FarmPlan":
        if tank is self.tanks[index]:
            return self
        return replace(self, tanks=[*self.tanks[:index], tank, *self.tanks[index + 1 :]])


def dearest(problems: Sequence[Problem], budget: float) -> float:
    """A plan within (12) and the budget can cost no more than this."""
    losses = sum(p.tank.loss_per_failure * (1 - p.required) * p.steps for p in problems)
    return losses + budget * max(problem.steps for problem in problems)
