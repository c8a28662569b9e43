"""Method one: zones between three values of the index."""

import heapq
from bisect import bisect_left
from fractions import Fraction

import numpy as np

from helpers.bogie.model.records import Batch
from helpers.bogie.model.zones import Boundary, Zoning


def thresholds_from_costs(repair: float, idle: float, derailment: float) -> tuple[float, ...]:
    """(1/2, 1, 3/2) × (c₁ + c₂) / c₃.

    In exact fractions, since the index often equals a threshold, and rounding would pick the zone.
    """
    c1, c2, c3 = (Fraction(str(cost)) for cost in (repair, idle, derailment))
    return tuple(float(Fraction(halves, 2) * (c1 + c2) / c3) for halves in (1, 2, 3))


def zones_by_threshold(batch: Batch) -> Zoning:
    """The exact boundaries of I < i₁, I < i₂ and I < i₃."""
    records, frames = batch.records, batch.frames_in_service
    by_km = np.argsort(records.km)
    km, days = records.km[by_km].tolist(), records.days[by_km].tolist()
    boundaries = []
    for threshold in batch.thresholds:
        too_many = bisect_left(range(len(km) + 1), threshold, key=lambda count: count / frames)
        boundaries.append(_staircase(km, days, uncounted=len(km) - too_many + 1))
    return Zoning(batch.plane, tuple(boundaries))


def _staircase(km: list[float], days: list[float], uncounted: int) -> Boundary:
    """The edge of the points that have `uncounted` records or more with fewer km and fewer days.

    Going up in km, a heap holds that many records of the fewest days. Its top is the edge.
    """
    if uncounted == 0:
        return Boundary.through([(-np.inf, -np.inf)])
    heap = [-value for value in days[:uncounted]]
    heapq.heapify(heap)
    height = -heap[0]
    corners = {km[uncounted - 1]: height}
    for record_km, record_days in zip(km[uncounted:], days[uncounted:], strict=True):
        if record_days < height:
            heapq.heapreplace(heap, -record_days)
            if -heap[0] < height:
                corners[record_km] = height = -heap[0]
    return Boundary.through(corners.items())
