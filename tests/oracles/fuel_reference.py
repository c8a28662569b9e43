"""Other ways to the fuel indicators, which share no code with the solvers that they check.

Each gives the deficit probability, the mean deficit and the mean stock, as shares of the nominal
demand. A law is a frozen SciPy distribution, or an array of equally likely values.
"""

import math
from typing import Any

import numpy as np
from scipy import signal, special, stats

from helpers.arrays import Floats
from helpers.fuel.model.settlement import Design, Indicators, Settlement

_OVERSHOOT = float(-special.zeta(0.5) / math.sqrt(2 * math.pi))
"""How far a driftless normal walk passes a distant barrier on average, in sd: 0.5826."""


def shares(found: Indicators, place: Settlement) -> Floats:
    """A solver's result, in the form of this module's."""
    deficit, stock = np.array([found.expected_deficit, found.expected_stock]) / place.nominal_demand
    return np.array([found.deficit_probability, deficit, stock])


def laws(place: Settlement, reserve: float) -> tuple[Any, Any]:
    """Production and demand, from the parameters as the manual describes them."""

    def law(years: Any, mean: float, sd: float) -> Any:
        if years:
            return np.array(years.values) * mean / np.mean(years.values)
        if sd == 0:
            return np.array([mean])
        return stats.truncnorm(-min(place.truncate_at, mean / sd), place.truncate_at, mean, sd)

    base = 1 + reserve if place.production_sd_of == "production" else 1
    return (
        law(place.production_years, 1 + reserve, place.production_sd * base),
        law(place.demand_years, 1 + place.demand_shift, place.demand_sd),
    )


def by_lattice(place: Settlement, design: Design, steps: int = 500) -> Floats:
    """A Markov chain on even steps of stock, on two lattices, extrapolated to a step of zero.

    At least one law must be normal, and the step well below the sd of the year's balance.
    """
    balances, cdf = _balance_cdf(*laws(place, design.reserve))
    coarse, fine = (
        _chain(balances, cdf, design.storage, place.storage_loss, n) for n in (steps, 2 * steps)
    )
    return (4 * fine - coarse) / 3


def bounds(place: Settlement, design: Design, steps: int = 200_000) -> tuple[Floats, Floats]:
    """Sure bounds for a history of both columns, as more stock never brings more deficit.

    One chain starts empty and rounds its stock down, and one starts full and rounds it up.
    """
    balances = np.subtract(*laws(place, design.reserve))
    stocks = np.linspace(0, design.storage, steps + 1)
    ends = stocks + balances[:, None]
    kept = np.clip((1 - place.storage_loss) * ends / design.storage, 0, 1) * steps
    outcomes = np.array([(ends < -1e-12).mean(axis=0), np.maximum(-ends, 0).mean(axis=0), stocks])
    found = []
    for start, rounded in (0, np.floor(kept)), (steps, np.ceil(kept)):
        law, targets = np.zeros(steps + 1), rounded.astype(int)
        law[start] = 1
        for _ in range(5000):
            before, law = law, sum(np.bincount(t, law, steps + 1) for t in targets) / len(targets)
            if np.abs(law - before).sum() < 1e-9:
                break
        found.append(outcomes @ law)
    return np.min(found, axis=0), np.max(found, axis=0)


def without_store(mean: float, sd: float) -> Floats:
    """For a normal balance: its tail, and the normal loss function."""
    tail = stats.norm.sf(mean / sd)
    return np.array([tail, sd * stats.norm.pdf(mean / sd) - mean * tail, 0])


def endless_store(mean: float, sd: float) -> Floats:
    """For a normal balance with a negative mean, and no loss: Spitzer's identities (1956)."""
    years = np.arange(1, math.ceil(100 * (sd / mean) ** 2) + 10)
    centres, spreads = mean * years, sd * np.sqrt(years)
    tails = stats.norm.cdf(centres / spreads)
    gains = spreads * stats.norm.pdf(centres / spreads) + centres * tails
    return np.array([math.exp(-np.sum(tails / years)), -mean, np.sum(gains / years)])


def wide_store_without_drift(sd: float, storage: float) -> Floats:
    """For a normal balance with a mean of zero, no loss, and a store many sd wide.

    The walk is Brownian between barriers that are each moved out by the mean overshoot.
    """
    width = storage + 2 * _OVERSHOOT * sd
    return np.array([sd / math.sqrt(2) / width, sd**2 / 2 / width, storage / 2])


def _balance_cdf(made: Any, used: Any) -> tuple[Floats, Floats]:
    """At even steps, by a discrete convolution."""
    ends = [(x.min(), x.max()) if isinstance(x, np.ndarray) else x.support() for x in (made, used)]
    step = sum(high - low for low, high in ends) / 200_000
    masses = []
    for law, (low, high) in zip((made, used), ends, strict=True):
        points = np.arange(math.ceil((high - low) / step) + 2)
        if isinstance(law, np.ndarray):
            cell, part = np.divmod((law - low) / step, 1)
            weights = np.append(1 - part, part) / len(law)
            masses.append(np.bincount(np.append(cell, cell + 1).astype(int), weights, len(points)))
        else:
            first, last, mean, sd = law.args
            scores = np.clip((low + step * (points + 0.5) - mean) / sd, first, last)
            below = np.diff(special.ndtr(np.append(first, scores)))
            masses.append(below / below.sum())
    mass = np.maximum(signal.fftconvolve(masses[0], masses[1][::-1]), 0)
    first = ends[0][0] - ends[1][0] - step * (len(masses[1]) - 1)
    return first + step * (np.arange(len(mass) + 1) - 0.5), np.append(0, mass.cumsum() / mass.sum())


def _chain(balances: Floats, cdf: Floats, storage: float, loss: float, steps: int) -> Floats:
    """Next year's stock is shared between the two nearest steps, so that its mean is kept."""
    areas = np.append(0, np.cumsum((cdf[1:] + cdf[:-1]) / 2 * np.diff(balances)))

    def shortfall(level: Floats) -> Floats:
        return np.interp(level, balances, areas) + np.maximum(level - balances[-1], 0)

    stocks, law = np.zeros(1), np.ones(1)
    if storage > 0 and loss < 1:
        stocks = np.linspace(0, storage, steps + 1)
        levels = stocks / (1 - loss)
        at_most = np.diff(shortfall(levels - stocks[:, None])) / levels[1]
        system = np.diff(at_most, prepend=0, append=1).T - np.eye(steps + 1)
        system[-1] = 1
        law = np.linalg.solve(system, np.eye(steps + 1)[-1])
    return np.array([np.interp(-stocks, balances, cdf), shortfall(-stocks), stocks]) @ law
