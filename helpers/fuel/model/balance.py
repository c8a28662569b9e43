"""The law of a year's balance, production less demand: all that the stock depends on."""

import math
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from scipy.special import ndtr

from helpers.arrays import Floats
from helpers.fuel.model.laws import Law, Normal, Observed
from helpers.fuel.model.year import TIE

GAUSS_POINTS, GAUSS_WEIGHTS = np.polynomial.legendre.leggauss(8)
_TO_POWERS = np.linalg.inv(np.vander(GAUSS_POINTS, increasing=True))
_NARROW = 2e-3
"""A normal whose sd is below this share of the observed years' is too sharp for a density."""
_MOST_VALUES = 4000


@dataclass(frozen=True, eq=False)
class Balance:
    """`spread` is the sd of a normal law whose tails are no thinner than the balance's."""

    low: float
    high: float
    mean: float
    spread: float


@dataclass(frozen=True, eq=False)
class Discrete(Balance):
    values: Floats
    weights: Floats


@dataclass(frozen=True, eq=False)
class Smooth(Balance):
    """A density that is a polynomial between each two `edges`, in a variable from −1 to 1.

    `grain` is the width of its finest bump, and `sd` its own standard deviation.
    """

    edges: Floats
    powers: Floats
    grain: float
    sd: float

    def density(self, values: Floats, left: Floats) -> Floats:
        """At columns of values, each within the piece that holds its entry of `left`."""
        piece = self.edges.searchsorted(left, side="right") - 1
        start, powers = self.edges[piece], self.powers.take(piece, axis=1)
        local = (values - start) * (2 / (self.edges[piece + 1] - start)) - 1
        total: Floats = powers[-1] * local
        for power in powers[-2:0:-1]:
            total += power
            total *= local
        total += powers[0]
        return total


@lru_cache(maxsize=64)
def balance_law(production: Law, demand: Law, points: int | None) -> Discrete | Smooth:
    """Two observed laws are paired year by year.

    Beside observed years, a very narrow normal is replaced by `points` values, if that is given.
    """
    if isinstance(production, Observed):
        made = np.array(production.values)
        if isinstance(demand, Observed):
            return _discrete(made - np.array(demand.values))
        return _mixture(made, Normal(-demand.centre, demand.sd, -demand.high, -demand.low), points)
    if isinstance(demand, Observed):
        return _mixture(-np.array(demand.values), production, points)
    return _difference(production, demand)


def _discrete(balances: Floats) -> Discrete:
    values, counts = np.unique(np.where(np.abs(balances) < TIE, 0, balances), return_counts=True)
    mean, spread = float(balances.mean()), _spread(balances)
    return Discrete(values[0], values[-1], mean, spread, values, counts / len(balances))


def _spread(values: Floats) -> float:
    """The sub-Gaussian scale. It exceeds the sd where one year lies far out."""
    sd = float(values.std())
    if sd < TIE:
        return sd
    tilts = np.outer([-1, 1], np.geomspace(0.05, 8, 12)).ravel()
    growth = np.exp(np.outer(tilts, values - values.mean()) / sd).mean(axis=1)
    return sd * math.sqrt(max(1, (2 * np.log(growth) / tilts**2).max()))


def _mixture(years: Floats, noise: Normal, points: int | None) -> Discrete | Smooth:
    """An observed year plus an independent truncated normal."""
    if points and noise.sd < _NARROW * years.std():
        count = min(points, 2 * max(1, _MOST_VALUES // (2 * len(years))))
        typical = noise.quantile((np.arange(count) + 0.5) / count)
        return _discrete(np.add.outer(years, typical + noise.mean - typical.mean()).ravel())
    step = noise.sd / 1.5
    around = np.add.outer(years - years.min(), np.arange(0, noise.high - noise.low, step / 2))
    regular = years.min() + noise.low + step * np.unique(np.floor(around / step))
    edges = np.unique(np.concatenate([regular, years + noise.low, years + noise.high]))
    at = _gauss_points(edges)
    density = np.mean([noise.density(at - year) for year in years], axis=0)
    spread = math.hypot(noise.sd, _spread(years))
    return _smooth(edges, density, float(years.mean()) + noise.mean, spread, noise.sd)


def _difference(made: Normal, used: Normal) -> Smooth:
    """Given the balance, demand is again normal, so the convolution has a closed form."""
    sd, narrower = math.hypot(made.sd, used.sd), min(made.sd, used.sd)
    low, high = made.low - used.high, made.high - used.low
    first, second = sorted([made.low - used.low, made.high - used.high])
    stretches = [(low, first, narrower), (first, second, sd), (second, high, narrower)]
    counted = [(a, b, math.ceil((b - a) / step)) for a, b, step in stretches]
    edges = np.array(
        sorted({high, *(a + (b - a) * i / n for a, b, n in counted for i in range(n))})
    )
    at = _gauss_points(edges)
    excess = at - (made.centre - used.centre)
    likeliest, width = used.centre - excess * (used.sd / sd) ** 2, made.sd * used.sd / sd
    start = (np.maximum(used.low, made.low - at) - likeliest) / width
    end = (np.minimum(used.high, made.high - at) - likeliest) / width
    side = np.where(start > 0, -1, 1)  # the nearer tail keeps a small difference accurate
    allowed = np.abs(ndtr(side * end) - ndtr(side * start))
    return _smooth(
        edges, np.exp(-((excess / sd) ** 2) / 2) * allowed, made.mean - used.mean, sd, sd
    )


def _gauss_points(edges: Floats) -> Floats:
    points: Floats = edges[:-1, None] + np.diff(edges)[:, None] * (GAUSS_POINTS + 1) / 2
    return points


def _smooth(edges: Floats, shape: Floats, mean: float, spread: float, grain: float) -> Smooth:
    halves = np.diff(edges) / 2
    density = shape / (halves @ shape @ GAUSS_WEIGHTS)
    sd = math.sqrt(halves @ (density * (_gauss_points(edges) - mean) ** 2) @ GAUSS_WEIGHTS)
    return Smooth(edges[0], edges[-1], mean, spread, edges, _TO_POWERS @ density.T, grain, sd)
