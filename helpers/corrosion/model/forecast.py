"""Fitted chains run forward, with or without repairs, and the interval of what a run would find."""

from collections.abc import Collection
from dataclasses import dataclass

import numpy as np
from scipy.special import ndtri, pdtr

from helpers.arrays import Floats
from helpers.corrosion.model import chain
from helpers.corrosion.model.likelihood import Chains

LEVEL = 0.9

_TOOL_FACTORS = 8
_BLOCKS = 50


@dataclass(frozen=True)
class Repairs:
    """In each of `years` after the last run, every defect in `from_bin` or deeper is removed."""

    from_bin: int
    years: Collection[int]


@dataclass(frozen=True)
class Paths:
    """exceeding[chain, year, bin] from year 0, after that year's repairs; removed[chain, year]."""

    exceeding: Floats
    removed: Floats

    def at(self, years: float) -> Floats:
        """exceeding[chain, bin] at a time that need not be a whole year."""
        weights = chain.ramps([years], np.arange(self.exceeding.shape[1]))[0]
        return np.asarray(weights @ self.exceeding)


@dataclass(frozen=True)
class Band:
    expected: Floats
    low: Floats
    high: Floats


def paths(chains: Chains, horizon: int, repairs: Repairs | None = None) -> Paths:
    counts = chains.counts.copy()
    exceeding = np.empty((len(counts), horizon + 1, counts.shape[1]))
    removed = np.zeros(exceeding.shape[:2])
    for year in range(horizon + 1):
        if year:
            counts = _a_year_later(counts, chains)
        if repairs and year in repairs.years:
            removed[:, year] = counts[:, repairs.from_bin :].sum(axis=1)
            counts[:, repairs.from_bin :] = 0
        exceeding[:, year] = chain.at_least(counts)
    return Paths(exceeding, removed)


def _a_year_later(counts: Floats, chains: Chains) -> Floats:
    for step in range(int(chains.steps_a_year.max())):
        moving = step < chains.steps_a_year[:, None]
        counts = np.where(moving, chain.advance(counts, chains.rates, chains.births), counts)
    return counts


def band(means: Floats, run_scatter: Floats) -> Band:
    """From each member's expected counts (first axis) to their median and a 90% interval.

    The interval is for the count that a run would report: it adds that run's own factor, and
    Poisson noise. Both are integrated and not sampled, so the limits rise wherever the means do.
    """
    normals = ndtri((np.arange(_TOOL_FACTORS) + 0.5) / _TOOL_FACTORS)
    factors = np.exp(np.outer(normals / normals.std(), run_scatter))
    cells = means.reshape(len(means), -1).T
    ordered = np.sort((cells[:, None, :] * factors).reshape(len(cells), -1), axis=1)
    blocks = ordered[:, ((np.arange(_BLOCKS) + 0.5) / _BLOCKS * ordered.shape[1]).astype(int)]
    expected = np.median(means, axis=0)
    low, high = (
        poisson_quantile(blocks, share).reshape(expected.shape)
        for share in ((1 - LEVEL) / 2, (1 + LEVEL) / 2)
    )
    return Band(expected, np.minimum(low, expected), np.maximum(high, expected))


def poisson_quantile(means: Floats, share: float) -> Floats:
    """For each row, the least count that an even mixture of Poisson laws stays within so often."""
    rough = np.quantile(means, share, axis=1)
    reach = np.ptp(means, axis=1) + 6 * np.sqrt(means.max(axis=1)) + 6
    below, above = np.maximum(np.floor(rough - reach), -1), np.ceil(rough + reach)
    while (open_rows := np.flatnonzero(above - below > 1 + 1e-12 * above)).size:
        middle = (below[open_rows] + above[open_rows]) // 2
        enough = pdtr(middle[:, None], means[open_rows]).mean(axis=1) >= share - 1e-9
        above[open_rows[enough]] = middle[enough]
        below[open_rows[~enough]] = middle[~enough]
    return np.asarray(above)
