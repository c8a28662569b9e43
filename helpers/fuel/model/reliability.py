"""The middle model: equations (5) to (9) as V grows without limit, with no simulation."""

from dataclasses import dataclass

from helpers.fuel.model.balance import Smooth, balance_law
from helpers.fuel.model.settlement import Design, Indicators, Settlement, indicators
from helpers.fuel.model.smooth_stock import smooth_deficits, smooth_stock
from helpers.fuel.model.stepped_stock import stepped_deficits, stepped_stock
from helpers.fuel.model.stock_range import Means, stock_range
from helpers.fuel.model.wide_stock import WIDE, wide_stock

NEGLIGIBLE = 1e-18
"""A probability, or a share of the nominal demand, that is given as zero."""
_SETTLED = 1e-4
_LEVELS = 10


@dataclass(frozen=True)
class Settled:
    """`error` is the largest relative change in an indicator when the mesh was last halved."""

    indicators: Indicators
    error: float


def settled(place: Settlement, design: Design) -> Settled:
    """Halve the mesh until the indicators settle, or until a limit on work is reached."""
    # A staircase can agree with itself by chance, so a history needs three meshes to agree, and
    # the coarsest does not count.
    fewest, agreeing = (4, 3) if place.has_history else (2, 2)
    results: list[Means] = []
    for level in range(_LEVELS):
        if (means := _means(place, design, level)) is None:
            break
        results.append(means)
        if len(results) >= fewest and _change(results[-agreeing:]) < _SETTLED:
            break
    return Settled(_indicators(place, design, results[-1]), _change(results[-2:]))


def on_mesh(place: Settlement, design: Design, level: int = 0) -> Indicators:
    """The indicators from one mesh. The coarsest is quick, and good enough to steer a search."""
    means = _means(place, design, level)
    if means is None:
        raise ValueError(f"A mesh halved {level} times is too large.")
    return _indicators(place, design, means)


def _means(place: Settlement, design: Design, level: int) -> Means | None:
    made, used, loss = place.production(design.reserve), place.demand(), place.storage_loss
    mixed = type(made) is not type(used) and design.storage > 0 and loss < 1
    balance = balance_law(made, used, 2 * 2**level if mixed else None)
    span = stock_range(balance, design.storage, loss)
    if isinstance(balance, Smooth):
        if span.width > WIDE * balance.sd and (wide := wide_stock(balance, design.storage, loss)):
            return wide
        if span.width:
            return smooth_stock(balance, span, loss, level)
        return Means(*smooth_deficits(balance, span.high), span.high)
    if span.width:
        return stepped_stock(balance, span, loss, level)
    return Means(*stepped_deficits(balance, span.high), span.high)


def _indicators(place: Settlement, design: Design, means: Means) -> Indicators:
    probability, deficit, stock = (float(mean) if mean > NEGLIGIBLE else 0.0 for mean in means)
    return indicators(place, design, min(probability, 1.0), deficit, stock)


def _change(results: list[Means]) -> float:
    series = zip(*results, strict=True)
    return float(max((max(means) - min(means)) / max(means[-1], NEGLIGIBLE) for means in series))
