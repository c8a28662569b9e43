"""The exact solver against the paper's Monte Carlo, and each model at two sizes."""

import math
from dataclasses import replace
from functools import partial

from benchmarks.cases import Race, Workload
from helpers.fuel.model.balance import balance_law
from helpers.fuel.model.monte_carlo import simulate
from helpers.fuel.model.reliability import settled
from helpers.fuel.model.settlement import Design
from helpers.fuel.model.synthesis import optimum
from tests.oracles.fuel_cases import DESIGN, PAPER, synthetic_years

_STANDARD_ERROR = 1e-3


def races() -> list[Race]:
    years = _years_needed()
    return [
        Race(
            name="one fuel design, exact",
            peer_name="our vectorised Monte Carlo, to a 0.1% standard error on the deficit",
            ours=partial(_exact, DESIGN),
            peer=lambda: simulate(PAPER, DESIGN, years, seed=1).indicators.expected_deficit,
            agree=partial(math.isclose, rel_tol=3 * _STANDARD_ERROR),
            goal=1000,
        )
    ]


def workloads() -> list[Workload]:
    stores = [
        Workload("fuel design, exact", f"a store of {z:g}", partial(_exact, Design(0.05, z)))
        for z in (0.6, 6)
    ]
    simulations = [
        Workload("fuel Monte Carlo", f"{n:,} years", partial(simulate, PAPER, DESIGN, n, 1))
        for n in (100_000, 1_000_000)
    ]
    histories = [
        Workload("fuel optimum from a history", f"{n} years", partial(_plan, n)) for n in (30, 300)
    ]
    return stores + simulations + histories


def _exact(design: Design) -> float:
    balance_law.cache_clear()
    return settled(PAPER, design).indicators.expected_deficit


def _years_needed() -> int:
    """From a pilot run, which is not timed."""
    pilot = simulate(PAPER, DESIGN, 4_000_000, seed=0)
    error = pilot.errors["expected_deficit"] / pilot.indicators.expected_deficit
    return math.ceil(pilot.years * (error / _STANDARD_ERROR) ** 2)


def _plan(years: int) -> object:
    balance_law.cache_clear()
    optimum.cache_clear()
    used, made = synthetic_years(years, seed=0)
    place = replace(PAPER, demand_years=used, production_years=made)
    return settled(place, optimum(place))
