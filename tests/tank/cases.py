"""The paper's tank, tanks drawn at random, and every schedule of a short problem."""

from dataclasses import replace
from itertools import product

import numpy as np
from hypothesis import strategies as st

from helpers.tank import Tank
from helpers.tank.model import exact
from helpers.tank.model.assessment import priced
from helpers.tank.model.problem import ACTIONS, Problem, action_prices
from tests.oracles.tank_farms import WEAR

RVS = Tank.rvs_5000()
WORN = Tank.rvs_5000(**WEAR)
"""With round rates of wear, at which the roof, the bottom and the junction each govern in turn."""
LEVELS = [0.95, 0.96, 0.97, 0.98, 0.99, 0.999]
YEARS = [5, 6, 8, 9, 10, 12, 15, 16, 18, 20, 23, 24, 25, 27, 30, 32, 35, 36, 37, 39, 40]


def worn(**changes):
    return replace(WORN, **changes)


def schedule(problem, **years):
    """For example, `partial=[5, 10]`. Years are the tank's age."""
    chosen = {year: ACTIONS.index(action) for action, listed in years.items() for year in listed}
    return tuple(chosen.get(problem.tank.start_age + step, 0) for step in range(problem.steps))


def feasible_schedules(problem):
    every = (priced(problem, each) for each in product(range(len(ACTIONS)), repeat=problem.steps))
    return [found for found in every if found.feasible]


@st.composite
def short_problems(draw, longest=5, rules=("none",)):
    """Wear is fast, and the cap is set near what the tank would like to spend, so both bind."""
    start = draw(st.sampled_from([12, 5, 0, 20]))
    tank = worn(
        start_age=start,
        service_life=start + longest - draw(st.integers(0, longest - 1)),
        last_overhaul=max(start - draw(st.integers(0, 3)), 0),
        local_wear=draw(st.sampled_from([0.25, 0.15, 0.4])),
        relative_wear=(0.2, 0.4, 1, draw(st.sampled_from([1.5, 1, 2.5])), 0.4),
        cycles_per_year=draw(st.sampled_from([600, 60, 1000])),
        failure_loss=draw(st.sampled_from([1e7, None, 3e5, 0])),
        fixed_prices=draw(st.sampled_from([(0, 0, 0, 0), (0, 0, 0, 0), (90, 200, 60, 300)])),
        budget="none",
        rules=draw(st.sampled_from(rules)),
        fill_m=13.5,
    )
    free = Problem.of(tank, draw(st.sampled_from([0.7, 0.5, 0.9, 0.99])))
    budget = draw(st.sampled_from(["fund", "yearly", "fund", "none"]))
    wish = priced(free, exact.solve(free) or (0,) * free.steps).spending
    wish *= draw(st.sampled_from([0.9, 0.75, 0.6, 1]))
    past = action_prices(tank, np.array([tank.last_overhaul]))[0, -1] * bool(tank.history)
    saving = min(wish.mean(), (wish.sum() + past) / tank.service_life)
    rate = (saving if budget == "fund" else wish.max()) / tank.design_cost
    return Problem.of(replace(tank, budget=budget, depreciation_rate=rate), free.required)
