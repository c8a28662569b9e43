"""How often the test against pulling at random errs, on synthetic records whose lift is known.

    python -m benchmarks.bogie_lift

Each trial draws a year's records and a sample of 2,000 wagons from one synthetic fleet. With a
hazard, a wagon near its repair is that many times as likely to have a defect. The true lift is
that of the trial's own zones by area, over all 100,000 wagons.
"""

from dataclasses import replace

import numpy as np

from helpers import bogie
from helpers.bogie.model.rates import Fleet, held_out_rates
from helpers.bogie.model.records import Records
from helpers.bogie.model.sweep import zones_by_area
from helpers.bogie.model.zones import PULLED_FROM
from tests.oracles.bogie_fleets import defects_among, hazard_near_repair, wagons_in_service

TRIALS, SAMPLE, SEED = 400, 2000, 2026
CASES = [(30, 1), (105, 1), (1000, 1), (30, 2), (105, 2), (1000, 2)]


def main() -> None:
    print("| Records | Hazard | Lift found | True lift | Range holds it | Said to beat random |")
    print("|--:|--:|--:|--:|--:|--:|")
    for size, times in CASES:
        lift, truth, held, better = np.nanmean(_trials(size, times), axis=0)
        print(f"| {size:,} | {times} × | {lift:.2f} | {truth:.2f} | {held:.0%} | {better:.1%} |")


def _trials(size: int, times: float) -> list[list[float]]:
    generator, example = np.random.default_rng(SEED), bogie.find_zones().batch
    fleet = wagons_in_service(100_000, generator).sort_values("km_to_repair")
    hazard, everywhere = hazard_near_repair(fleet, times), Records(*fleet.to_numpy().T)
    rows = []
    for _ in range(TRIALS):
        records = defects_among(fleet, hazard, size, generator)
        batch = replace(example, records=Records(*records.to_numpy().T))
        sample = everywhere.take(generator.integers(len(fleet), size=SAMPLE))
        found = held_out_rates(batch, Fleet(sample, np.ones(SAMPLE)), seed=1).pulled("area")
        pulled = zones_by_area(batch).zone(everywhere.km, everywhere.days) >= PULLED_FROM
        truth = hazard[pulled].mean() / hazard.mean()
        rows.append([found.lift, truth, found.low <= truth <= found.high, found.low > 1])
    return rows


if __name__ == "__main__":
    main()
