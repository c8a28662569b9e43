"""The stationary law of the stock when the balance takes a few values, as in a history.

P(stock < level) is then a staircase. Equation (S2) is solved for its mean over each cell of a
mesh, which gives the mean deficit and stock. The probability needs the staircase at single points,
so there the equation is unrolled, year by year, until the cells carry little of the answer.
"""

import math

import numpy as np
from numpy.typing import NDArray
from scipy.linalg import lapack, lu_factor, lu_solve

from helpers.arrays import Floats
from helpers.fuel.model.balance import Discrete
from helpers.fuel.model.stock_range import Means, StockRange
from helpers.fuel.model.year import TIE, deficit

_MOST_WORK = 1e11
_MOST_ENTRIES = 3e7
_BATCH = 500_000

Indices = NDArray[np.intp]


def stepped_stock(balance: Discrete, span: StockRange, loss: float, level: int) -> Means | None:
    """Each level doubles the cells. None if that would take too much work."""
    kept = 1 - loss
    edges = _mesh(balance, span, kept, level)
    cells, band = len(edges) - 1, _bandwidth(balance, edges, kept)
    entries = cells * min(3 * band, cells)
    if level > 1 and (entries > _MOST_ENTRIES or entries * min(band, cells) > _MOST_WORK):
        return None
    below, above = _solve(balance, edges, kept, band).T
    widths, needs = np.diff(edges), -balance.values
    areas = np.append(0, np.cumsum(widths * below))
    short = np.interp(needs, edges, areas) + np.maximum(needs - span.high, 0)
    return Means(
        probability=_probability(balance, edges, below, kept, level),
        deficit=float(balance.weights @ short),
        stock=float(span.low + widths @ above),
    )


def stepped_deficits(balance: Discrete, stock: float) -> tuple[float, float]:
    """The probability and the mean of the deficit when the stock never varies."""
    short = deficit(np.array(stock), balance.values)
    weights = balance.weights * (short > TIE)
    return float(weights.sum()), float(weights @ short)


def _mesh(balance: Discrete, span: StockRange, kept: float, level: int) -> Floats:
    """Even cells, cut at the stocks from which a few years empty or fill the store exactly.

    Where there are few such stocks, as with round numbers and no loss, the solution is exact.
    """
    budget = 48 * 2**level
    stretch = min(max(span.width / (12 * kept * balance.spread), 1), 16)
    known = newest = np.array([span.low, span.high])
    for _ in range(budget):
        earlier = np.subtract.outer(newest / kept, balance.values).ravel()
        earlier = earlier[(span.low < earlier) & (earlier < span.high)]
        _, first = np.unique(np.round(earlier / TIE), return_index=True)
        newest = earlier[first[~np.isin(np.round(earlier[first] / TIE), np.round(known / TIE))]]
        if not 0 < len(newest) <= budget - len(known):
            break
        known = np.append(known, newest)
    edges = np.union1d(known, np.linspace(span.low, span.high, math.ceil(budget * stretch) + 1))
    edges = np.append(span.low, edges[1:][np.diff(edges) > min(TIE, span.width / budget / 32)])
    edges[-1] = span.high
    return edges


def _bandwidth(balance: Discrete, edges: Floats, kept: float) -> int:
    """The most cells that lie between a cell and one that it depends on."""
    ends = np.searchsorted(edges, np.subtract.outer(edges / kept, [balance.low, balance.high]))
    return int(np.abs(ends - np.arange(len(edges))[:, None]).max()) + 2


def _overlaps(
    edges: Floats, kept: float, values: Floats, weights: Floats
) -> tuple[Indices, Floats]:
    """Pairs of cells, and the share of the first that maps into the second a year earlier.

    The second is −1 below the mesh, and the number of cells above it.
    """
    count = len(edges)
    mapped = edges / kept - values[:, None]
    cuts = np.concatenate([mapped, edges.clip(mapped[:, :1], mapped[:, -1:])], axis=1)
    order = np.argsort(cuts, axis=1, kind="stable")
    lengths = np.diff(np.take_along_axis(cuts, order, axis=1), axis=1)
    passed = np.cumsum(order[:, :-1] < count, axis=1)
    value, place = np.nonzero(lengths > 1e-15)
    row, column = passed[value, place] - 1, place - passed[value, place]
    shares = lengths[value, place] * weights[value] * kept / np.diff(edges)[row]
    return np.stack([row, column]), shares


def _solve(balance: Discrete, edges: Floats, kept: float, band: int) -> Floats:
    """The cell means of P(stock < level) and of its complement."""
    cells = len(edges) - 1
    banded = 3 * band < cells
    system, exits = np.zeros((cells, 3 * band + 1 if banded else cells)), np.zeros((cells, 2))
    batch = max(_BATCH // cells, 1)
    for i in range(0, len(balance.values), batch):
        values, weights = balance.values[i : i + batch], balance.weights[i : i + batch]
        (row, column), shares = _overlaps(edges, kept, values, weights)
        for side, beyond in enumerate([cells, -1]):
            exits[:, side] += np.bincount(row, shares * (column == beyond), cells)
        moves = (column >= 0) & (column < cells) & (column != row)
        place = column - row + 2 * band if banded else column
        np.subtract.at(system.ravel(), (row * system.shape[1] + place)[moves], shares[moves])
    diagonal = exits.sum(axis=1) - system.sum(axis=1)
    system[np.arange(cells), 2 * band if banded else np.arange(cells)] = diagonal
    # Pivoting on the transpose keeps to the diagonal, so large values never swamp small ones.
    solved: Floats
    if banded:
        factors, pivots, _ = lapack.dgbtrf(system.T, band, band, overwrite_ab=True)
        solved, _ = lapack.dgbtrs(factors, band, band, exits, pivots, trans=1)
    else:
        solved = lu_solve(lu_factor(system.T, overwrite_a=True), exits, trans=1)
    return solved


def _probability(balance: Discrete, edges: Floats, below: Floats, kept: float, level: int) -> float:
    """Follow the stock that each run of years needs backwards, until it is sure or impossible.

    A run that carries little of the answer is settled by its cell's mean.
    """
    table = np.concatenate([[0], below, [1]])
    needs, weights = -balance.values, balance.weights
    share = len(needs) / (2000 * 4**level) if level else math.inf
    negligible = share * max(weights @ table[np.searchsorted(edges, needs - TIE)], 1e-30)
    total = 0.0
    for _ in range(50 * 2**level):
        cell = np.searchsorted(edges, needs - TIE)
        parts = weights * table[cell]
        undecided = (cell > 0) & (cell < len(edges)) & (parts > negligible)
        total += parts[~undecided].sum()
        if not undecided.any():
            return float(total)
        earlier = np.subtract.outer(needs[undecided] / kept, balance.values).ravel()
        _, first, same = np.unique(np.round(earlier / TIE), return_index=True, return_inverse=True)
        needs = earlier[first]
        runs = np.outer(weights[undecided], balance.weights).ravel()
        weights = np.asarray(np.bincount(same, runs), dtype=float)
    return float(total + weights @ table[np.searchsorted(edges, needs - TIE)])
