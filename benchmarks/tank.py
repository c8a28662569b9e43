"""The dynamic program against a plain one, and one tank and a farm at two sizes."""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np

from benchmarks.cases import Race, Workload
from helpers.tank import Tank
from helpers.tank.model import exact, farm, farm_study
from helpers.tank.model.assessment import priced
from helpers.tank.model.problem import Problem, Schedule
from tests.oracles import tank_plain
from tests.oracles.tank_farms import mixed_farm


def races() -> list[Race]:
    """No installable package solves this problem. Both sides work out the same risks first."""
    tank = Tank.rvs_5000(budget="none")
    return [
        Race(
            name="one tank's least cost, 40 years",
            peer_name="a plain dynamic program in NumPy, our own code",
            ours=partial(_least_cost, exact.solve, tank),
            peer=lambda: tank_plain.least_cost(Problem.of(tank, 0.99)),
            agree=partial(math.isclose, rel_tol=1e-9),
        )
    ]


def workloads() -> list[Workload]:
    """A plan covers at most 100 years, so it is the farm that grows tenfold."""
    lives = {years: replace(Tank.rvs_5000(), service_life=years) for years in (40, 100)}
    return [
        *(
            Workload("tank schedule", f"{years} years", partial(_least_cost, exact.solve, tank))
            for years, tank in lives.items()
        ),
        *(Workload("tank farm", f"{size} tanks", partial(_farm, size)) for size in (20, 200)),
    ]


def _least_cost(solve: Callable[[Problem], Schedule | None], tank: Tank) -> float:
    problem = Problem.of(tank, 0.99)
    return priced(problem, solve(problem) or ()).total_cost


def _farm(size: int) -> object:
    """The budget is 70% of what the tanks would spend in their dearest year, if planned alone."""
    alone = farm_study.study_farm(mixed_farm(size), budget=np.inf, seconds=20).unplanned
    return farm.plan(alone.tanks, budget=0.7 * alone.spending.max(), seconds=20)
