"""A price on each year's money, which lets the tanks of a farm be planned one by one.

At any such prices, the tanks' least costs, less the value of the budget, are a lower bound on the
cost of every plan: the Lagrangian bound.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from helpers import milp
from helpers.arrays import Floats
from helpers.tank.model.assessment import Assessment, priced
from helpers.tank.model.exact import Planner
from helpers.tank.model.farm_plan import dearest
from helpers.tank.model.problem import Problem, Schedule

HIGHEST_PRICE = 1e4
_ROUNDS = 60


class Menu:
    """One tank's planner, and every schedule that it has proposed. No action passes `limit`."""

    def __init__(self, problem: Problem, limit: float = np.inf) -> None:
        self.problem = problem
        self.planner = Planner(problem, limit)
        self.options: dict[Schedule, Assessment] = {}

    def add(self, schedule: Schedule) -> Assessment:
        if schedule not in self.options:
            self.options[schedule] = priced(self.problem, schedule)
        return self.options[schedule]

    def propose(self, surcharge: Floats) -> Assessment:
        schedule = self.planner.best(surcharge)
        if schedule is None:
            raise RuntimeError("A finite surcharge cannot take away a tank's last schedule.")
        return self.add(schedule)

    def surcharge(self, prices: Floats) -> Floats:
        """What the prices add to each action, at each step."""
        return prices[: self.problem.steps, None] * self.problem.prices


@dataclass(frozen=True, eq=False)
class Pricing:
    """`prices` are in dollars for each dollar spent, and `least` is each tank's cost at them."""

    prices: Floats
    least: list[float]
    budget: float

    @property
    def bound(self) -> float:
        return float(sum(self.least) - self.budget * self.prices.sum())


def best_pricing(menus: Sequence[Menu], budget: float) -> Pricing:
    """Raise the bound by cutting planes, in steps small enough to keep the prices steady."""
    problems = [menu.problem for menu in menus]
    best = _pricing(menus, budget, np.zeros(max(problem.steps for problem in problems)))
    for _ in range(_ROUNDS):
        trial, hope = _promising_prices(menus, budget, best.prices)
        if hope <= best.bound * (1 + 1e-4) or best.bound > dearest(problems, budget):
            break
        best = max(best, _pricing(menus, budget, trial), key=lambda pricing: pricing.bound)
    return best


def cost_at(tank: Assessment, prices: Floats) -> float:
    return tank.total_cost + float((prices[: tank.problem.steps] * tank.spending).sum())


def outlays(tank: Assessment) -> list[tuple[int, float]]:
    return [(step, dollars) for step, dollars in enumerate(tank.spending.tolist()) if dollars]


def _pricing(menus: Sequence[Menu], budget: float, prices: Floats) -> Pricing:
    least = [cost_at(menu.propose(menu.surcharge(prices)), prices) for menu in menus]
    return Pricing(prices, least, budget)


def _promising_prices(menus: Sequence[Menu], budget: float, centre: Floats) -> tuple[Floats, float]:
    """The best prices near `centre` if the menus held every schedule, and the bound at them."""
    program = milp.Program()
    prices = [
        program.variable(max(price / 2 - 0.05, 0), min(2 * price + 0.1, HIGHEST_PRICE))
        for price in centre.tolist()
    ]
    costs = [program.variable(None) for _ in menus]
    for cost, menu in zip(costs, menus, strict=True):
        for tank in menu.options.values():
            surcharge = milp.total(dollars * prices[step] for step, dollars in outlays(tank))
            program.require(cost - surcharge <= tank.total_cost)
    solution = program.minimise(budget * milp.total(prices) - milp.total(costs))
    return np.array([max(milp.value(price), 0) for price in prices]), -solution.objective
