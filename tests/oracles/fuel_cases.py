"""Settlements and designs, each with its indicators found by a separate method."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import product

import numpy as np

from helpers.arrays import Floats
from helpers.fuel.model.laws import Observed
from helpers.fuel.model.monte_carlo import simulate
from helpers.fuel.model.reliability import settled
from helpers.fuel.model.settlement import Design, Settlement
from tests.oracles import fuel_reference as reference

Case = tuple[Settlement, Design, Floats]
"""The last is the expected value, or two rows that bound it."""

PAPER, DESIGN = Settlement.paper(), Design(0.05, 0.6)
_LATTICE_FLOOR = 1e-6
"""Smaller values are judged by their error over this, as the lattice is not exact for them."""


def random_case(random: np.random.Generator) -> tuple[Settlement, Design]:
    """Often with an edge: no store, no loss or all lost, one sd of zero, a hard cut."""
    sds = random.uniform(0.03, 0.4, 2) * random.choice([[1, 1], [1, 1], [0, 1], [1, 0], [1e-4, 1]])
    place = replace(
        PAPER,
        demand_sd=sds[0],
        production_sd=sds[1],
        demand_shift=random.uniform(-0.05, 0.05),
        production_sd_of=str(random.choice(["demand", "production"])),
        truncate_at=random.choice([1, 2, 4, 4, 8]),
        storage_loss=random.choice([0, 0, 0.01, 0.1, 0.1, 0.5, 1]),
    )
    return place, Design(random.uniform(-0.2, 0.25), random.choice([0, 0.05, 0.3, 0.6, 1, 2]))


def normal_laws(count: int) -> Iterator[Case]:
    for seed in range(count):
        place, design = random_case(np.random.default_rng([0, seed]))
        yield place, design, reference.by_lattice(place, design)


def one_column(count: int) -> Iterator[Case]:
    for seed in range(count):
        random = np.random.default_rng([1, seed])
        place, design = random_case(random)
        place = replace(place, demand_shift=0, demand_sd=0.05, production_sd=0.15)
        years = synthetic_years(random.choice([5, 24, 100]), seed)[0]
        if seed % 2:
            place = replace(place, demand_years=years)
        else:
            place = replace(place, production_years=years)
        yield place, design, reference.by_lattice(place, design)


def both_columns(count: int) -> Iterator[Case]:
    for seed in range(count):
        random = np.random.default_rng([2, seed])
        used, made = synthetic_years(random.choice([5, 10, 24]), seed)
        loss = random.choice([0, 0.02, 0.1, 0.5])
        place = replace(PAPER, demand_years=used, production_years=made, storage_loss=loss)
        design = Design(random.uniform(-0.1, 0.1), random.choice([0.05, 0.3, 0.6, 1]))
        place = replace(place, demand_shift=0)
        yield place, design, np.array(reference.bounds(place, design))


def closed_forms() -> Iterator[Case]:
    """Down to an sd of 10⁻⁷, and up to a store of 10⁹ sd."""
    for sd, split in product([0.05, 1e-2, 1e-4, 1e-5, 1e-7], [(0.6, 0.8), (0, 1), (1, 0)]):
        place = replace(PAPER, demand_shift=0, truncate_at=12, storage_loss=0)
        place = replace(place, demand_sd=sd * split[0], production_sd=sd * split[1])
        for score in -3, 0, 1, 6:
            yield place, Design(score * sd, 0), reference.without_store(score * sd, sd)
        for score in -3, -1, -0.1, -0.01:
            yield place, Design(score * sd, 100), reference.endless_store(score * sd, sd)
        for storage in 0.6, 10, 100:
            yield place, Design(0, storage), reference.wide_store_without_drift(sd, storage)


def error_of(case: Case, floor: float = _LATTICE_FLOOR) -> float:
    """The largest relative error. Against bounds, it is the distance to the further one."""
    place, design, expected = case
    found = reference.shares(settled(place, design).indicators, place)
    return float((np.abs(found - expected) / np.maximum(np.abs(expected), floor)).max())


def coverage(place: Settlement, design: Design, years: int, seeds: int) -> dict[str, float]:
    """The share of seeds whose 95% interval holds the exact value."""
    exact = settled(place, design).indicators
    runs = [simulate(place, design, years, seed) for seed in range(seeds)]
    shares = {}
    for name in runs[0].errors:
        low, high = np.array([run.interval(name) for run in runs]).T
        value = getattr(exact, name)
        shares[name] = float(np.mean((low <= value) & (value <= high)))
    return shares


def synthetic_years(count: int, seed: int) -> tuple[Observed, Observed]:
    """Demand with a long upper tail, and production, in whole tce."""
    random = np.random.default_rng(seed)
    used, made = 4000 * random.lognormal(0, 0.11, count), random.normal(4200, 600, count)
    return Observed(tuple(used.round().tolist())), Observed(tuple(made.round().tolist()))
