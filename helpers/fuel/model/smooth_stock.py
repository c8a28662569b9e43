"""The stationary law of the stock when the balance has a density.

Equation (S2) is imposed at the nodes of a piecewise polynomial. Its mesh is fine near the empty
and the full store and coarse between, so a store thousands of sd wide costs little more.
"""

import math
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray
from scipy.linalg import lapack

from helpers.arrays import Floats
from helpers.fuel.model.balance import GAUSS_POINTS, GAUSS_WEIGHTS, Smooth
from helpers.fuel.model.stock_range import Means, StockRange

_DEGREE = 6
_NODES = -np.cos(np.linspace(0, np.pi, _DEGREE + 1))
_TO_POWERS = np.linalg.inv(np.vander(_NODES, increasing=True))
_ORDERS = np.arange(1, _DEGREE + 2)
# From a panel's nodes to the powers of their polynomial's integral, which is zero at −1.
_TO_INTEGRAL = np.vstack([-((-1.0) ** _ORDERS), np.eye(_DEGREE + 1)]) / _ORDERS @ _TO_POWERS
_TO_AREA = _TO_INTEGRAL.sum(axis=0)
_MOST_PANELS = 700
_BATCH = 20_000


def smooth_stock(balance: Smooth, span: StockRange, loss: float, level: int) -> Means | None:
    """Each level halves every panel. None if that would take too much work."""
    edges = _mesh(balance, span, 1 - loss, level)
    if level > 1 and len(edges) > _MOST_PANELS:
        return None
    halves = (edges[1:] - edges[:-1]) / 2
    nodes = np.append(edges[:-1, None] + halves[:, None] * (_NODES[:-1] + 1), edges[-1])
    starts = np.append(0, nodes / (1 - loss))
    moments = _moments(balance, edges, starts)
    below, above = _solve(_transitions(moments[1:])).T
    panels = np.arange(0, len(nodes) - 1, _DEGREE)[:, None] + np.arange(_DEGREE + 1)
    probability, deficit = _deficits(moments[0], halves, below[panels])
    stock = span.low + halves @ above[panels] @ _TO_AREA
    return Means(probability, deficit, float(stock))


def smooth_deficits(balance: Smooth, stock: float) -> tuple[float, float]:
    """The probability and the mean of the deficit when the stock never varies."""
    moments = _moments(balance, np.array([stock, stock + balance.spread]), np.zeros(1))
    return _deficits(moments[0], np.array([balance.spread / 2]), np.ones((1, _DEGREE + 1)))


def _mesh(balance: Smooth, span: StockRange, kept: float, level: int) -> Floats:
    step = 2.5 * kept * balance.grain
    bumps = min(span.width / step, 12) if balance.grain < balance.spread / 2 else 1
    even = math.ceil(max(span.depth / 4, bumps))
    points = [span.low + span.width * i / even for i in range(1, even)]
    for doubling in range(math.ceil(math.log2(span.width / max(even, 2) / step))):
        points += [span.low + step * 2**doubling, span.high - step * 2**doubling]
    # The law bends where a run of worst years from the top ends, or of best years from below.
    for stock, extreme in (span.high, balance.low), (span.low, balance.high):
        points += [stock := kept * (stock + extreme) for _ in range(8)]
    edges, least = [span.low], 1e-6 * min(step, span.width)
    for point in sorted(points):
        if edges[-1] + least < point < span.high - least:
            edges.append(point)
    parts = 2**level
    panels = pairwise([*edges, span.high])
    return np.array(
        [a + (b - a) * i / parts for a, b in panels for i in range(parts)] + [span.high]
    )


def _moments(balance: Smooth, edges: Floats, starts: Floats) -> Floats:
    """For each start and panel, the means of the powers of where `start` − balance falls in it.

    A panel's variable runs from −1 to 1. The first and last panels are all that lies below and
    above the mesh, each in its neighbour's variable.
    """
    size = max(_BATCH // (len(edges) + len(balance.edges)), 1)
    if len(starts) > size:
        batches = [starts[i : i + size] for i in range(0, len(starts), size)]
        return np.concatenate([_moments(balance, edges, batch) for batch in batches])
    start, left, half = _stretches(balance, edges, starts)
    balances = left + half * (GAUSS_POINTS[:, None] + 1)
    terms = np.empty((_DEGREE + 2, *balances.shape))
    terms[0] = balance.density(balances, left) * half * GAUSS_WEIGHTS[:, None]
    origin = starts[start]
    panel = edges.searchsorted(origin - left - half)
    inner = np.minimum(np.maximum(panel, 1), len(edges) - 1)
    local = (origin - edges[inner] - balances) * (2 / (edges[inner] - edges[inner - 1])) + 1
    for order in _ORDERS:
        np.multiply(terms[order - 1], local, out=terms[order])
    slots = (start * (len(edges) + 1) + panel) * len(terms) + np.arange(len(terms))[:, None]
    shape = len(starts), len(edges) + 1, len(terms)
    sums = np.bincount(slots.ravel(), terms.sum(axis=1).ravel(), math.prod(shape))
    return np.asarray(sums, dtype=float).reshape(shape)


def _stretches(
    balance: Smooth, edges: Floats, starts: Floats
) -> tuple[NDArray[np.intp], Floats, Floats]:
    """The balance's own pieces, cut wherever `start` − balance crosses an edge of the mesh.

    Each has its start's index, its left end and half its width.
    """
    cuts = np.empty((len(starts), len(edges) + len(balance.edges)))
    cuts[:, : len(edges)] = np.minimum(
        np.maximum(starts[:, None] - edges, balance.low), balance.high
    )
    cuts[:, len(edges) :] = balance.edges
    cuts.sort()
    widths = cuts[:, 1:] - cuts[:, :-1]
    real = widths > 0
    return real.nonzero()[0], cuts[:, :-1][real], widths[real] / 2


def _transitions(moments: Floats) -> Floats:
    """A row for each start: the chance to fall below the mesh, each node's weight, and above."""
    weights = moments[:, 1:-1, :-1] @ _TO_POWERS
    rows = np.zeros((len(moments), weights.shape[1] * _DEGREE + 3))
    rows[:, 0], rows[:, -1] = moments[:, 0, 0], moments[:, -1, 0]
    rows[:, 1:-2] = weights[:, :, :-1].reshape(len(moments), -1)
    rows[:, 1 + _DEGREE : -1 : _DEGREE] += weights[:, :, -1]
    return rows


def _solve(rows: Floats) -> Floats:
    """P(stock < node) and its complement, each solved for so that both tails keep their digits."""
    system = -rows[:, 1:-1]
    system.flat[:: len(rows) + 1] += rows.sum(axis=1)
    # Pivoting on the transpose keeps to the diagonal, so large values never swamp small ones.
    factors, pivots, _ = lapack.dgetrf(system.T, overwrite_a=True)
    solved: Floats = lapack.dgetrs(factors, pivots, rows[:, [-1, 0]], trans=1)[0]
    return solved


def _deficits(moments: Floats, halves: Floats, below: Floats) -> tuple[float, float]:
    """Equation (S3), from the moments of −balance and P(stock < node), a row for each panel."""
    inside, over = moments[1:-1], moments[-1]
    probability = np.vdot(inside[:, :-1] @ _TO_POWERS, below) + over[0]
    whole_panels = (halves * (below @ _TO_AREA)).cumsum() @ moments[2:, 0]
    part_panels = np.vdot(inside @ _TO_INTEGRAL, halves[:, None] * below)
    return float(probability), float(whole_panels + part_panels + halves[-1] * (over[1] - over[0]))
