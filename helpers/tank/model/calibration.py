"""Fit three numbers, by trying every point of a fixed grid, to the printed inspection counts."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from itertools import product

import numpy as np

from helpers.tank.model import greedy, reliability
from helpers.tank.model.design import Tank
from helpers.tank.model.problem import repair_ages

GENERAL_WEAR = (0.001, 0.0025, 0.005, 0.0075, 0.01, 0.0125, 0.015, 0.02, 0.03)
LOCAL_WEAR = tuple(hundredths / 100 for hundredths in range(6, 31))
WEAR_SCATTER = (0.1, 0.2, 0.3, 0.4, 0.5, 0.6)
GRID_POINTS = len(GENERAL_WEAR) * len(LOCAL_WEAR) * len(WEAR_SCATTER)


@dataclass(frozen=True)
class WearFit:
    general_wear: float
    local_wear: float
    wear_scatter: float
    counts: tuple[int, ...]
    misfit: int
    """The sum of squared differences from the printed counts."""


def wear_fits(tank: Tank, printed: Mapping[float, int]) -> list[WearFit]:
    """Every point at which all the P* can be met, best first. `printed` maps P* to a count.

    Of equal fits, the one with faster wear comes first, as it errs on the safe side.
    """
    found = (
        fit
        for general, local in product(GENERAL_WEAR, LOCAL_WEAR)
        for fit in _over_scatter(replace(tank, general_wear=general, local_wear=local), printed)
    )
    return sorted(found, key=lambda f: (f.misfit, -f.general_wear, -f.local_wear, -f.wear_scatter))


def _over_scatter(tank: Tank, printed: Mapping[float, int]) -> Iterator[WearFit]:
    year_ends = np.arange(tank.start_age, tank.service_life)[:, None] + 1
    margins = reliability.log_margins(tank, year_ends, repair_ages(tank))
    for scatter in WEAR_SCATTER:
        after_repair = reliability.tails(margins[..., 0], scatter, tank.fatigue_scatter)
        if 1 - after_repair.max() < max(printed):
            continue
        survival = 1 - reliability.tails(margins, scatter, tank.fatigue_scatter)
        schedules = [greedy.from_deadlines(greedy.deadlines(survival >= p)) for p in printed]
        counts = tuple(sum(map(bool, schedule or ())) for schedule in schedules)
        misfit = sum((a - b) ** 2 for a, b in zip(counts, printed.values(), strict=True))
        yield WearFit(tank.general_wear, tank.local_wear, scatter, counts, misfit)


def fitted(tank: Tank, fit: WearFit) -> Tank:
    return replace(
        tank,
        general_wear=fit.general_wear,
        local_wear=fit.local_wear,
        wear_scatter=fit.wear_scatter,
    )
