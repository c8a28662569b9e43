"""How the optimum moves when one input does."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from helpers.fuel.model.laws import Observed
from helpers.fuel.model.reliability import on_mesh
from helpers.fuel.model.settlement import Design, Indicators, Settlement
from helpers.fuel.model.synthesis import optimum

_DEMAND_SDS = (0.05, 0.1, 0.15, 0.2)


@dataclass(frozen=True)
class Shift:
    """`regret` is the share by which the unchanged optimum now costs more than the new one."""

    name: str
    value: float | None
    best: Indicators
    regret: float


def sensitivities(place: Settlement, best: Design) -> list[Shift]:
    shifts = []
    for name, value in _trials(place):
        change: dict[str, Any] = {name: value}
        shifts.append(_shift(name, value, replace(place, **change), best))
    if place.has_history:
        shifts.append(_shift("worst year left out", None, without_worst_year(place), best))
    return shifts


def without_worst_year(place: Settlement) -> Settlement:
    """The same settlement, had the year of the lowest balance not been observed."""
    made, used = place.production_years, place.demand_years
    shares = [np.array(law.with_mean(1).values) if law else np.ones(1) for law in (made, used)]
    worst = int((shares[0] - shares[1]).argmin())

    def rest(law: Observed | None) -> Observed | None:
        others = () if law is None else law.values[:worst] + law.values[worst + 1 :]
        return Observed(others) if any(others) else law

    return replace(place, production_years=rest(made), demand_years=rest(used))


def _trials(place: Settlement) -> list[tuple[str, float]]:
    trials = [] if place.demand_years else [("demand_sd", sd) for sd in _DEMAND_SDS]
    scaled = [] if place.production_years else ["production_sd"]
    for name in [*scaled, "storage_loss", "deficit_price", "reserve_price", "storage_price"]:
        now = getattr(place, name)
        low, high = (now / 2, now * 1.5) if now else (0.05, 0.1)
        trials += [(name, low), (name, min(high, 1) if name == "storage_loss" else high)]
    return trials


def _shift(name: str, value: float | None, changed: Settlement, kept: Design) -> Shift:
    designs = optimum(changed, kept, precision=2e-3), kept
    best, unmoved = (on_mesh(changed, design, level=1) for design in designs)
    regret = unmoved.expected_total / best.expected_total - 1 if best.expected_total else np.nan
    return Shift(name, value, best, max(regret, 0))
