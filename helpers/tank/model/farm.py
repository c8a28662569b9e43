"""Several tanks under one yearly budget.

The budget is all that ties the tanks together. So each year's money gets a shadow price, each tank
lists its cheapest schedules at those prices, and an integer program picks one from each list.
"""

import time
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from helpers import milp
from helpers.arrays import Floats
from helpers.errors import InputError
from helpers.tank.model.assessment import Assessment
from helpers.tank.model.farm_plan import FarmPlan
from helpers.tank.model.problem import ROUNDING
from helpers.tank.model.shadow_prices import (
    HIGHEST_PRICE,
    Menu,
    Pricing,
    best_pricing,
    cost_at,
    outlays,
)

MAX_WORK = 100 * 40**4
"""A tank's states grow as the fourth power of its years. This is 100 tanks of 40 years."""
_ROUNDS = 80
_RETRIES = (2, 0.5, 4, 0, 1.5, 3)
"""Multiples of the shadow prices. Each sends a negotiation down another path."""
_CLOSE_ENOUGH = 0.01
_LISTED = 3000
"""Schedules on all the tanks' shortlists together."""


def plan(alone: Sequence[Assessment], budget: float, seconds: float) -> FarmPlan:
    """`alone` is each tank's own optimum. `seconds` limits the search that follows a first plan.

    The plan overspends only if none was found that does not.
    """
    separate = FarmPlan(list(alone), budget, sum(tank.total_cost for tank in alone))
    if not separate.overspent_steps:
        return separate
    menus = [Menu(tank.problem, limit=budget) for tank in alone]
    if not all(menu.planner.shortlist(1).schedules for menu in menus):
        # Some tank needs more than the budget by itself. Find the plan that comes nearest.
        menus = [Menu(tank.problem) for tank in alone]
        return _negotiated(menus, replace(separate, bound=np.inf), 0 * separate.spending)
    pricing = best_pricing(menus, budget)
    found = _negotiated(menus, replace(separate, bound=pricing.bound), pricing.prices.clip(max=1))
    if found.impossible:
        return found
    began = time.monotonic()
    found = _retried(menus, separate, pricing, found, deadline=began + 2 / 3 * seconds)
    left = max(began + seconds - time.monotonic(), seconds / 3)
    chosen = _improved(menus, _chosen(menus, pricing, found, left))
    return min(chosen, replace(found, bound=chosen.bound), key=lambda each: each.rank)


def refuse_if_too_large(horizons: Sequence[int]) -> None:
    if sum(years**4 for years in horizons) > MAX_WORK:
        raise InputError(
            "The farm is too large: the limit is the work of 100 tanks with 40 years each to plan, "
            "or of 6 with 80. Split the farm, or shorten service_life."
        )


def _retried(
    menus: list[Menu], separate: FarmPlan, pricing: Pricing, found: FarmPlan, deadline: float
) -> FarmPlan:
    """Under a tight budget, the luck of a negotiation is worth several per cent of the cost."""
    start, best = replace(separate, bound=pricing.bound), _improved(menus, found)
    for multiple in _RETRIES:
        if time.monotonic() > deadline or (best.gap < _CLOSE_ENOUGH and not best.overspent_steps):
            break
        other = _negotiated(menus, start, multiple * pricing.prices.clip(max=1), deadline)
        best = min(best, _improved(menus, other), key=lambda each: each.rank)
    return best


def _negotiated(
    menus: list[Menu], start: FarmPlan, prices: Floats, deadline: float = np.inf
) -> FarmPlan:
    """Tanks replan in turn, under a fine for overspending that rises in each crowded year."""
    fines = np.full(len(prices), 0.1)
    current = best = start
    for _ in range(_ROUNDS):
        for index, menu in enumerate(menus):
            fined = fines[: menu.problem.steps, None] * current.excess_of_actions(index)
            tank = menu.propose(menu.surcharge(prices) + fined)
            current = current.replacing(index, tank)
        best = min(best, current, key=lambda each: each.rank)
        if not best.overspent_steps or time.monotonic() > deadline:
            break
        over = current.spending / current.budget - 1
        fines *= np.where(over > 0, 1.2 + over / max(over.max(), ROUNDING) / 2, 1)
    return best


def _improved(menus: list[Menu], current: FarmPlan) -> FarmPlan:
    """Replan each tank in turn on the money that the others leave, until none gains."""
    for _ in range(_ROUNDS):
        before = current.cost
        for index, menu in enumerate(menus):
            schedule = menu.planner.best(np.where(current.excess_of_actions(index) > 0, np.inf, 0))
            if schedule is not None:
                current = current.replacing(index, menu.add(schedule))
        if current.cost == before:
            break
    return current


def _chosen(menus: list[Menu], pricing: Pricing, found: FarmPlan, seconds: float) -> FarmPlan:
    """The integer program's plan, and the bound that it proves.

    A plan costs at least the Lagrangian bound, plus what any one of its schedules costs above that
    tank's least. So a schedule that is dearer by more than `room` cannot improve on `found`.
    """
    room = np.inf if found.overspent_steps else found.cost * (1 + 1e-9) - pricing.bound
    lists, unlisted = [], room
    for menu, least in zip(menus, pricing.least, strict=True):
        shortlist = menu.planner.shortlist(_LISTED // len(menus), menu.surcharge(pricing.prices))
        for schedule in shortlist.schedules:
            menu.add(schedule)
        options = menu.options.values()
        lists.append([tank for tank in options if cost_at(tank, pricing.prices) - least <= room])
        unlisted = min(unlisted, max(shortlist.floor - least, 0))
    tanks, listed_bound = _one_from_each(lists, found.budget, seconds)
    bound = max(pricing.bound, min(listed_bound, pricing.bound + unlisted))
    return FarmPlan(tanks, found.budget, float(bound))


def _one_from_each(
    lists: list[list[Assessment]], budget: float, seconds: float
) -> tuple[list[Assessment], float]:
    """The best choice that was found, and a lower bound on the cost of any within the budget."""
    program = milp.Program()
    options = [[(program.binary(), tank) for tank in tanks] for tanks in lists]
    excess = [program.variable() for _ in range(max(tanks[0].problem.steps for tanks in lists))]
    by_year = [[-over] for over in excess]
    for choices in options:
        program.require(milp.total(pick for pick, _ in choices) == 1)
        for pick, tank in choices:
            for step, dollars in outlays(tank):
                by_year[step].append(dollars * pick)
    for terms in by_year:
        program.require(milp.total(terms) <= budget)
    costs = (tank.total_cost * pick for choices in options for pick, tank in choices)
    penalty = HIGHEST_PRICE * milp.total(excess)
    solution = program.minimise(milp.total(costs) + penalty, seconds=seconds)
    picked = [max(choices, key=lambda choice: milp.value(choice[0]))[1] for choices in options]
    return picked, solution.bound
