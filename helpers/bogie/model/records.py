"""The plane of km and days left until a planned repair, and the records of defects on it."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from helpers.arrays import Floats, Integers, require_range


class Corner(NamedTuple):
    """The lower left corner of a rectangle that reaches to the plane's far edges."""

    km: float
    days: float


@dataclass(frozen=True)
class Plane:
    max_km: float
    max_days: float

    def __post_init__(self) -> None:
        require_range("max_km", self.max_km, 0, above=True)
        require_range("max_days", self.max_days, 0, above=True)

    @property
    def area(self) -> float:
        return self.max_km * self.max_days

    @property
    def far_corner(self) -> Corner:
        return Corner(self.max_km, self.max_days)

    def area_above(self, corner: Corner) -> float:
        """The left side of the constraints (3), (10) and (14), in km·days."""
        return (self.max_km - corner.km) * (self.max_days - corner.days)


@dataclass(frozen=True)
class Records:
    """For each frame found defective, the km and days that were left until its planned repair."""

    km: Floats
    days: Floats

    def __len__(self) -> int:
        return len(self.km)

    def take(self, positions: Integers) -> "Records":
        return Records(self.km[positions], self.days[positions])

    def thinned(self, most: int) -> "Records":
        """At most this many records, evenly spaced in the order of their km."""
        if len(self) <= most:
            return self
        ranks = (2 * np.arange(most) + 1) * len(self) // (2 * most)
        return self.take(np.lexsort((self.days, self.km))[ranks])

    def beyond(self, corner: Corner) -> int:
        """The records with more km or more days than the corner: the sum in (4), (7) and (11)."""
        return int(np.count_nonzero((self.km > corner.km) | (self.days > corner.days)))


@dataclass(frozen=True)
class Batch:
    """The frames of one maker and casting year, and the settings of both methods."""

    records: Records
    frames_in_service: int
    plane: Plane
    thresholds: tuple[float, ...]
    zone_areas: tuple[float, ...]

    def __post_init__(self) -> None:
        require_range("km_to_repair", self.records.km, 0, self.plane.max_km)
        require_range("days_to_repair", self.records.days, 0, self.plane.max_days)
        require_range("frames_in_service", self.frames_in_service, max(len(self.records), 1))
        require_range("thresholds", self.thresholds, 0)
        require_range("zone_areas", self.zone_areas, 0, self.plane.area, above=True)

    @property
    def greatest_index(self) -> float:
        return len(self.records) / self.frames_in_service
