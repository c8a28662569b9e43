"""The corrosion model at two sizes. It has no peer; corrosion_coverage.py has its accuracy."""

from functools import partial

import numpy as np

from benchmarks.cases import Race, Workload
from helpers.corrosion.model import chain
from helpers.corrosion.model.backtest import backtest
from helpers.corrosion.model.correlation import Target, fit_all
from helpers.corrosion.model.forecast import Repairs
from helpers.corrosion.model.histogram import Bins, Line
from helpers.corrosion.model.outlook import Case, Outlook

BINS = Bins(4, 12)
RUNS = np.array([2012.0, 2017.0, 2023.0])
AGES = np.linspace(15, 55, 9)


def races() -> list[Race]:
    return []


def workloads() -> list[Workload]:
    """Features are counted into bins first, so the fits cost about the same at any size."""
    return [
        Workload("corrosion fits and forecast", f"{size:,} features", partial(_whole_model, size))
        for size in (100_000, 1_000_000)
    ]


def _line(features: int) -> Line:
    """Three seeded runs of a chain, as lists of depths that are then counted."""
    random, rates = np.random.default_rng(0), np.append(np.full(len(BINS) - 1, 0.22), 0)
    shapes = np.stack([chain.grown(rates, 1, int(run) - 1990) for run in RUNS])
    counts = []
    for shape in shapes:
        lows = np.repeat(BINS.edges[:-1], random.poisson(features * shape / shapes.sum()))
        depths = lows + random.uniform(0, BINS.width_pct, len(lows))
        counts.append(np.bincount(BINS.holding(depths), minlength=len(BINS)))
    return Line("synthetic", BINS, RUNS, np.array(counts, dtype=float))


def _whole_model(features: int) -> object:
    line, deep = _line(features), BINS.starting_at(40)
    case = Case(line, AGES, "film", 10, deep, Repairs(deep, [1, 6]), seed=1)
    fits = fit_all([Target(line, run, case.years_at(run)) for run in range(len(RUNS))])
    outlook = Outlook.of(case)
    return fits, outlook.unrepaired, outlook.repaired, backtest(line, AGES, "film", seed=1)
