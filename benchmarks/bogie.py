"""The sweep and the index against a few lines of plain NumPy, and the whole model at two sizes.

Both rivals are our own code. No installable peer comes near them: a general solver needs a tenth
of a second for the paper's program on 105 records.
"""

from functools import partial
from operator import eq

import numpy as np

from benchmarks.cases import Race, Workload
from helpers import collection
from helpers.arrays import Floats
from helpers.bogie.model.bootstrap import resample
from helpers.bogie.model.index import hazard_index
from helpers.bogie.model.rates import held_out_rates
from helpers.bogie.model.records import Batch, Corner, Plane, Records
from helpers.bogie.model.sweep import nested_optima
from helpers.notebook.printed import read_printed

WAGONS = 10_000


def races() -> list[Race]:
    batches = [sized_batch(size) for size in (105, 1000)]
    return [*map(_zones_race, batches), *map(_index_race, batches)]


def workloads() -> list[Workload]:
    return [
        Workload(
            "bogie zones, bootstrap and lifts", f"{size:,} records", partial(_whole_model, size)
        )
        for size in (105, 1050)
    ]


def _zones_race(batch: Batch) -> Race:
    # Ties would send the two down different paths, so the rival is handed our ceilings.
    ceilings = [best.ceiling for best in nested_optima(batch)]
    return Race(
        name=f"bogie zones, {len(batch.records):,} records",
        peer_name="our own four lines of NumPy, which try every km",
        ours=lambda: [best.records_beyond for best in nested_optima(batch)],
        peer=lambda: list(map(partial(_every_km, batch), batch.zone_areas, ceilings)),
        agree=eq,
    )


def _every_km(batch: Batch, area: float, ceiling: Corner) -> int:
    """Put a corner on the hyperbola at each record's km, and count what it covers."""
    km, days, plane = batch.records.km, batch.records.days, batch.plane
    at_km = km[km <= min(ceiling.km, plane.max_km - area / plane.max_days)][:, None]
    at_days = np.minimum(plane.max_days - area / (plane.max_km - at_km), ceiling.days)
    return len(km) - int(((km <= at_km) & (days <= at_days)).sum(axis=1).max())


def _index_race(batch: Batch) -> Race:
    records, frames = batch.records, batch.frames_in_service
    km, days = (np.random.default_rng(0).random((WAGONS, 2)) * batch.plane.far_corner).T

    def counted() -> Floats:
        beyond = (records.km >= km[:, None]) | (records.days >= days[:, None])
        return np.asarray(beyond.sum(axis=1) / frames)

    return Race(
        name=f"bogie index of {WAGONS:,} wagons, {len(records):,} records",
        peer_name="our own two lines of NumPy, which count every pair",
        ours=lambda: hazard_index(records, frames, km, days),
        peer=counted,
        agree=np.array_equal,
    )


def sized_batch(size: int) -> Batch:
    """Table 1, or for another size, seeded records scattered around it."""
    given = read_printed(collection.printed_path("bogie")).inputs
    plane = Plane(given["max_km"], given["max_days"])
    points = np.loadtxt(collection.DATA / "bogie" / "table_1.csv", delimiter=",", skiprows=1)
    frames = given["frames_in_service"] * size // len(points)
    if size != len(points):
        generator = np.random.default_rng(0)
        scattered = generator.normal(generator.choice(points, size), [10_000, 50])
        points = np.minimum(np.abs(scattered).round(), plane.far_corner)
    thresholds, areas = tuple(given["thresholds"][0]), tuple(given["zone_areas"])
    return Batch(Records(*points.T), frames, plane, thresholds, areas)


def _whole_model(size: int) -> object:
    batch = sized_batch(size)
    records = batch.records
    index = hazard_index(records, batch.frames_in_service, records.km, records.days)
    return index, nested_optima(batch), resample(batch, 500, 0), held_out_rates(batch, None, 0)
