"""Where the stock lives in the long run, so that a solver spends its mesh only there."""

import math
from dataclasses import dataclass
from typing import NamedTuple

from helpers.fuel.model.balance import Balance

_DEPTH = 64
"""Stocks rarer than the likeliest by e to this power, about 10²⁸, are left out."""
_NARROWEST = 1e-12
"""A stock that varies by less is taken as constant."""


@dataclass(frozen=True)
class StockRange:
    """`depth` is about the number of factors of e by which the stock's density varies in it."""

    low: float
    high: float
    depth: float

    @property
    def width(self) -> float:
        return self.high - self.low


class Means(NamedTuple):
    """A solver's result: the probability of a deficit, and the mean deficit and stock."""

    probability: float
    deficit: float
    stock: float


def stock_range(balance: Balance, storage: float, loss: float) -> StockRange:
    """Between the stocks that endless worst and best years give, less the remote tails.

    With normal balances and no limits, the stock's log density is `slope` s − `bend` s² / 2.
    """
    if balance.high <= 0 or loss == 1:
        return StockRange(0, 0, 0)
    low, high = (_steady_stock(x, storage, loss) for x in (balance.low, balance.high))
    if high - low < _NARROWEST:
        return StockRange(high, high, 0)
    kept = 1 - loss
    slope = (1 + kept) * balance.mean / (kept * balance.spread**2)
    bend = loss * (1 + kept) / (kept * balance.spread) ** 2
    peak = min(max(slope / bend if bend else math.copysign(math.inf, slope), low), high)
    rise = slope - bend * peak
    down, up = min(peak - low, _reach(rise, bend)), min(high - peak, _reach(-rise, bend))
    depth = rise * (down - up) + bend * (down**2 + up**2) / 2
    if down + up < _NARROWEST:
        return StockRange(peak, peak, 0)
    return StockRange(max(peak - down, low), min(peak + up, high), depth)


def _steady_stock(balance: float, storage: float, loss: float) -> float:
    """The fixed point of equations (10) to (13) if every year has this balance."""
    if balance < 0:
        return 0
    return storage if balance * (1 - loss) >= storage * loss else balance * (1 - loss) / loss


def _reach(fall: float, bend: float) -> float:
    """The distance d at which `fall` d + `bend` d² / 2 reaches the depth."""
    root = fall + math.sqrt(fall**2 + 2 * bend * _DEPTH)
    return 2 * _DEPTH / root if root > 0 else math.inf
