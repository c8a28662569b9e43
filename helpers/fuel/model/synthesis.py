"""The outer model: the reserve and storage of least expected total, equations (2) to (4).

The mean deficit is convex in the two (but for the cut of production at zero), and so is a cost
whose exponent is at least 1. So the total has no false minimum.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cache, lru_cache, partial
from itertools import product

import numpy as np

from helpers.arrays import Floats
from helpers.errors import InputError
from helpers.fuel.model.reliability import NEGLIGIBLE, on_mesh, settled
from helpers.fuel.model.settlement import STORAGE_PRICED_AT, Design, Indicators, Settlement

LARGEST = Design(reserve=3, storage=100)
STEP = Design(reserve=1e-4, storage=1e-3)
"""A recommended design is a multiple of this, so that it can be typed in as it is shown."""
_NOTHING = Design(0, 0)
_GOLDEN = (math.sqrt(5) - 1) / 2
_MOST_ROUNDS = 25
_PRECISION = 1e-4

Risk = Callable[[Design], float]
"""A design's probability of a deficit, by some measure."""


@dataclass(frozen=True, eq=False)
class Surface:
    """`totals` and `probabilities` have a row for each reserve and a column for each storage."""

    reserves: Floats
    storages: Floats
    totals: Floats
    probabilities: Floats

    @property
    def best(self) -> Design:
        row, column = np.unravel_index(self.totals.argmin(), self.totals.shape)
        return Design(float(self.reserves[row]), float(self.storages[column]))


def on_grid(
    evaluate: Callable[[Design], Indicators], reserves: Sequence[float], storages: Sequence[float]
) -> Surface:
    """The paper's uniform grid, by either solver."""
    found = [[evaluate(Design(reserve, storage)) for storage in storages] for reserve in reserves]
    totals = np.array([[each.expected_total for each in row] for row in found])
    probabilities = np.array([[each.deficit_probability for each in row] for row in found])
    return Surface(np.array(reserves), np.array(storages), totals, probabilities)


def golden_section(function: Callable[[float], float], high: float) -> float:
    """The minimum between 0 and `high`, to a ten-thousandth of that range."""
    low, tolerance = 0.0, 1e-4 * high
    left, right = (1 - _GOLDEN) * high, _GOLDEN * high
    at_left, at_right = function(left), function(right)
    while high - low > tolerance:
        if at_left <= at_right:
            high, right, at_right = right, left, at_left
            left = high - _GOLDEN * (high - low)
            at_left = function(left)
        else:
            low, left, at_left = left, right, at_right
            right = low + _GOLDEN * (high - low)
            at_right = function(right)
    return (low + high) / 2 if low else 0.0


def coordinate_descent(place: Settlement) -> list[Design]:
    """The paper's search: from nothing, the best reserve and the best storage in turn."""
    path = [_NOTHING]
    limits = _affordable(place, _total(place, 0, 0))
    for _ in range(_MOST_ROUNDS):
        before = path[-1]
        reserve = golden_section(lambda x: _total(place, x, path[-1].storage), limits.reserve)
        path.append(Design(reserve, before.storage))
        storage = golden_section(lambda x: _total(place, path[-1].reserve, x), limits.storage)
        path.append(Design(reserve, storage))
        moves = abs(reserve - before.reserve), abs(storage - before.storage)
        if moves[0] <= 5e-4 * limits.reserve and moves[1] <= 5e-4 * limits.storage:
            break
    return path


@lru_cache(maxsize=4)
def optimum(place: Settlement, known: Design = _NOTHING, precision: float = _PRECISION) -> Design:
    """By SciPy's Brent search, one inside another. Unlike a descent, it cannot stall at a kink.

    The better the `known` design, the less ground there is to search.
    """
    limits = _affordable(place, _total(place, known.reserve, known.storage))

    @cache
    def best_storage(reserve: float) -> tuple[float, float]:
        return _minimum(lambda storage: _total(place, reserve, storage), limits.storage, precision)

    reserve, _ = _minimum(lambda reserve: best_storage(reserve)[1], limits.reserve, precision)
    corners = product(
        _either_side(reserve, STEP.reserve), _either_side(best_storage(reserve)[0], STEP.storage)
    )
    return Design(*min(corners, key=lambda corner: _total(place, *corner)))


def valley_floor(place: Settlement, storage: float) -> float:
    """The least total that any reserve gives with this storage."""
    limits = _affordable(place, _total(place, 0, storage))
    return _minimum(lambda reserve: _total(place, reserve, storage), limits.reserve)[1]


def cheapest_under_cap(place: Settlement, cap: float, best: Indicators) -> Indicators | None:
    """The least total whose deficit probability is at most `cap`, given the free optimum.

    None if the largest design allowed misses the cap.
    """
    if best.deficit_probability <= cap:
        return best

    def risk(design: Design, level: int = 0) -> float:
        return on_mesh(place, design, level).deficit_probability

    storage = storage_under_cap(place, risk, cap, best.storage)
    for design in rounded_up(least_reserve(partial(risk, level=1), storage, cap), storage):
        found = settled(place, design).indicators
        if found.deficit_probability <= cap:
            return found
    return None


def storage_under_cap(
    place: Settlement, risk: Risk, cap: float, guess: float, precision: float = _PRECISION
) -> float:
    """The storage whose total is least, when each has the least reserve that meets the cap."""

    def total_at_cap(storage: float) -> float:
        design = Design(least_reserve(risk, storage, cap), storage)
        total = on_mesh(place, design).expected_total
        if design.reserve == LARGEST.reserve and (left := risk(design)) > cap:
            return total + place.cost(LARGEST) * (1 + left)
        return total

    limits = _affordable(place, min(total_at_cap(guess), total_at_cap(guess + 1)))
    return _either_side(_minimum(total_at_cap, limits.storage, precision)[0], STEP.storage)[-1]


def least_reserve(risk: Risk, storage: float, cap: float) -> float:
    """The largest reserve allowed, if even that misses the cap."""
    from scipy.optimize import brentq

    @cache
    def excess(reserve: float) -> float:
        return math.log(max(risk(Design(reserve, storage)), NEGLIGIBLE) / cap) - 1e-12

    if excess(0) <= 0:
        return 0
    for high in (0.2, LARGEST.reserve):
        if excess(high) <= 0:
            return float(brentq(excess, 0, high, xtol=STEP.reserve / 100))
    return LARGEST.reserve


def rounded_up(reserve: float, storage: float) -> Iterator[Design]:
    """Designs of whole steps from this reserve upwards, ever further apart, to the largest."""
    steps = math.ceil(reserve / STEP.reserve)
    for extra in (2**n - 1 for n in range(16)):
        reserve = min(round((steps + extra) * STEP.reserve, 4), LARGEST.reserve)
        yield Design(reserve, storage)
        if reserve == LARGEST.reserve:
            return


def _either_side(value: float, step: float) -> list[float]:
    return sorted({round(whole(value / step) * step, 9) for whole in (math.floor, math.ceil)})


def _total(place: Settlement, reserve: float, storage: float) -> float:
    return on_mesh(place, Design(reserve, storage)).expected_total


def _affordable(place: Settlement, total: float) -> Design:
    """No optimum spends more on either means than a total that is already within reach."""
    if not (place.reserve_price and place.storage_price):
        raise InputError("An optimum needs reserve_price and storage_price to be above 0.")
    reserve = total / place.cost(Design(1, 0))
    stores = total / place.cost(Design(0, STORAGE_PRICED_AT))
    storage = STORAGE_PRICED_AT * stores ** (1 / place.storage_exponent)
    return Design(min(reserve, LARGEST.reserve), min(storage, LARGEST.storage))


def _minimum(
    function: Callable[[float], float], high: float, precision: float = _PRECISION
) -> tuple[float, float]:
    """Where a function is least between 0 and `high`, and its value there."""
    from scipy.optimize import minimize_scalar

    if high <= 0:
        return 0, function(0)
    tolerance = precision * min(high, 2)
    found = minimize_scalar(function, bounds=(0, high), options={"xatol": tolerance})
    if found.x < 3 * tolerance and (at_zero := function(0)) <= found.fun:
        return 0, at_zero
    return float(found.x), float(found.fun)
