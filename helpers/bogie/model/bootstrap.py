"""How firm the zones are: both methods, rerun on records drawn again with replacement."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from helpers.arrays import Floats
from helpers.bogie.model.records import Batch
from helpers.bogie.model.sweep import zones_by_area
from helpers.bogie.model.thresholds import zones_by_threshold
from helpers.bogie.model.zones import Rule, Zoning, zone_under

FEWEST_RESAMPLES = 20
MOST_DRAWS = 2_000_000
TAIL = 0.05
_STRIPS = 300


@dataclass(frozen=True)
class Resamples:
    by_threshold: list[Zoning]
    by_area: list[Zoning]

    def __len__(self) -> int:
        return len(self.by_area)

    def share_at_least(self, zone: int, km: Floats, days: Floats, rule: Rule = "either") -> Floats:
        """For each point, the share of resamples where the rule gives this zone or worse."""
        pairs = zip(self.by_threshold, self.by_area, strict=True)
        worse = [zone_under(rule, one.zone(km, days), two.zone(km, days)) for one, two in pairs]
        return np.asarray(np.mean(np.array(worse) >= zone, axis=0))


@dataclass(frozen=True)
class Bands:
    """For each boundary (rows) and each strip between `edges_km`, the days that it lies within."""

    edges_km: Floats
    low_days: Floats
    high_days: Floats


def resample(batch: Batch, wanted: int, seed: int) -> Resamples:
    """Each resample has as many records as the batch. A large batch gets fewer than `wanted`."""
    size = len(batch.records)
    count = min(wanted, max(MOST_DRAWS // size, FEWEST_RESAMPLES))
    # Sorted first, so that the order of a file's rows changes nothing.
    ordered = batch.records.take(np.lexsort((batch.records.days, batch.records.km)))
    generator = np.random.default_rng(seed)
    by_threshold, by_area = [], []
    for _ in range(count):
        drawn = ordered.take(np.sort(generator.integers(size, size=size)))
        by_threshold.append(zones_by_threshold(replace(batch, records=drawn)))
        by_area.append(zones_by_area(replace(batch, records=drawn)))
    return Resamples(by_threshold, by_area)


def bands(zonings: Sequence[Zoning]) -> Bands:
    edges = np.linspace(0, zonings[0].plane.max_km, _STRIPS + 1)
    middles = (edges[:-1] + edges[1:]) / 2
    return Bands(edges, *middle_range([zoning.heights(middles) for zoning in zonings]))


def middle_range(samples: ArrayLike) -> tuple[Floats, Floats]:
    """The 5th and 95th percentiles along the first axis, each rounded outwards to a sample."""
    values = np.asarray(samples, dtype=float)
    return (
        np.quantile(values, TAIL, axis=0, method="lower"),
        np.quantile(values, 1 - TAIL, axis=0, method="higher"),
    )
