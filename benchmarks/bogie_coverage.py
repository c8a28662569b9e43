"""How often the bootstrap's 90% ranges hold the truth, on synthetic records whose law is known.

    python -m benchmarks.bogie_coverage

The truth is the zoning of 1,050,000 records scattered around Table 1. Each trial draws 105 of them
as one year's records, and bootstraps those as the notebook does.
"""

from dataclasses import replace

import numpy as np

from benchmarks.bogie import sized_batch
from helpers.arrays import Floats
from helpers.bogie.model.bootstrap import bands, middle_range, resample
from helpers.bogie.model.sweep import zones_by_area
from helpers.bogie.model.thresholds import zones_by_threshold
from helpers.bogie.model.zones import Zoning

TRIALS, RESAMPLES, SEED = 200, 500, 2026


def main() -> None:
    year, population = sized_batch(105), sized_batch(1_050_000)
    by_threshold, by_area = zones_by_threshold(population), zones_by_area(population)
    generator = np.random.default_rng(SEED)
    trials = []
    for trial in range(TRIALS):
        drawn = generator.integers(len(population.records), size=len(year.records))
        found = resample(replace(year, records=population.records.take(drawn)), RESAMPLES, trial)
        low, high = middle_range([_corners(zoning) for zoning in found.by_area])
        held = (low <= _corners(by_area)) & (_corners(by_area) <= high)
        trials.append(
            [_held(by_threshold, found.by_threshold), _held(by_area, found.by_area), *held]
        )
    print("| Range | D1 to D2 | D2 to D3 | D3 to D4 |\n|---|--:|--:|--:|")
    names = "Band by threshold", "Band by area", "Corner, km", "Corner, days"
    for name, shares in zip(names, np.mean(trials, axis=0), strict=True):
        print(f"| {name} | {' | '.join(f'{share:.0%}' for share in shares)} |")


def _corners(zoning: Zoning) -> Floats:
    """A row of km and a row of days."""
    return np.transpose([(edge.km[0], edge.days[0]) for edge in zoning.boundaries])


def _held(truth: Zoning, resampled: list[Zoning]) -> Floats:
    """For each true boundary, the share of its run in km over which the band holds it."""
    band = bands(resampled)
    days = truth.heights((band.edges_km[:-1] + band.edges_km[1:]) / 2)
    held = (band.low_days <= days) & (days <= band.high_days)
    return np.asarray(np.mean(held, axis=1, where=days < truth.plane.max_days))


if __name__ == "__main__":
    main()
