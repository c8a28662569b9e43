"""Synthetic lines whose future is known, and how well a forecast holds it."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.special import ndtr

from helpers.arrays import Floats
from helpers.corrosion.model import chain, forecast, likelihood
from helpers.corrosion.model.histogram import Bins, Line

BINS = Bins(4, 12)
DEPTHS_PCT = (20, 40)
SEED = 569_220
GAP, HORIZON = 5, 10
UNKNOWN_AGES = np.linspace(15, 55, 9)

Random = np.random.Generator
Truth = Callable[[int], Floats]
"""From the years of births, at one birth a year, to the expected histogram."""
Shape = Callable[[Random], Truth]

_BIN = np.arange(len(BINS))


def _chain(rates: Floats) -> Truth:
    absorbing = np.append(np.clip(rates[:-1], 0.01, 1), 0)
    return lambda years: chain.grown(absorbing, 1, years)


def _printed(random: Random) -> Truth:
    return _chain(
        np.array([1, 1, 0.14, 0.24, 0.25] + [0.6] * 10 + [1] * 10) * random.uniform(0.4, 1)
    )


def _hump(random: Random) -> Truth:
    bell = np.exp(-(((_BIN - random.uniform(3, 9)) / 2.5) ** 2))
    return _chain(random.uniform(0.1, 0.2) + random.uniform(0.1, 0.3) * bell)


def _rough(random: Random) -> Truth:
    return _chain(random.uniform(0.15, 0.35) * random.lognormal(0, 0.3, len(BINS)))


def _slowing(random: Random) -> Truth:
    return _chain(random.uniform(0.4, 0.8) / np.sqrt(1 + _BIN))


def _step(random: Random) -> Truth:
    shallow, deep = random.uniform(0.12, 0.45, 2)
    return _chain(np.where(random.integers(4, 9) > _BIN, shallow, deep))


def _wave(random: Random) -> Truth:
    swing = np.sin(2 * np.pi * (_BIN / random.uniform(5, 10) + random.uniform()))
    return _chain(random.uniform(0.18, 0.35) * (1 + 0.4 * swing))


def _dip(random: Random) -> Truth:
    notch = np.exp(-np.abs(_BIN - random.integers(3, 9)) / 1.5)
    return _chain(random.uniform(0.25, 0.5) * (1 - 0.65 * notch))


def _quickening(random: Random) -> Truth:
    return _chain(random.uniform(0.1, 0.2) + random.uniform(0.001, 0.004) * _BIN**2)


def _own_speeds(random: Random) -> Truth:
    """No chain at all: each defect deepens at its own steady speed, which is lognormal."""
    median_pct, sd = random.uniform(0.4, 0.9), random.uniform(0.4, 0.7)

    def histogram(years: int) -> Floats:
        typical = median_pct * (np.arange(years)[:, None] + 0.5)
        shallower = ndtr(np.log(BINS.edges[1:-1] / typical) / sd).sum(axis=0)
        return np.asarray(np.diff(shallower, prepend=0, append=years))

    return histogram


CHAINS = (_printed, _hump, _rough, _slowing, _step, _wave, _dip, _quickening)


@dataclass(frozen=True)
class Setting:
    """`tool_sd` scatters each run's total, in the logarithm. `sizing_sd_pct` blurs each depth."""

    shapes: Sequence[Shape] = CHAINS
    age_known: bool = True
    runs: tuple[int, ...] = (0, GAP)
    tool_sd: float = 0
    sizing_sd_pct: float = 0


SETTINGS = {
    "two runs": Setting(),
    "age not given": Setting(age_known=False),
    "one run": Setting(runs=(0,)),
    "tools differ": Setting(tool_sd=0.2),
    "sizing errors": Setting(sizing_sd_pct=5),
    "no chain": Setting(shapes=[_own_speeds] * len(CHAINS)),
}


@dataclass(frozen=True)
class Synthetic:
    """`future` is the true expected count at least as deep as each bin, at the horizon."""

    line: Line
    age: int
    future: Floats


def synthetic(shape: Shape, setting: Setting, random: Random) -> Synthetic:
    """A film-coated line, 20 to 40 years old at its first run, with 50 to 2,000 births a year."""
    truth, age = shape(random), int(random.integers(20, 41))
    births = np.exp(random.uniform(np.log(50), np.log(2000)))
    years = int(chain.years_of_births(age, "film"))
    means = births * np.stack([truth(years + run) for run in setting.runs])
    means *= random.lognormal(0, setting.tool_sd, (len(means), 1))
    if setting.sizing_sd_pct:
        means = means @ _blur(setting.sizing_sd_pct)
    runs = np.array(setting.runs, dtype=float)
    line = Line("synthetic", BINS, runs, random.poisson(means).astype(float))
    return Synthetic(line, age, chain.at_least(births * truth(years + setting.runs[-1] + HORIZON)))


def _blur(sd_pct: float) -> Floats:
    """The share of each true bin that a tool with a normal error reports in each bin."""
    middles = (BINS.edges[:-1] + BINS.edges[1:]) / 2
    shallower = ndtr((BINS.edges[1:-1] - middles[:, None]) / sd_pct)
    return np.asarray(np.diff(shallower, prepend=0, append=1))


def trials(setting: Setting, lines: int, seed: int) -> pd.DataFrame:
    """A row for each line and depth. `found` is a Poisson count about the truth."""
    rows = []
    for number, shape in enumerate(setting.shapes):
        for index in range(lines):
            random = np.random.default_rng([seed, number, index])
            case = synthetic(shape, setting, random)
            ages = np.array([float(case.age)]) if setting.age_known else UNKNOWN_AGES
            members = likelihood.fit(case.line, ages, "film", seed=1).members
            columns = [BINS.starting_at(depth) for depth in DEPTHS_PCT]
            means = forecast.paths(members, HORIZON).at(HORIZON)[:, columns]
            band, truths = forecast.band(means, members.run_scatter), case.future[columns]
            cells = DEPTHS_PCT, truths, random.poisson(truths), band.expected, band.low, band.high
            rows += [(shape.__name__.strip("_"), *row) for row in zip(*cells, strict=True)]
    names = ["shape", "depth_pct", "truth", "found", "expected", "low", "high"]
    return pd.DataFrame(rows, columns=names)


def scores(results: pd.DataFrame, by: list[str]) -> pd.DataFrame:
    error = (results["expected"] / results["truth"] - 1).abs()
    marked = results.assign(
        error=error,
        bias=results["expected"] / results["truth"] - 1,
        close=error <= 0.3,
        covers_truth=results["truth"].between(results["low"], results["high"]),
        covers_found=results["found"].between(results["low"], results["high"]),
        width=(results["high"] - results["low"]) / results["truth"],
    )
    return marked.groupby(by, sort=False).agg(
        lines=("error", "size"),
        median_error=("error", "median"),
        median_bias=("bias", "median"),
        within_30_pct=("close", "mean"),
        covers_truth=("covers_truth", "mean"),
        covers_found=("covers_found", "mean"),
        median_width=("width", "median"),
    )
