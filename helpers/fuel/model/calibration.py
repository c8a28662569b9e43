"""The inputs that the paper does not give, fitted to its Table 1."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from helpers.arrays import Floats
from helpers.fuel.model.reliability import on_mesh
from helpers.fuel.model.settlement import MILLION, STORAGE_PRICED_AT, Design, Settlement

OF_PRODUCTION = "sd and mean, 15% of production"


@dataclass(frozen=True, eq=False)
class Targets:
    """Rows of Table 1, in roubles and tce. Each `noise` is the scale of a row's sampling error."""

    reserves: Floats
    storage: float
    cost: Floats
    damage: Floats
    stock: Floats
    damage_noise: float
    stock_noise: float


def misses(place: Settlement, targets: Targets) -> tuple[Floats, Floats]:
    """The model's damage and stock, less the printed ones."""
    found = [on_mesh(place, Design(float(r), targets.storage)) for r in targets.reserves]
    damage, stock = np.array([(f.expected_damage, f.expected_stock) for f in found]).T
    return damage - targets.damage, stock - targets.stock


def fit_demand_sd(place: Settlement, targets: Targets) -> Settlement:
    """The sd alone, from the damage row, with the mean demand at the nominal."""

    def trial(values: Floats) -> Settlement:
        return replace(place, demand_sd=float(values[0]), demand_shift=0)

    def residuals(values: Floats) -> Floats:
        return misses(trial(values), targets)[0] / targets.damage_noise

    from scipy.optimize import least_squares

    return trial(least_squares(residuals, [0.15], bounds=(0.01, 1), max_nfev=30).x)


def fit_demand(place: Settlement, targets: Targets) -> Settlement:
    """The sd and the mean together, from the damage and stock rows."""

    def trial(values: Floats) -> Settlement:
        return replace(place, demand_sd=float(values[0]), demand_shift=float(values[1]))

    def residuals(values: Floats) -> Floats:
        damage, stock = misses(trial(values), targets)
        return np.append(damage / targets.damage_noise, stock / targets.stock_noise)

    bounds = [0.01, -0.5], [1, 0.5]
    from scipy.optimize import least_squares

    return trial(least_squares(residuals, [0.15, 0.01], bounds=bounds, max_nfev=30).x)


def fit_storage_price(place: Settlement, targets: Targets) -> float:
    """What is left of the cost row after the reserve is paid for, per tce of capacity."""
    reserve_costs = [place.cost(Design(float(reserve), 0)) for reserve in targets.reserves]
    return float(np.mean(targets.cost - reserve_costs)) / (STORAGE_PRICED_AT * place.nominal_demand)


def demand_fits(paper: Settlement, targets: Targets) -> dict[str, Settlement]:
    of_production = replace(paper, production_sd_of="production")
    return {
        "sd alone": fit_demand_sd(paper, targets),
        "sd and mean": fit_demand(paper, targets),
        OF_PRODUCTION: fit_demand(of_production, targets),
    }


def calibration_table(fitted: dict[str, Settlement], targets: Targets) -> pd.DataFrame:
    rows = []
    for name, place in fitted.items():
        damage, stock = misses(place, targets)
        worst = np.abs(damage).max() / MILLION
        rows.append((name, place.demand_sd, place.demand_shift, worst, stock.min(), stock.max()))
    columns = ["fit", "demand_sd", "demand_shift", "damage_miss", "stock_from", "stock_to"]
    return pd.DataFrame(rows, columns=columns)
