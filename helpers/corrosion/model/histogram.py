"""Bins of depth, and a line's inspection runs counted in them."""

import math
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from helpers.arrays import Floats, require_range
from helpers.corrosion.model.chain import at_least

_SLACK = 1e-9
"""In bins: 1.2 mm of a 6 mm wall is 20%, whatever its float says."""


@dataclass(frozen=True)
class Bins:
    """Equal bins from 0 to 100% of the wall. Each holds its lower edge, and the last both."""

    width_pct: float
    threshold_pct: float

    def __post_init__(self) -> None:
        require_range("bin_pct", self.width_pct, 0, 100, above=True)
        require_range("threshold_pct", self.threshold_pct, 0, 100)

    def __len__(self) -> int:
        return math.ceil(100 / self.width_pct - _SLACK)

    @property
    def edges(self) -> Floats:
        return np.minimum(np.round(np.arange(len(self) + 1.0) * self.width_pct, 9), 100)

    @property
    def first(self) -> int:
        """The first bin that is fitted: the first wholly at or above the threshold."""
        return self.starting_at(self.threshold_pct)

    def starting_at(self, depth_pct: float) -> int:
        """The first bin whose lower edge is at least this deep, or else the last bin."""
        return min(math.ceil(depth_pct / self.width_pct - _SLACK), len(self) - 1)

    def fitted_from(self, depth_pct: float) -> int:
        return max(self.starting_at(depth_pct), self.first)

    def holding(self, depths_pct: Floats) -> NDArray[np.intp]:
        index = np.floor(depths_pct / self.width_pct + _SLACK).astype(np.intp)
        return np.minimum(index, len(self) - 1)

    def nests(self, lows: Floats, highs: Floats) -> NDArray[np.bool_]:
        """Whether each band of depth lies within one bin."""
        return highs <= self.edges[self.holding(lows) + 1] + _SLACK


@dataclass(frozen=True)
class Line:
    """`counts` has a row for each of `runs`, which are years in rising order."""

    name: str
    bins: Bins
    runs: Floats
    counts: Floats

    def __post_init__(self) -> None:
        require_range("count", self.counts, 0)
        require_range("the years between runs", np.diff(self.runs), 0, above=True)

    @property
    def elapsed(self) -> Floats:
        """Years since the first run."""
        return np.asarray(np.round(self.runs - self.runs[0], 9))

    @property
    def exceeding(self) -> Floats:
        """For each run, the defects at least as deep as each bin's lower edge."""
        return at_least(self.counts)

    def fitted(self, run: int) -> slice:
        """The paper's range: from the threshold to the deepest bin that holds a defect."""
        filled = np.flatnonzero(self.counts[run])
        return slice(self.bins.first, max(self.bins.first, int(filled.max(initial=-1)) + 1))

    def without_last_run(self) -> "Line":
        return replace(self, runs=self.runs[:-1], counts=self.counts[:-1])

    def coarsened(self, factor: int) -> "Line":
        merged = np.add.reduceat(self.counts, np.arange(0, len(self.bins), factor), axis=1)
        bins = replace(self.bins, width_pct=self.bins.width_pct * factor)
        return replace(self, bins=bins, counts=merged)


def spread(lows: Floats, highs: Floats, counts: Floats, bins: Bins) -> Floats:
    """Counts in bands of any width, shared out among the bins.

    Within a band the density falls exponentially, at the pace that the mean depth of all the
    defects implies. Each bin gets a whole number, and the total is kept.
    """
    if not counts.any():
        return np.zeros(len(bins))
    scale = np.average((lows + highs) / 2, weights=counts) - lows[counts > 0].min()
    inside = np.clip(bins.edges[:, None], lows, highs) - lows
    shallower = np.expm1(-inside / scale) / np.expm1(-(highs - lows) / scale) @ counts
    return np.asarray(np.diff(np.round(shallower)))


def whole_if_possible(values: np.ndarray) -> np.ndarray:
    """So that a table has 2015 for 2015.0."""
    return values.astype(int) if (values % 1 == 0).all() else values


def year_text(year: float) -> str:
    return f"{round(year, 2):g}"
