"""The innermost model: one year of the fuel supply, equations (10) to (13)."""

import numpy as np

from helpers.arrays import Floats

TIE = 1e-11
"""A shortfall this small is a rounding error: resources that equal the demand meet it."""


def carried_stock(leftover: Floats, storage: float, loss: float) -> Floats:
    """Fuel that survives to the next heating season, equation (10)."""
    return np.minimum((1 - loss) * leftover, storage)


def deficit(stock: Floats, balance: Floats) -> Floats:
    """Demand that is not met, equations (11) and (12). The balance is production less demand."""
    return np.maximum(-(stock + balance), 0)


def leftover(stock: Floats, balance: Floats) -> Floats:
    """Fuel that remains when the season ends, equations (11) and (13)."""
    return np.maximum(stock + balance, 0)


def next_stock(stock: Floats, balance: Floats, storage: float, loss: float) -> Floats:
    return carried_stock(leftover(stock, balance), storage, loss)
