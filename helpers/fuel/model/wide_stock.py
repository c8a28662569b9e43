"""The stationary law of a stock that wanders over more than a million sd of the balance.

That takes a tiny sd, and next to no drift or loss. A mesh would then lose a year's step in
rounding, but the stock is a reflected diffusion, whose density is known.
"""

from dataclasses import replace

import numpy as np

from helpers.fuel.model.balance import Smooth
from helpers.fuel.model.smooth_stock import smooth_stock
from helpers.fuel.model.stock_range import Means, StockRange, stock_range

WIDE = 1e6
"""In sd. Here the mesh and the diffusion are both good to about one part in 10,000."""


def wide_stock(balance: Smooth, storage: float, loss: float) -> Means | None:
    """None if the stock does not wander so far."""
    # So many small steps make a normal sum, whatever the tails of one.
    span = stock_range(replace(balance, spread=balance.sd), storage, loss)
    if span.width <= WIDE * balance.sd:
        return None
    points, weights = np.polynomial.legendre.leggauss(64)
    stocks = np.append(0, span.low + span.width * (points + 1) / 2)
    logs = (2 * balance.mean - loss * stocks) * stocks / balance.sd**2
    shape = np.exp(logs - logs.max())
    masses = shape[1:] * weights * span.width / 2
    deficit = balance.sd**2 / 2 * shape[0] / masses.sum()
    # How deep a deficit is, when there is one, depends only on the years near the empty store.
    near = smooth_stock(balance, StockRange(0, 50 * balance.spread, 0), loss=0, level=1)
    assert near is not None
    stock = masses @ stocks[1:] / masses.sum()
    return Means(deficit * near.probability / near.deficit, deficit, stock)
