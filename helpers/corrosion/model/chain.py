"""The paper's chain over bins of depth, equation (6).

The last axis of every array is the bin. `rates` are the shares k that move on in one step. The
last bin's is 0, so that bin absorbs and defects are conserved.
"""

import math

import numpy as np
from numpy.typing import ArrayLike

from helpers.arrays import Floats

ONSET_YEARS = {"film": 6, "bitumen": 10}
"""The age at which the first defects are born, by coating."""


def years_of_births(age: float, coating: str) -> float:
    """The paper counts the years G = 6, 7, …, so the year of onset is the first of them."""
    return age - ONSET_YEARS[coating] + 1


def advance(counts: Floats, rates: Floats, births: Floats | float) -> Floats:
    """The histogram one step later, equation (6)."""
    moving = counts * rates
    after = counts - moving
    after[..., 1:] += moving[..., :-1]
    after[..., 0] += births
    return after


def project(counts: Floats, rates: Floats, births: float, steps: int) -> Floats:
    for _ in range(steps):
        counts = advance(counts, rates, births)
    return counts


def grown(rates: Floats, births: float, steps: int) -> Floats:
    """The histogram after `steps` of births on a pipe that had no defects."""
    return project(np.zeros_like(rates), rates, births, steps)


def at_least(counts: Floats) -> Floats:
    """The defects in each bin and in all deeper ones."""
    return np.cumsum(counts[..., ::-1], axis=-1)[..., ::-1]


def rates_of(log_odds: Floats) -> Floats:
    """Rates between 0 and 1 from any real numbers, with the last bin made to absorb."""
    rates: Floats = 1 / (1 + np.exp(-np.clip(log_odds, -30, 30)))
    rates[..., -1] = 0
    return rates


def ramps(places: ArrayLike, knots: ArrayLike) -> Floats:
    """The matrix that joins values at `knots` by straight lines, and is level beyond them."""
    x, at = np.asarray(places, dtype=float), np.asarray(knots, dtype=float)
    return np.column_stack([np.interp(x, at, unit) for unit in np.eye(len(at))])


def histograms(rates: Floats, steps: Floats, later: Floats) -> tuple[Floats, Floats]:
    """Many chains at once, each with one birth a step, and their exact derivatives.

    Chain c is seen after `steps[c]` plus each of `later`. Between whole steps, a histogram is
    interpolated. The results are counts[c, time, j] and their slopes[c, time, i, j] against the
    log-odds of rate i.

    The generating function of bin j has a factor k z / (1 − (1 − k) z) for each bin before it, and
    1 / (1 − (1 − k) z) for itself. So a slope is a geometric sum over that bin's own past, and
    all of them come from one matrix product.
    """
    origin = math.ceil(steps.max())
    past = _history(rates, origin - steps, origin + math.ceil(later.max()) + 1)
    stay = 1 - rates
    decay = np.exp(np.log(stay)[:, :, None] * np.arange(len(past))[::-1])
    size = rates.shape[1]
    before, up_to = np.triu(np.ones((size, size)), 1), np.triu(np.ones((size, size)))
    counts = np.empty((len(rates), len(later), size))
    slopes = np.empty((*counts.shape, size))
    for time, offset in enumerate(later):
        whole, part = origin + int(offset), offset % 1
        seen = past[: whole + 1]
        if part:
            seen = (1 - part) * seen + part * past[1 : whole + 2]
        memory = decay[:, :, -whole:] @ seen[:-1].transpose(1, 0, 2)
        memory *= (rates * stay)[:, :, None] * up_to
        counts[:, time] = seen[-1]
        slopes[:, time] = stay[:, :, None] * seen[-1][:, None, :] * before - memory
    return counts, slopes


def _history(rates: Floats, delays: Floats, length: int) -> Floats:
    """Every step's histogram. A delay that is not whole makes the first births a part batch."""
    births = np.clip(np.arange(length)[:, None] - delays, 0, 1)
    past = np.zeros((length, *rates.shape))
    for step in range(1, length):
        past[step] = advance(past[step - 1], rates, births[step])
    return past
