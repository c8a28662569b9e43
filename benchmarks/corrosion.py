"""The corrosion model's speed. No package does its work, so the rivals are our own SciPy.

corrosion_coverage.py and corrosion_listings.py have its accuracy.
"""

from functools import cache, partial

import numpy as np
import pandas as pd
from scipy.optimize import least_squares

from benchmarks.cases import Race, Workload
from helpers.corrosion.model import chain
from helpers.corrosion.model.backtest import backtest
from helpers.corrosion.model.correlation import USUAL_RATE, Target, fit_all
from helpers.corrosion.model.forecast import Repairs
from helpers.corrosion.model.histogram import Bins, Line
from helpers.corrosion.model.outlook import Case, Outlook
from tests.oracles.corrosion_listings import Recipe, fitted, listing

BINS = Bins(4, 12)
RUNS = np.array([2012.0, 2017.0, 2023.0])
AGES = np.linspace(15, 55, 9)


def races() -> list[Race]:
    """The rival gets as high an r from one start. It breaks no ties, so it does less."""
    targets = [Target(_line(10_000), run, year - 1990) for run, year in enumerate(RUNS)]
    return [
        Race(
            "corrosion, the paper's fit to 3 runs",
            "SciPy's least_squares on a NumPy chain, from one start (our own code)",
            lambda: [fit.r for fit in fit_all(targets)],
            lambda: [_plain_fit(target) for target in targets],
            lambda ours, peer: bool(np.allclose(ours, peer, rtol=0, atol=1e-3)),
        )
    ]


def workloads() -> list[Workload]:
    """Features are counted into bins first, so the fits cost about the same at any size."""
    counts = [
        Workload("corrosion fits and forecast", f"{size:,} features", partial(_whole_model, size))
        for size in (100_000, 1_000_000)
    ]
    digs = [
        Workload(
            "corrosion dig list and backtest, 4 runs",
            f"{joints:,} joints, about {32 * joints:,} features",
            partial(_dig_list, joints),
            partial(_listing, joints),
        )
        for joints in (1_000, 10_000)
    ]
    return counts + digs


def _plain_fit(target: Target) -> float:
    def unit(counts: np.ndarray) -> np.ndarray:
        return np.asarray((counts - counts.mean()) / np.linalg.norm(counts - counts.mean()))

    def model(rates: np.ndarray) -> np.ndarray:
        counts = np.zeros(len(rates))
        for _ in range(round(target.years)):
            moving = counts * rates
            counts += np.append(1, moving[:-1]) - moving
        return unit(counts[target.fitted])

    def misfit(rates: np.ndarray) -> np.ndarray:
        return np.asarray(model(rates) - goal)

    goal, start = unit(target.observed), np.full(target.fitted.stop, USUAL_RATE)
    found = least_squares(misfit, start, bounds=(0, 1), gtol=1e-5)
    return float(model(found.x) @ goal)


@cache
def _listing(joints: int) -> pd.DataFrame:
    years = (2016, 2018, 2020, 2022)
    return listing(Recipe(joints, 10 * joints, years, threshold=1), seed=0)


def _dig_list(joints: int) -> object:
    lines = fitted(_listing(joints))
    return lines.digs, lines.features, lines.depth_backtest()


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
