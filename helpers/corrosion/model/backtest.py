"""A line's last run, predicted from its earlier runs by four methods."""

import math
from dataclasses import dataclass

import numpy as np

from helpers.arrays import Floats
from helpers.corrosion.model import chain, correlation, forecast, likelihood
from helpers.corrosion.model.exponential import RANKS, Law, Trend
from helpers.corrosion.model.histogram import Line


@dataclass(frozen=True)
class Backtest:
    """Each array counts the defects at least as deep as each bin's lower edge."""

    line: Line
    nothing_changes: Floats
    exponential: Floats
    greatest_r: Floats
    likelihood: forecast.Band

    @property
    def found(self) -> Floats:
        return np.asarray(self.line.exceeding[-1])


def backtest(line: Line, ages: Floats, coating: str, seed: int) -> Backtest | None:
    """None if no earlier run holds a defect to fit."""
    earlier = line.without_last_run()
    if not earlier.counts[:, line.bins.first :].any():
        return None
    gap = float(line.elapsed[-1] - line.elapsed[-2])
    years = chain.years_of_births(float(np.median(ages)), coating) + float(earlier.elapsed[-1])
    [by_r] = correlation.fit_all([correlation.Target(earlier, -1, years)])
    members = likelihood.fit(earlier, ages, coating, seed).members
    means = forecast.paths(members, math.ceil(gap)).at(gap)
    return Backtest(
        line,
        earlier.exceeding[-1],
        exponential_forecast(earlier, years, gap),
        by_r.exceeding(gap),
        forecast.band(means, members.run_scatter),
    )


def exponential_forecast(line: Line, years: float, later: float) -> Floats:
    """Equations (1) to (5) with depth for rank, `later` years after the last run. NaN if they fail.

    The rates come from the last two runs. With one run, γ and n have grown from 0 over `years`.
    """
    now = _law(line, -1)
    if len(line.runs) > 1:
        earlier, years = _law(line, -2), float(line.runs[-1] - line.runs[-2])
    else:
        earlier = Law(0, 0)
    if now is None or earlier is None:
        return np.full(len(line.bins), np.nan)
    law = Trend.between(earlier, now, years).after(later)
    return np.array([law.above(edge / 100) for edge in line.bins.edges[:-1]])


def _law(line: Line, run: int) -> Law | None:
    """Through the counts at the bin edges nearest to the two ranks."""
    edges, counts = line.bins.edges[line.bins.first : -1] / 100, line.exceeding[run]
    low, high = (int(np.abs(edges - rank).round(9).argmin()) for rank in RANKS)
    many, few = counts[line.bins.first + low], counts[line.bins.first + high]
    if not many > few > 0:
        return None
    return Law.through(float(many), float(few), (float(edges[low]), float(edges[high])))
