"""The designs that a planner compares, and the ground around them."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass, field
from functools import partial

import numpy as np
import pandas as pd

from helpers.fuel.model.reliability import on_mesh
from helpers.fuel.model.settlement import Design, Indicators, Settlement
from helpers.fuel.model.synthesis import LARGEST, Surface, on_grid

ASSESSED, OPTIMUM, CAPPED, SURE = "assessed", "optimum", "under the cap", "under the cap, 90% sure"
DEFAULT_CAP = 0.05

_EVEN = np.linspace(0, 1, 17)
_NEAR = np.linspace(-0.075, 0.075, 4)


@dataclass(frozen=True)
class Plan:
    """`capped` is the cheapest design that meets `cap`, or None if none does.

    With a history, `sure` is the same for the whole range of risk, and `ranges` holds each range.
    """

    place: Settlement
    assessed: Indicators | None
    best: Indicators
    capped: Indicators | None
    cap: float
    sure: Indicators | None = None
    ranges: Mapping[Design, tuple[float, float]] = field(default_factory=dict, compare=False)

    @property
    def designs(self) -> dict[str, Indicators]:
        named = {ASSESSED: self.assessed, OPTIMUM: self.best, CAPPED: self.capped, SURE: self.sure}
        return {name: found for name, found in named.items() if found}

    def surface(self, widest_reserve: float) -> Surface:
        """A grid that holds every design, and reserves up to `widest_reserve`."""
        reserves = [found.reserve for found in self.designs.values()]
        storages = [found.storage for found in self.designs.values()]
        highest = min(max(1.5 * max(reserves), 1.1 * widest_reserve, 0.02), LARGEST.reserve)
        return on_grid(
            partial(on_mesh, self.place),
            _axis(min(0, *reserves), highest, self.best.reserve),
            _axis(0, max(2 * max(storages), 0.1), self.best.storage),
        )


def _axis(low: float, high: float, best: float) -> list[float]:
    """Even steps, and more of them near the optimum, where the contours are small."""
    near = (best + (high - low) * _NEAR).clip(low, high)
    points: list[float] = np.union1d(low + (high - low) * _EVEN, near).tolist()
    return points


def designs(plan: Plan) -> pd.DataFrame:
    nominal = plan.place.nominal_demand
    frame = pd.DataFrame(
        {"design": name}
        | asdict(found)
        | {"capacity_tce": (1 + found.reserve) * nominal, "store_tce": found.storage * nominal}
        for name, found in plan.designs.items()
    )
    if plan.ranges:
        ranges = [plan.ranges[found.design] for found in plan.designs.values()]
        frame[["deficit_probability_low", "deficit_probability_high"]] = ranges
    return frame
