"""A price on each year's money, which lets the tanks of a farm be planned one by one.

At any such prices, the tanks' least costs, less the value of the budget, are a lower bound on the
cost of every plan: the Lagrangian bound.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from helpers.arrays import Floats
from helpers.tank.model.assessment import Assessment, priced
from helpers.tank.model.exact import Planner
from helpers.tank.model.farm_plan import dearest
from helpers.tank.model.problem import Problem, Schedule

HIGHEST_PRICE = 1e4
_ROUNDS, _ROUGH_ROUNDS, _BATCHES = 100, 4, 15
_STEADY = 0.4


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
    """`prices` are in dollars for each dollar spent, and `least` is each tank's cost at them.

    `favourites` is a schedule for each tank. Together they come near to keeping the budget.
    """

    prices: Floats
    least: list[float]
    budget: float
    favourites: list[Assessment] = field(default_factory=list)

    @property
    def bound(self) -> float:
        return float(sum(self.least) - self.budget * self.prices.sum())


def best_pricing(
    menus: Sequence[Menu], budget: float, close: float = 2e-4, start: Pricing | None = None
) -> Pricing:
    """Raise the bound, by column generation, until it is within the share `close` of the best.

    The tanks propose schedules at the prices, and a linear program sets the prices anew.
    """
    problems = [menu.problem for menu in menus]
    mixer = _Mixer(menus, budget)
    best = start or _pricing(menus, budget, _rough_prices(menus, mixer))
    for _ in range(_ROUNDS):
        prices, cost = mixer.solve()
        if cost <= best.bound * (1 + close) or best.bound > dearest(problems, budget):
            break
        # The program's own prices swing wildly, so go only part of the way, unless that is no news.
        for share in (_STEADY, 1):
            trial = _pricing(menus, budget, best.prices + share * (prices - best.prices))
            best = max(best, trial, key=lambda pricing: pricing.bound)
            if mixer.has_news():
                break
    return replace(best, favourites=mixer.favourites())


def _rough_prices(menus: Sequence[Menu], mixer: "_Mixer") -> Floats:
    """Set the prices anew after every few tanks. A large farm then needs no more rounds."""
    prices, batch = 0 * mixer.solve()[0], math.ceil(len(menus) / _BATCHES)
    for _ in range(_ROUGH_ROUNDS):
        for first in range(0, len(menus), batch):
            prices += _STEADY * (np.minimum(mixer.solve()[0], 2 * prices + 0.3) - prices)
            for menu in menus[first : first + batch]:
                menu.propose(menu.surcharge(prices))
    return prices


class _Mixer:
    """The cheapest mixture of the schedules proposed so far, if a tank could follow several.

    HiGHS's tolerances are absolute, so spending is counted in budgets, and costs in what a tank
    costs on average.
    """

    def __init__(self, menus: Sequence[Menu], budget: float) -> None:
        for menu in menus:
            if not menu.options:
                menu.propose(0 * menu.problem.prices)
        least = sum(min(tank.total_cost for tank in menu.options.values()) for menu in menus)
        self._menus, self._budget, self._scale = menus, budget, budget or 1
        self._unit = max(least, self._scale) / len(menus)
        self._steps = max(menu.problem.steps for menu in menus)
        self._columns: list[tuple[int, Assessment]] = []
        self._shares = np.zeros((0, self._steps))
        self._entered = [0] * len(menus)
        self._weights = np.zeros(0)

    def has_news(self) -> bool:
        return self._entered != [len(menu.options) for menu in self._menus]

    def solve(self) -> tuple[Floats, float]:
        """Each year's shadow price, and the mixture's cost."""
        from scipy import optimize, sparse  # slow to import, and needed only if a budget binds

        self._enter_news()
        owners, tanks = zip(*self._columns, strict=True)
        costs = np.array([tank.total_cost for tank in tanks])
        fines = np.full(self._steps, HIGHEST_PRICE * self._scale)
        size = len(self._menus), len(tanks) + self._steps
        found = optimize.linprog(  # type: ignore[call-overload]  # the stubs omit sparse arrays
            np.append(costs, fines) / self._unit,
            A_ub=sparse.csr_array(np.hstack([self._shares.T, -np.eye(self._steps)])),
            b_ub=np.full(self._steps, self._budget / self._scale),
            A_eq=sparse.csr_array((np.ones(len(tanks)), (owners, np.arange(len(tanks)))), size),
            b_eq=np.ones(len(self._menus)),
            options={"presolve": False},
        )
        self._weights = found.x[: len(tanks)]
        prices = np.maximum(-found.ineqlin.marginals, 0) * self._unit / self._scale
        return prices, found.fun * self._unit

    def favourites(self) -> list[Assessment]:
        """The schedule of each tank that weighs most in the mixture."""
        if self.has_news():
            self.solve()
        heaviest = dict(self._columns[index] for index in np.argsort(self._weights, kind="stable"))
        return [heaviest[index] for index in range(len(self._menus))]

    def _enter_news(self) -> None:
        for index, menu in enumerate(self._menus):
            self._columns += [
                (index, t) for t in list(menu.options.values())[self._entered[index] :]
            ]
            self._entered[index] = len(menu.options)
        news = [tank.spending / self._scale for _, tank in self._columns[len(self._shares) :]]
        padded = [np.pad(shares, (0, self._steps - len(shares))) for shares in news]
        self._shares = np.vstack([self._shares, *padded])


def cost_at(tank: Assessment, prices: Floats) -> float:
    return tank.total_cost + float((prices[: tank.problem.steps] * tank.spending).sum())


def outlays(tank: Assessment) -> list[tuple[int, float]]:
    return [(step, dollars) for step, dollars in enumerate(tank.spending.tolist()) if dollars]


def _pricing(menus: Sequence[Menu], budget: float, prices: Floats) -> Pricing:
    least = [cost_at(menu.propose(menu.surcharge(prices)), prices) for menu in menus]
    return Pricing(prices, least, budget)
