"""The exact solver against a plain Markov chain, and each model at two sizes."""

import math
from dataclasses import replace
from functools import partial

import numpy as np
from scipy.optimize import minimize
from scipy.special import ndtr

from benchmarks.cases import Race, Workload
from helpers.arrays import Floats
from helpers.fuel.model.balance import balance_law
from helpers.fuel.model.monte_carlo import simulate
from helpers.fuel.model.reliability import settled
from helpers.fuel.model.settlement import Design
from helpers.fuel.model.synthesis import optimum
from tests.oracles.fuel_cases import DESIGN, PAPER, synthetic_years

UNCUT = replace(PAPER, truncate_at=12)
_STEPS = 120
"""The rival's lattice. It is then as accurate as our solver is asked to be, to 0.01%."""


def races() -> list[Race]:
    rival = "our own plain NumPy: a Markov chain on an even lattice, with uncut normals"
    return [
        Race(
            name="one fuel design",
            peer_name=rival,
            ours=partial(_exact, DESIGN),
            peer=partial(_plain_deficit, DESIGN.reserve, DESIGN.storage),
            agree=partial(math.isclose, rel_tol=1e-3),
        ),
        Race(
            name="the cheapest fuel design",
            peer_name=f"{rival}, under SciPy's Nelder–Mead",
            ours=_least_total,
            peer=_plain_least_total,
            agree=partial(math.isclose, rel_tol=1e-3),
        ),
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
    return settled(UNCUT, design).indicators.expected_deficit


def _least_total() -> float:
    balance_law.cache_clear()
    optimum.cache_clear()
    return settled(UNCUT, optimum(UNCUT)).indicators.expected_total


def _plain_deficit(reserve: float, storage: float) -> float:
    """Each stock is rounded to the nearest step, and the chain's long-run law is solved for."""
    mean, sd = reserve - PAPER.demand_shift, math.hypot(PAPER.demand_sd, PAPER.production_sd)
    stocks = np.linspace(0, storage, _STEPS + 1)
    needed = (stocks[1:] + stocks[:-1]) / 2 / (1 - PAPER.storage_loss)
    below = ndtr((needed - stocks[:, None] - mean) / sd)
    system = np.diff(below, prepend=0, append=1).T - np.eye(_STEPS + 1)
    system[-1] = 1
    law = np.linalg.solve(system, np.eye(_STEPS + 1)[-1])
    gaps = -(stocks + mean) / sd
    shortfalls = sd * (gaps * ndtr(gaps) + np.exp(-(gaps**2) / 2) / math.sqrt(2 * math.pi))
    return float(PAPER.nominal_demand * law @ shortfalls)


def _plain_least_total() -> float:
    def total(point: Floats) -> float:
        design = Design(*np.abs(point))
        damage = PAPER.deficit_price * _plain_deficit(design.reserve, design.storage)
        return damage + PAPER.cost(design)

    found = minimize(total, [0.1, 1], method="Nelder-Mead", options={"xatol": 1e-3, "fatol": 10})
    return float(found.fun)


def _plan(years: int) -> object:
    balance_law.cache_clear()
    optimum.cache_clear()
    used, made = synthetic_years(years, seed=0)
    place = replace(PAPER, demand_years=used, production_years=made)
    return settled(place, optimum(place))
