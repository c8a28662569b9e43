"""The chains that the likelihood fit chooses among, and how probable each is beforehand.

A scenario is one age, one scatter between runs and one between bins.
"""

import math
from dataclasses import dataclass
from itertools import product

import numpy as np

from helpers.arrays import Floats
from helpers.corrosion.model import chain
from helpers.corrosion.model.histogram import Line
from helpers.corrosion.model.least_squares import Indices

KNOTS_PCT = (6, 10, 14, 18, 24, 32, 46, 80)
"""The depths between which the log-odds of k are straight."""
_BIN_SCATTERS = {0.01: 0.4, 0.06: 0.3, 0.15: 0.2, 0.4: 0.1}
_RUN_SCATTERS = {0.0: 0.7, 0.15: 0.2, 0.6: 0.1}
"""Relative standard deviations of the two factors, each with its prior probability."""
_USUAL_GROWTH_PCT = 1.2
_LEVEL_SD = 1.5
_BEND_SD = 0.8
"""The prior of k: about this growth a year, and a random walk in log-odds from knot to knot."""
BIRTHS_SD = 3.0
"""In the logarithm, about the births that would give the inspected total."""


@dataclass(frozen=True)
class Scenarios:
    """A row each. Parameters are the knots, the births and the runs' factors, in prior sds."""

    line: Line
    ages: Floats
    years: Floats
    steps_a_year: Floats
    bin_scatter: Floats
    run_scatter: Floats

    @property
    def observed(self) -> Floats:
        return self.line.counts[:, self.line.bins.first :]

    @property
    def size(self) -> int:
        return len(KNOTS_PCT) + 1 + len(self.line.runs)

    def rows(self, which: Indices) -> "Scenarios":
        columns = self.ages, self.years, self.steps_a_year, self.bin_scatter, self.run_scatter
        return Scenarios(self.line, *(column[which] for column in columns))


def steps_a_year(line: Line, years: float) -> int:
    """A defect moves one bin a step at most. Steps are shortened until all are within reach."""
    deepest = np.array([line.fitted(run).stop for run in range(len(line.runs))])
    return max(math.ceil((deepest / np.floor(years + line.elapsed)).max()), 1)


def all_scenarios(line: Line, ages: Floats, coating: str) -> tuple[Scenarios, Floats]:
    """Every combination, and its prior weight."""
    age, of_bin, of_run = np.array(list(product(ages, _BIN_SCATTERS, _RUN_SCATTERS))).T
    prior = np.array(
        [_BIN_SCATTERS[b] * _RUN_SCATTERS[r] for b, r in zip(of_bin, of_run, strict=True)]
    )
    years = np.array([chain.years_of_births(each, coating) for each in age])
    paces = np.array([steps_a_year(line, each) for each in years], dtype=float)
    return Scenarios(line, age, years, paces, of_bin, of_run), prior


def _shape_basis(line: Line) -> Floats:
    """From independent standard normals to each bin's log-odds: the walk starts at knot 3."""
    edges, count = line.bins.edges, len(KNOTS_PCT)
    knot, move = np.ogrid[:count, :count]
    walk = _BEND_SD * np.where(move < 2, knot <= move, knot >= move)
    walk[:, 2] = _LEVEL_SD
    return np.asarray(chain.ramps((edges[:-1] + edges[1:]) / 2, KNOTS_PCT) @ walk)


def expected_counts(scenarios: Scenarios, values: Floats) -> tuple[Floats, Floats, Floats, Floats]:
    """Equation (S1): the rates, each run's births, its counts, and their slopes against the knots.

    The free scale is the total in the fitted bins, not the births. The data fix that total almost
    alone, so the search does not have to follow a narrow valley.
    """
    line, paces, knots = scenarios.line, scenarios.steps_a_year, len(KNOTS_PCT)
    basis, first = _shape_basis(line), line.bins.first
    usual = np.log(_USUAL_GROWTH_PCT / line.bins.width_pct / paces)
    rates = chain.rates_of(usual[:, None] + values[:, :knots] @ basis.T)
    shapes = np.empty((len(values), *line.counts.shape))
    slopes = np.empty((len(values), len(line.runs), knots, len(line.bins) - first))
    for pace in np.unique(paces):
        alike = paces == pace
        steps = scenarios.years[alike] * pace
        shapes[alike], of_rates = chain.histograms(rates[alike], steps, line.elapsed * pace)
        slopes[alike] = basis.T @ of_rates[..., first:]
    total = shapes[..., first:].sum(axis=(1, 2)) + 1e-30
    of_total = slopes.sum(axis=(1, 3)) / total[:, None]
    slopes -= of_total[:, None, :, None] * shapes[:, :, None, first:]
    factors = (
        BIRTHS_SD * values[:, [knots]] + scenarios.run_scatter[:, None] * values[:, knots + 1 :]
    )
    births = (scenarios.observed.sum() + 1) / total[:, None] * np.exp(factors)
    return rates, births, shapes * births[..., None], slopes * births[..., None, None]
