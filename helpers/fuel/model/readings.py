"""The optimum by each search, and under each way to fill the paper's gaps."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import lru_cache, partial

import pandas as pd

from helpers.fuel.model import synthesis
from helpers.fuel.model.calibration import OF_PRODUCTION
from helpers.fuel.model.monte_carlo import simulate
from helpers.fuel.model.reliability import on_mesh, settled
from helpers.fuel.model.settlement import MILLION, Design, Indicators, Settlement

_GRID = [step / 100 for step in range(13)], [step / 10 for step in range(13)]
_SIMULATED_STORAGES = [0.5, 0.6, 0.7]


@dataclass(frozen=True)
class Reading:
    """One way to fill the paper's gaps, and the optimum that follows, free and on the grid."""

    place: Settlement
    best: Indicators
    on_grid: Design


@lru_cache(maxsize=4)
def reading_of(place: Settlement) -> Reading:
    best = settled(place, synthesis.optimum(place)).indicators
    return Reading(place, best, synthesis.on_grid(partial(on_mesh, place), *_GRID).best)


def readings_of(paper: Settlement, fitted: dict[str, Settlement]) -> dict[str, Reading]:
    of_production = fitted[OF_PRODUCTION]
    return {
        "our defaults": reading_of(paper),
        "storage cost linear, p = 1": reading_of(replace(paper, storage_exponent=1)),
        "15% of production, refitted": reading_of(of_production),
    }


def readings_table(readings: dict[str, Reading], printed: Design) -> pd.DataFrame:
    rows = []
    for name, each in readings.items():
        best, at_printed = each.best, settled(each.place, printed).indicators.expected_total
        rows.append(
            {
                "reading": name,
                "reserve": best.reserve,
                "storage": best.storage,
                "grid_reserve": each.on_grid.reserve,
                "grid_storage": each.on_grid.storage,
                "total_million_rub": best.expected_total / MILLION,
                "saving_pct": 100 * (1 - best.expected_total / at_printed),
            }
        )
    return pd.DataFrame(rows)


def searches(ours: Reading, reserves: Sequence[float], years: int, seed: int) -> pd.DataFrame:
    """The optimum by each method. Every total is then taken by the exact solver."""
    place = ours.place
    simulated = synthesis.on_grid(
        lambda design: simulate(place, design, years, seed).indicators,
        reserves,
        _SIMULATED_STORAGES,
    )
    found = {
        "grid, exact": ours.on_grid,
        "grid, Monte Carlo": simulated.best,
        "coordinate descent, exact": synthesis.coordinate_descent(place)[-1],
        "SciPy's Brent search, exact": ours.best.design,
    }
    return pd.DataFrame(
        [
            (name, d.reserve, d.storage, settled(place, d).indicators.expected_total / MILLION)
            for name, d in found.items()
        ],
        columns=["method", "reserve", "storage", "total_million_rub"],
    )


def valley_floors(paper: Settlement) -> pd.DataFrame:
    """The least total at each storage, in million roubles, for each shape of the storage cost."""
    storages = [step / 20 for step in range(6, 23)]
    rows = [
        (p, z, synthesis.valley_floor(replace(paper, storage_exponent=p), z) / MILLION)
        for p in (2, 1)
        for z in storages
    ]
    return pd.DataFrame(rows, columns=["exponent", "storage", "total"])
