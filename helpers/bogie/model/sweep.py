"""Method two, problems (4) to (14), solved exactly by a sweep along the area's hyperbola.

A corner covers the records that are not beyond it. It can be lowered to the greatest km and the
greatest days among them: that keeps its count and only adds area. So only such tight corners need
to be tried.
"""

from dataclasses import dataclass

import numpy as np

from helpers.arrays import Floats, Integers
from helpers.bogie.model.records import Batch, Corner, Plane, Records
from helpers.bogie.model.zones import Zoning


@dataclass(frozen=True)
class Optimum:
    """One problem and all its solutions.

    A corner is optimal exactly if it is feasible and lies at or above one of the tight corners
    (`tight_km`, `tight_days`). `corner` is the one of the largest area, and then of the most km.
    """

    least_area: float
    ceiling: Corner
    corner: Corner
    records_beyond: int
    tight_km: Floats
    tight_days: Floats


def nested_optima(batch: Batch) -> list[Optimum]:
    """The three problems in turn. Each corner is the ceiling of the next."""
    optima, ceiling = [], batch.plane.far_corner
    for area in batch.zone_areas:
        optima.append(best_corner(batch.records, batch.plane, area, ceiling))
        ceiling = optima[-1].corner
    return optima


def zones_by_area(batch: Batch) -> Zoning:
    return Zoning.of_rectangles(batch.plane, [best.corner for best in nested_optima(batch)])


def best_corner(records: Records, plane: Plane, area: float, ceiling: Corner) -> Optimum:
    """The corner within `ceiling` that leaves `area` above it and the fewest records beyond it."""
    if not 0 < area <= plane.area:
        raise ValueError(f"The area {area:g} must be above 0 and at most {plane.area:g}.")
    km, days = records.km, records.days
    coverable = (plane.max_km - km) * (plane.max_days - days) >= area
    coverable &= (km <= ceiling.km) & (days <= ceiling.days)
    if coverable.any():
        km, days = km[coverable], days[coverable]
        # Tight corners of equal count cannot contain one another, so as km rise their days fall.
        tight_km = _best_levels(km, plane.max_km, plane.max_days - days, area)
        tight_days = _best_levels(days, plane.max_days, plane.max_km - km, area)[::-1]
    else:
        tight_km = tight_days = np.zeros(1)
    areas = (plane.max_km - tight_km) * (plane.max_days - tight_days)
    largest = np.flatnonzero(areas == areas.max())[-1]
    corner = Corner(float(tight_km[largest]), float(tight_days[largest]))
    return Optimum(area, ceiling, corner, records.beyond(corner), tight_km, tight_days)


def _best_levels(values: Floats, edge: float, other_sides: Floats, area: float) -> Floats:
    """The values on one axis at which a corner on the hyperbola covers the most records.

    As the corner slides along, a record comes in at its own value, and goes out where its other
    side gets too short for the area. The count is a running sum of those events.
    """
    levels, coming = np.unique(values, return_counts=True)
    stops = _long_enough(edge - levels, np.sort(other_sides), area)
    going = np.bincount(stops, minlength=len(levels) + 1)[:-1]
    covered = np.cumsum(coming - going)
    return np.asarray(levels[covered == covered.max()])


def _long_enough(sides: Floats, other_sides: Floats, area: float) -> Integers:
    """For each other side, how many of the falling `sides` make up the area with it."""
    counts = np.searchsorted(-sides, -area / other_sides, side="right")
    # The division may round either way. The product decides, as in constraint (3).
    padded = np.concatenate([[np.inf], sides, [0]])
    while True:
        too_few = padded[counts + 1] * other_sides >= area
        too_many = padded[counts] * other_sides < area
        if not (too_few | too_many).any():
            return counts
        counts = counts + too_few - too_many
