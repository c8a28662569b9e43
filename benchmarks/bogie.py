"""The sweep against the paper's bilinear program in SCIP, and the whole model at two sizes."""

from functools import partial
from operator import eq

import numpy as np

from benchmarks.cases import Race, Workload
from helpers import collection
from helpers.bogie.model.bootstrap import resample
from helpers.bogie.model.index import hazard_index
from helpers.bogie.model.records import Batch, Corner, Plane, Records
from helpers.bogie.model.sweep import nested_optima
from helpers.notebook.printed import read_printed


def races() -> list[Race]:
    return [_race(sized_batch(size)) for size in (105, 1000)]


def workloads() -> list[Workload]:
    return [
        Workload("bogie zones and bootstrap", f"{size:,} records", partial(_whole_model, size))
        for size in (105, 1050)
    ]


def _race(batch: Batch) -> Race:
    # Ties would send the two down different paths, so SCIP is handed our ceilings.
    ceilings = [best.ceiling for best in nested_optima(batch)]
    return Race(
        name=f"bogie zones, {len(batch.records):,} records",
        peer_name="the paper's bilinear program in SCIP",
        ours=lambda: [best.records_beyond for best in nested_optima(batch)],
        peer=lambda: list(map(partial(_scip, batch), batch.zone_areas, ceilings)),
        agree=eq,
        goal=100,
    )


def _scip(batch: Batch, area: float, ceiling: Corner) -> int:
    """Problem (3) to (6) as printed, with SCIP's own settings."""
    from pyscipopt import Model, quicksum  # type: ignore[import-not-found, unused-ignore]

    model, plane, records = Model(), batch.plane, batch.records
    model.hideOutput()
    km, days = model.addVar(ub=ceiling.km), model.addVar(ub=ceiling.days)
    beyond = [model.addVar(vtype="B") for _ in range(len(records))]
    for delta, s, t in zip(beyond, records.km.tolist(), records.days.tolist(), strict=True):
        model.addCons((1 - delta) * s <= km)
        model.addCons((1 - delta) * t <= days)
    model.addCons((plane.max_km - km) * (plane.max_days - days) >= area)
    model.setObjective(quicksum(beyond))
    model.optimize()
    if model.getStatus() != "optimal":
        raise RuntimeError(f"SCIP stopped with: {model.getStatus()}")
    return round(float(model.getObjVal()))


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
    return index, nested_optima(batch), resample(batch, 500, seed=0)
