"""Seeded farms."""

import numpy as np

from helpers.tank import Tank
from helpers.tank.model.farm_study import Member


def mixed_farm(size: int) -> list[Member]:
    """Synthetic tanks of the paper's design, up to 25 years old, with various P*."""
    generator = np.random.default_rng(0)
    members = []
    for number in range(size):
        age, since = int(generator.integers(26)), int(generator.integers(1, 6))
        tank = Tank.rvs_5000(start_age=age, last_overhaul=max(age - since, 0))
        members.append(Member(f"T{number}", tank, float(generator.choice([0.95, 0.99, 0.999]))))
    return members
