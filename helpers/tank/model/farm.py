"""Several tanks under one yearly budget.

The budget is all that ties the tanks together. So each year's money gets a shadow price, which
gives a lower bound on the cost and a first plan. While the gap between those is wide, and time is
left, other plans are tried. For a few tanks, an integer program proves the optimum.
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
from helpers.tank.model.packing import packed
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
_ROUNDS, _TRIES, _AT_A_TIME = 80, 8, 8
_HIGHEST_FINE = 1e8
_CLOSE_ENOUGH = 0.02
_PACKED_TANKS = 60
"""In a larger farm each inspection is too small a part of the budget for `packed` to count."""
_FEW_TANKS = 6
"""So few that the integer program can be expected to prove the optimum."""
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
    for menu, tank in zip(menus, alone, strict=True):
        schedule = tank.schedule if tank.spending.max() <= budget else menu.planner.best()
        if schedule is None:
            # This tank needs more than the budget by itself. Find the plan that comes nearest.
            menus = [Menu(tank.problem) for tank in alone]
            return _negotiated(menus, replace(separate, bound=np.inf), 0 * separate.spending)
        menu.add(schedule)
    pricing = best_pricing(menus, budget, close=_CLOSE_ENOUGH / 3)
    found = FarmPlan(pricing.favourites, budget, pricing.bound)
    if found.impossible:
        return _negotiated(menus, found, pricing.prices.clip(max=1))
    found = _improved(menus, _negotiated(menus, found, pricing.prices), rounds=1)
    if _will_do(found) and len(menus) > _FEW_TANKS:
        return found
    return _searched(menus, best_pricing(menus, budget, start=pricing), found, seconds)


def refuse_if_too_large(horizons: Sequence[int]) -> None:
    if sum(years**4 for years in horizons) > MAX_WORK:
        raise InputError(
            "The farm is too large: the limit is the work of 100 tanks with 40 years each to plan, "
            "or of 6 with 80. Split the farm, or shorten service_life."
        )


def _searched(menus: list[Menu], pricing: Pricing, found: FarmPlan, seconds: float) -> FarmPlan:
    """A better plan than the first, or a better bound."""
    found = replace(found, bound=pricing.bound)
    deadline, few = time.monotonic() + seconds, len(menus) <= _FEW_TANKS
    if few and not found.impossible:
        found = _chosen(menus, pricing, found, seconds / 2)
    start = replace(found, tanks=pricing.favourites)
    for seed in range(_TRIES):
        if _will_do(found) or time.monotonic() > deadline:
            break
        if len(menus) > _PACKED_TANKS:
            other = _negotiated(menus, start, pricing.prices, deadline, seed + 1)
        else:
            other = packed(menus, pricing, deadline, seed)
            if other.overspent_steps:
                other = _negotiated(menus, other, pricing.prices, deadline + seconds / 4)
        found = _better(found, _improved(menus, other))
    return found


def _will_do(found: FarmPlan) -> bool:
    return found.impossible or (not found.overspent_steps and found.gap < _CLOSE_ENOUGH)


def _better(one: FarmPlan, other: FarmPlan) -> FarmPlan:
    return replace(min(one, other, key=lambda each: each.rank), bound=max(one.bound, other.bound))


def _negotiated(
    menus: list[Menu], start: FarmPlan, prices: Floats, deadline: float = np.inf, seed: int = 0
) -> FarmPlan:
    """A few of the tanks that are in the way replan, and the fine for overspending rises."""
    fines, generator = 0.3 * (1 + prices), np.random.default_rng(seed)
    rise = 1.15 if seed == 0 else 1.04  # later tries take their time, and end cheaper
    current = best = start
    for _ in range(_ROUNDS + 5 * len(menus) * (1 + bool(seed))):
        if not current.overspent_steps or time.monotonic() > deadline:
            break
        in_the_way = [index for index in range(len(menus)) if current.is_in_the_way(index)]
        for index in generator.permutation(in_the_way)[:_AT_A_TIME]:
            if current.is_in_the_way(index):
                menu, excess = menus[index], current.excess_of_actions(index)
                fined = fines[: menu.problem.steps, None] * excess
                current = current.replacing(index, menu.propose(menu.surcharge(prices) + fined))
        best = min(best, current, key=lambda each: each.rank)
        fines[current.overspent_steps] *= rise
        fines = fines.clip(max=_HIGHEST_FINE)
    return best


def _improved(menus: list[Menu], current: FarmPlan, rounds: int = _ROUNDS) -> FarmPlan:
    """Replan each tank in turn on the money that the others leave, until none gains."""
    for _ in range(rounds):
        before = current.cost
        for index, menu in enumerate(menus):
            schedule = menu.planner.best(np.where(current.excess_of_actions(index) > 0, np.inf, 0))
            if schedule is not None:
                current = current.replacing(index, menu.add(schedule))
        if current.cost >= before:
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
    return _better(_improved(menus, FarmPlan(tanks, found.budget, float(bound))), found)


def _one_from_each(
    lists: list[list[Assessment]], budget: float, seconds: float
) -> tuple[list[Assessment], float]:
    """The best choice that was found, and a lower bound on the cost of any within the budget."""
    program = milp.Program()
    # HiGHS's tolerances are absolute, so the budget and a tank's mean cost each count as 1,000.
    part = (budget or 1) / 1000
    unit = (sum(tanks[0].total_cost for tanks in lists) or 1) / len(lists) / 1000
    options = [[(program.binary(), tank) for tank in tanks] for tanks in lists]
    excess = [program.variable() for _ in range(max(tanks[0].problem.steps for tanks in lists))]
    by_year = [[-over] for over in excess]
    for choices in options:
        program.require(milp.total(pick for pick, _ in choices) == 1)
        for pick, tank in choices:
            for step, dollars in outlays(tank):
                by_year[step].append(dollars / part * pick)
    for terms in by_year:
        program.require(milp.total(terms) <= budget / part)
    costs = (tank.total_cost / unit * pick for choices in options for pick, tank in choices)
    penalty = HIGHEST_PRICE * part / unit * milp.total(excess)
    solution = program.minimise(milp.total(costs) + penalty, seconds=seconds)
    picked = [max(choices, key=lambda choice: milp.value(choice[0]))[1] for choices in options]
    return picked, unit * solution.bound
