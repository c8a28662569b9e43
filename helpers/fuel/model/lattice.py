"""The long-run deficit probability of many settlements at once.

The stock is a Markov chain on a few even steps. That is good to a few per cent of the
probability, and a thousand settlements take about as long as twenty do by the exact solver.
"""

import math
from dataclasses import dataclass

import numpy as np
from scipy.special import ndtr

from helpers.arrays import Floats

_POINTS_PER_BLUR, _TAIL_BLURS, _MOST_POINTS = 6, 8, 400
_STEPS_PER_SD, _FEWEST_STEPS, _MOST_STEPS = 3, 4, 48
_DEEPEST_STORE = 24
"""In sd of the balance. A deeper store is taken as this deep, which can only overstate the risk."""


@dataclass(frozen=True, eq=False)
class Balances:
    """A law of the year's balance for each settlement: a row of each table.

    A row is tabulated from its `firsts` in even `steps`. `below` is the chance of a lower balance,
    and `shortfalls` the mean amount by which the balance falls short.
    """

    firsts: Floats
    steps: Floats
    sds: Floats
    below: Floats
    shortfalls: Floats

    @classmethod
    def of_years(
        cls, years: Floats, weights: Floats, blur: float, means: Floats, sds: Floats
    ) -> "Balances":
        """Each row of `weights` mixes the years, each with a normal error whose sd is `blur`.

        The mixture is then moved and stretched to that row's mean and sd.
        """
        first, last = years.min() - _TAIL_BLURS * blur, years.max() + _TAIL_BLURS * blur
        count = min(math.ceil(_POINTS_PER_BLUR * (last - first) / blur), _MOST_POINTS)
        points, step = np.linspace(first, last, count, retstep=True)
        gaps = (points - years[:, None]) / blur
        below, bell = ndtr(gaps), np.exp(-(gaps**2) / 2) / math.sqrt(2 * math.pi)
        centres = weights @ years
        stretches = sds / np.sqrt(np.maximum(weights @ years**2 - centres**2, 0) + blur**2)
        shortfalls = (blur * stretches)[:, None] * (weights @ (gaps * below + bell))
        firsts = means + stretches * (first - centres)
        return cls(firsts, stretches * step, sds, weights @ below, shortfalls)

    def chance_below(self, levels: Floats) -> Floats:
        """`levels` has a row for each settlement."""
        return self._look_up(self.below, levels).clip(0, 1)

    def shortfall(self, levels: Floats) -> Floats:
        return np.maximum(self._look_up(self.shortfalls, levels), 0)

    def _look_up(self, table: Floats, levels: Floats) -> Floats:
        """Straight between the points, and straight on past either end."""
        rows, count = table.shape
        places = (levels - self.firsts[:, None]) / self.steps[:, None]
        cells = places.clip(0, count - 2).astype(np.intp)
        entries = cells + count * np.arange(rows)[:, None]
        left = table.take(entries)
        return np.asarray(left + (places - cells) * (table.take(entries + 1) - left))


def deficit_probabilities(balances: Balances, storage: float, loss: float) -> Floats:
    """One for each settlement."""
    rows = len(balances.sds)
    depths = np.minimum(storage / balances.sds, _DEEPEST_STORE)
    if loss == 1 or depths.max() < 1e-6:
        return balances.chance_below(np.zeros((rows, 1)))[:, 0]
    steps = min(max(math.ceil(_STEPS_PER_SD * np.median(depths)), _FEWEST_STEPS), _MOST_STEPS)
    stocks = np.outer(depths * balances.sds, np.linspace(0, 1, steps + 1))
    leftovers = stocks / (1 - loss)
    # Next year's stock is shared between the two nearest steps, so that its mean is kept.
    needed = leftovers[:, None, :] - stocks[:, :, None]
    shortfalls = balances.shortfall(needed.reshape(rows, -1)).reshape(needed.shape)
    at_most = np.diff(shortfalls) / leftovers[:, 1, None, None]
    system = np.diff(at_most, prepend=0, append=1).transpose(0, 2, 1) - np.eye(steps + 1)
    system[:, -1] = 1
    laws = np.linalg.solve(system, np.eye(steps + 1)[None, :, -1:])[:, :, 0]
    return np.asarray((laws * balances.chance_below(-stocks)).sum(axis=1).clip(0, 1))
