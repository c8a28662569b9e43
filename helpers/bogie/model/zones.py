"""The four zones of either method: three nested staircases on the plane."""

from collections.abc import Iterable
from dataclasses import dataclass
from itertools import pairwise
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from helpers.arrays import Floats, Integers
from helpers.bogie.model.records import Corner, Plane

ZONE_NAMES = {1: "negligible", 2: "acceptable", 3: "undesirable", 4: "critical"}
PULLED_FROM = 3
"""A doubtful wagon is pulled in this zone or a worse one."""

Rule = Literal["threshold", "area", "either"]
"""Whose zone counts: one method's, or the worse of the two."""


@dataclass(frozen=True)
class Boundary:
    """A staircase, as its corners: km rise and days fall.

    A point is on the safe side if it has more km and more days than some corner.
    """

    km: Floats
    days: Floats

    @classmethod
    def through(cls, corners: Iterable[tuple[float, float]]) -> "Boundary":
        km, days = np.array(list(corners), dtype=float).T
        return cls(km, days)

    def days_to_exceed(self, km: ArrayLike) -> Floats:
        """The days that a wagon with these km must exceed. Infinite where none would do."""
        passed = np.searchsorted(self.km, np.asarray(km), side="left")
        return np.asarray(np.append(np.inf, self.days)[passed])


@dataclass(frozen=True)
class Zoning:
    """Boundary j has the zones D1 to Dj on its safe side."""

    plane: Plane
    boundaries: tuple[Boundary, ...]

    @classmethod
    def of_rectangles(cls, plane: Plane, corners: Iterable[Corner]) -> "Zoning":
        """Zones of the shape in Figure 1."""
        return cls(plane, tuple(Boundary.through([corner]) for corner in corners))

    def zone(self, km: ArrayLike, days: ArrayLike) -> Integers:
        """From 1 to 4. A point on a boundary takes the worse zone."""
        failed = [np.asarray(days) <= edge.days_to_exceed(km) for edge in self.boundaries]
        return np.asarray(1 + np.sum(failed, axis=0))

    def heights(self, km: Floats) -> Floats:
        """A row for each boundary: its days at these km, kept within the plane."""
        rows = [edge.days_to_exceed(km) for edge in self.boundaries]
        return np.asarray(np.clip(rows, 0, self.plane.max_days))

    def shares(self) -> Floats:
        """Each zone's share of the plane."""
        return np.diagonal(overlap(self, self))


def km_steps(*zonings: Zoning) -> Floats:
    """The km at which any boundary steps, with both ends of the plane."""
    max_km = zonings[0].plane.max_km
    steps = [edge.km for zoning in zonings for edge in zoning.boundaries]
    return np.unique(np.clip(np.concatenate([[0, max_km], *steps]), 0, max_km))


def overlap(first: Zoning, second: Zoning) -> Floats:
    """The exact share of the plane in each zone of `first` (rows) and of `second` (columns)."""
    steps, plane = km_steps(first, second), first.plane
    top, bottom = np.full(len(steps) - 1, plane.max_days), np.zeros(len(steps) - 1)
    rows, columns = (np.vstack([top, z.heights(steps[1:]), bottom]) for z in (first, second))
    areas = []
    for upper, lower in pairwise(rows):
        common = np.minimum(upper, columns[:-1]) - np.maximum(lower, columns[1:])
        areas.append((np.maximum(common, 0) * np.diff(steps)).sum(axis=1))
    return np.asarray(np.array(areas) / plane.area)


def disagreement(first: Zoning, second: Zoning) -> float:
    """The share of the plane that the two put in different zones."""
    shares = overlap(first, second)
    return float(shares[~np.eye(len(shares), dtype=bool)].sum())


def zone_under(rule: Rule, by_threshold: ArrayLike, by_area: ArrayLike) -> Integers:
    """The zone that counts under a rule."""
    if rule == "either":
        return np.asarray(np.maximum(by_threshold, by_area))
    return np.asarray(by_area if rule == "area" else by_threshold)


def label(zone: int) -> str:
    return f"D{zone} {ZONE_NAMES[zone]}"
