"""Seeded farms."""

from typing import Any

import numpy as np

from helpers.tank import Tank
from helpers.tank.model.farm_study import Member

WEAR: dict[str, Any] = {
    "general_wear": 0.005,
    "local_wear": 0.08,
    "wear_scatter": 0.4,
    "relative_wear": (0.2, 0.4, 1, 1, 0.4),
    "weld_factor": 4,
}


def mixed_farm(size: int) -> list[Member]:
    """Synthetic tanks of the paper's design, up to 25 years old, with various P*.

    Their general wear is ten times the fitted one, so that inspections are worth budgeting for.
    """
    generator = np.random.default_rng(0)
    members = []
    for number in range(size):
        age, since = int(generator.integers(26)), int(generator.integers(1, 6))
        tank = Tank.rvs_5000(start_age=age, last_overhaul=max(age - since, 0), **WEAR)
        members.append(Member(f"T{number}", tank, float(generator.choice([0.95, 0.99, 0.999]))))
    return members
