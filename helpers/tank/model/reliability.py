"""Each element's probability of failure, given its age and its last repair.

An element has one random factor, which multiplies its mean wear or fatigue damage. Its *margin* is
the largest factor that it would survive, so its risk is a lognormal tail with a closed form.
"""

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import ndtr

from helpers.arrays import Floats
from helpers.tank.model import limit_states
from helpers.tank.model.design import ELEMENTS, Plate, Tank

_JUNCTION = ELEMENTS.index("junction")
_STEPS_A_YEAR = 8
_BISECTIONS = 48


def risks(tank: Tank, age: ArrayLike, repaired: ArrayLike) -> Floats:
    """1 − P of each element at `age`. `repaired` has the elements along its first axis."""
    return tails(log_margins(tank, age, repaired), tank.wear_scatter, tank.fatigue_scatter)


def log_margins(tank: Tank, age: ArrayLike, repaired: ArrayLike) -> Floats:
    """The logarithm of each element's least margin over its limit states."""
    ages, repairs = np.asarray(age, dtype=float), np.asarray(repaired, dtype=float)
    least = [
        np.min(np.broadcast_arrays(*margins(tank, element, ages, last).values()), axis=0)
        for element, last in zip(ELEMENTS, repairs, strict=True)
    ]
    with np.errstate(divide="ignore"):
        return np.asarray(np.log(least))


def tails(log_margin: Floats, wear_scatter: float, fatigue_scatter: float) -> Floats:
    """Equation (S6). The factor on wear has a mean of 1, and that on fatigue a median of 1."""
    spread = np.sqrt(np.log1p(wear_scatter**2))
    scores = log_margin / spread + spread / 2
    scores[_JUNCTION] = log_margin[_JUNCTION] / fatigue_scatter
    return np.asarray(ndtr(-scores))


def margins(tank: Tank, element: str, age: Floats, repaired: Floats) -> dict[str, Floats]:
    """The margin against each of an element's limit states, by the limit state's name."""
    if element == "junction":
        return {"fatigue of the weld": _ratio(1.0, _damage(tank, age) - _damage(tank, repaired))}
    found = {
        _limit_name(tank, plate): _thinning_margin(tank, plate, age, repaired)
        for plate in tank.plates
        if plate.element == element
    }
    if element == "lower_courses":
        foot = _thinning_margin(tank, tank.plate("junction"), age, repaired)
        found["hoop strength at the foot of the shell"] = foot
    if element == "upper_courses":
        found["buckling under vacuum"] = _buckling_margin(tank, age)
    return found


def _limit_name(tank: Tank, plate: Plate) -> str:
    if plate.name == plate.element:
        return "least thickness"
    by_stress = limit_states.hoop_thickness_mm(tank, plate) >= tank.shell_limit_mm
    return (
        f"{'hoop strength' if by_stress else 'least thickness'} of {plate.name.replace('_', ' ')}"
    )


def _thinning_margin(tank: Tank, plate: Plate, age: Floats, repaired: Floats) -> Floats:
    """Spare thickness over mean wear: general since it was known, local since repair (S1).

    Measuring a plate counts as inspecting it, so its local damage is taken to be repaired then.
    """
    spare_mm = plate.known_mm - limit_states.least_thickness_mm(tank, plate)
    local_mm = plate.local_rate * (age - np.maximum(repaired, plate.known_at))
    return _ratio(spare_mm, plate.general_rate * (age - plate.known_at) + local_mm)


def _buckling_margin(tank: Tank, age: Floats) -> Floats:
    """Only general wear counts: a local patch does not soften a whole shell."""
    known_mm = np.array([course.known_mm for course in tank.courses])
    if limit_states.buckling_pressure_kpa(tank, known_mm) <= tank.vacuum_kpa:
        return np.zeros_like(age)
    wear_mm = np.stack([c.general_rate * (age - c.known_at) for c in tank.courses], axis=-1)
    rusted_through = _ratio(1.0, (wear_mm / known_mm).max(axis=-1))
    worn = np.isfinite(rusted_through)
    low, step = np.zeros_like(age), np.where(worn, rusted_through, 0.0)
    for _ in range(_BISECTIONS):
        step = step / 2
        left_mm = known_mm - (low + step)[..., None] * wear_mm
        low = low + step * (limit_states.buckling_pressure_kpa(tank, left_mm) > tank.vacuum_kpa)
    return np.where(worn, low, np.inf)


def _damage(tank: Tank, age: Floats) -> Floats:
    """Miner's sum from construction, as the junction thins at its mean rate."""
    edges = np.arange(int(np.max(age) + 1) * _STEPS_A_YEAR + 1) / _STEPS_A_YEAR
    foot = tank.plate("junction")
    wall_mm = foot.known_mm - foot.general_rate * ((edges[:-1] + edges[1:]) / 2 - foot.known_at)
    cycles = tank.cycles_per_year / _STEPS_A_YEAR
    # No filling can do more than crack the weld.
    steps = cycles * np.minimum(limit_states.damage_per_cycle(tank, wall_mm), 1)
    return np.asarray(np.interp(age, edges, np.append(0, steps.cumsum())))


def _ratio(capacity: float, demand: Floats) -> Floats:
    if capacity <= 0:
        return np.zeros_like(demand)
    with np.errstate(over="ignore"):
        return np.divide(capacity, demand, out=np.full_like(demand, np.inf), where=demand > 0)
