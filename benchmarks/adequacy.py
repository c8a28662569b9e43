"""LOLE and EENS against gen-adequacy, and the model at growing sizes."""

from functools import partial

import numpy as np

from benchmarks.cases import Race, Workload
from helpers.adequacy.model.fleet import Fleet, Load
from helpers.adequacy.model.indices import indices_of
from helpers.adequacy.model.outage_table import outage_tables

_YEAR = 8760


def races() -> list[Race]:
    fleet, load = _system(1000, _YEAR, decimals=0)
    return [
        Race(
            name="LOLE and EENS, 1,000 units, a year of hours",
            peer_name="`gen-adequacy`",
            ours=partial(_ours, fleet, load),
            peer=partial(_gen_adequacy, fleet, load),
            agree=partial(np.allclose, rtol=1e-6, atol=0),
            goal=100,
        )
    ]


def workloads() -> list[Workload]:
    sizes = [(1000, 1, 0), (10_000, 1, 0), (10_000, 1, 3), (1000, 30, 0)]
    return [
        Workload(
            "adequacy",
            f"{units:,} units in whole {'kW' if decimals else 'MW'}, {years * _YEAR:,} hours",
            partial(_ours, *_system(units, years * _YEAR, decimals)),
        )
        for units, years, decimals in sizes
    ]


def _system(units: int, hours: int, decimals: int) -> tuple[Fleet, Load]:
    """Units of 10 to 400 MW, and a peak 2.5 standard deviations below the mean capacity."""
    generator = np.random.default_rng(0)
    capacity = generator.uniform(10, 400, units).round(decimals)
    rate = generator.uniform(0.01, 0.12, units)
    peak = capacity @ (1 - rate) - 2.5 * np.sqrt(capacity**2 @ (rate * (1 - rate)))
    turns = 2 * np.pi * np.arange(hours)
    shape = 8 + np.cos(turns / _YEAR) - np.cos(turns / 24) + generator.normal(0, 0.05, hours)
    return Fleet.of(capacity, rate), Load.hourly((peak * shape / shape.max()).round(decimals))


def _ours(fleet: Fleet, load: Load) -> tuple[float, float]:
    indices = indices_of(outage_tables(fleet, load.peak_mw).estimate, load)
    return indices.lole_hours, indices.eens_mwh


def _gen_adequacy(fleet: Fleet, load: Load) -> tuple[float, float]:
    """At its default resolution of 1 MW, which is exact for this system."""
    from gen_adequacy import Generator, SingleNodeSystem

    units = zip(fleet.capacity_mw.tolist(), fleet.outage_rate.tolist(), strict=True)
    system = SingleNodeSystem([Generator(mw, 1 - rate, 1000) for mw, rate in units], load.mw)
    return system.lole(), system.epns() * load.hours
