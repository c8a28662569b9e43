"""Synthetic fleets, and defects drawn from them with a known hazard."""

import numpy as np
import pandas as pd

from helpers.arrays import Floats


def wagons_in_service(size: int, generator: np.random.Generator) -> pd.DataFrame:
    """Wagons caught at a random moment of their cycle, which ends when km or days run out."""
    km_a_day = generator.uniform(110, 290, size)
    days_run = generator.random(size) * np.minimum(1095, 210_000 / km_a_day)
    left = {"km_to_repair": 210_000 - km_a_day * days_run, "days_to_repair": 1095 - days_run}
    return pd.DataFrame(left).round()


def hazard_near_repair(fleet: pd.DataFrame, times: float) -> Floats:
    """Each wagon's hazard: `times` with at most 50,000 km or 300 days left, and otherwise 1."""
    near = (fleet["km_to_repair"] <= 50_000) | (fleet["days_to_repair"] <= 300)
    return np.where(near, float(times), 1.0)


def defects_among(
    fleet: pd.DataFrame, hazard: Floats, size: int, generator: np.random.Generator
) -> pd.DataFrame:
    drawn = generator.choice(len(fleet), size, p=hazard / hazard.sum())
    return fleet.iloc[drawn].reset_index(drop=True)
