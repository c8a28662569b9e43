"""Fit whole inspections into a tight budget, by passing messages between tanks and years.

Shadow prices treat a year's money as divisible. Under a tight budget it is not: one inspection can
take half of it. So each year tells each tank what an action would cost the other tanks, by solving
a knapsack, and each tank tells each year what an action is worth to it, by dynamic programming.
Each tank is also pulled, ever harder, towards its last choice, until the choices settle. This is
min-sum belief propagation with reinforcement. It proves nothing: its plans are judged like any.
"""

import time
from collections.abc import Iterator, Sequence
from itertools import count, islice

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from helpers.arrays import Floats, Integers
from helpers.tank.model.farm_plan import FarmPlan
from helpers.tank.model.problem import ACTIONS
from helpers.tank.model.shadow_prices import Menu, Pricing

_PARTS = 600
"""The budget is counted in so many parts, and each price is rounded up to whole parts."""
_OVERDRAFT = _PARTS // 2
_SWEEPS = 100
_DAMPING, _PULL = 0.3, 0.002
_FORBIDDEN = 1e3
"""In units of a tank's mean cost, as are all costs here."""


def packed(menus: Sequence[Menu], pricing: Pricing, deadline: float, seed: int) -> FarmPlan:
    """The first choices that keep the budget, or the last if the sweeps or the time run out."""
    for charges in islice(_sweeps(menus, pricing, seed), 0, _SWEEPS, 2):
        tanks = [m.propose(own[: m.problem.steps]) for m, own in zip(menus, charges, strict=True)]
        found = FarmPlan(tanks, pricing.budget)
        if not found.overspent_steps or time.monotonic() > deadline:
            break
    return found


def _sweeps(menus: Sequence[Menu], pricing: Pricing, seed: int) -> Iterator[Floats]:
    """The surcharge in dollars by tank, step and action, after each sweep over the tanks."""
    budget, steps = pricing.budget, len(pricing.prices)
    unit = max(pricing.bound, budget) / len(menus)
    prices = np.zeros((len(menus), steps, len(ACTIONS)))
    for own, menu in zip(prices, menus, strict=True):
        own[: menu.problem.steps] = menu.problem.prices
    parts = np.minimum(np.ceil(prices / budget * _PARTS - 1e-9), _PARTS + 1).astype(np.int64)
    to_tank, pull = pricing.prices[:, None] * prices / unit, np.zeros_like(prices)
    to_year = np.array([_regrets(*each, unit) for each in zip(menus, to_tank, strict=True)])
    to_year -= to_tank
    generator = np.random.default_rng(seed)
    for sweep in count():
        order = generator.permutation(len(menus))
        later = [_fines(steps, sweep)]
        for index in order[:0:-1]:
            later.append(_with_tank(later[-1], parts[index], to_year[index]))
        earlier = np.full_like(later[0], np.inf)
        earlier[:, -1] = 0
        for index in order:
            left = _after_paying(earlier, parts[index])
            others = (left + later.pop()[:, None]).min(axis=2)
            message = np.minimum(others - others.min(axis=1, keepdims=True), _FORBIDDEN / 30)
            to_tank[index] = _DAMPING * to_tank[index] + (1 - _DAMPING) * message
            regrets = _regrets(menus[index], to_tank[index] + pull[index], unit)
            to_year[index] = regrets - to_tank[index]
            pull[index] = _PULL * sweep * np.minimum(regrets, _FORBIDDEN / 50)
            earlier = (left + to_year[index][:, :, None]).min(axis=1)
        yield unit * (to_tank + pull)


def _regrets(menu: Menu, charges: Floats, unit: float) -> Floats:
    """As `Planner.regrets`, but finite, and over all of the farm's years."""
    own = menu.problem.steps
    regrets = np.full(charges.shape, _FORBIDDEN)
    regrets[own:, 0] = 0
    regrets[:own] = np.minimum(menu.planner.regrets(unit * charges[:own]) / unit, _FORBIDDEN)
    return regrets


def _fines(steps: int, sweep: int) -> Floats:
    """For each year, the cost of ending with each number of parts left, from an overdraft up."""
    over = np.maximum(_OVERDRAFT - np.arange(_OVERDRAFT + _PARTS + 1), 0)
    return np.tile((over > 0) * (1 + sweep / 20) + 20 * over / _PARTS, (steps, 1))


def _with_tank(later: Floats, parts: Integers, worth: Floats) -> Floats:
    """The least cost of the tanks to come, by year and parts left, with one more among them."""
    shifted = _shifted(np.pad(later, ((0, 0), (_PARTS + 1, 0)), constant_values=np.inf), later)
    return np.asarray((shifted[_rows(later), _PARTS + 1 - parts] + worth[:, :, None]).min(axis=1))


def _after_paying(earlier: Floats, parts: Integers) -> Floats:
    """The least cost of the tanks so far, by year, action and the parts left after that action."""
    shifted = _shifted(np.pad(earlier, ((0, 0), (0, _PARTS + 1)), constant_values=np.inf), earlier)
    return np.asarray(shifted[_rows(earlier), parts])


def _shifted(padded: Floats, table: Floats) -> Floats:
    return sliding_window_view(padded, table.shape[1], axis=1)


def _rows(table: Floats) -> Integers:
    return np.arange(len(table))[:, None]
