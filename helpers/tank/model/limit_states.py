"""Stresses and resistances. None of this is in the paper: the equations S are the report's."""

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from helpers.arrays import Floats
from helpers.tank.model.design import Plate, Tank
from helpers.tank.model.standards import api_653_least_mm

GRAVITY = 9.81
YOUNG_MPA = 206_000.0
POISSON = 0.3
AREA_REDUCTION = 0.5
ENDURANCE_MPA = 150.0
"""With `AREA_REDUCTION`, round figures for mild steel in Langer's fatigue curve."""
_FOIL_MM = 1e-6
"""Stands for a plate that has rusted through, so that no formula divides by zero."""


def pressure_kpa(tank: Tank, level_m: float) -> float:
    """Product and gas, at a height above the bottom."""
    return _weight_kn_m3(tank) * max(tank.fill_m - level_m, 0) + tank.overpressure_kpa


def least_thickness_mm(tank: Tank, plate: Plate) -> float:
    if plate.name in ("bottom", "roof"):
        return tank.bottom_limit_mm if plate.name == "bottom" else tank.roof_limit_mm
    return max(hoop_thickness_mm(tank, plate), tank.shell_limit_mm)


def hoop_thickness_mm(tank: Tank, plate: Plate) -> float:
    """Where the hoop stress at the foot of a course reaches the design strength (S2)."""
    level_m = 0 if plate.name == "junction" else tank.courses.index(plate) * tank.course_height_m
    return pressure_kpa(tank, level_m) * tank.radius_m / tank.strength_mpa


def buckling_pressure_kpa(tank: Tank, course_mm: ArrayLike) -> Floats:
    """The vacuum that buckles a stepped shell (S3). The last axis runs over the courses."""
    slenderness = 1000 * tank.radius_m / np.maximum(course_mm, _FOIL_MM)
    softness = tank.course_height_m / tank.radius_m * (slenderness**2.5).sum(axis=-1)
    return np.asarray(tank.buckling_factor * 1000 * YOUNG_MPA / softness)


def junction_stress_mpa(tank: Tank, wall_mm: ArrayLike) -> Floats:
    """Bending stress at the foot of a full shell that is clamped to its bottom (S4)."""
    wall_m = np.maximum(wall_mm, _FOIL_MM) / 1000
    decay = (3 * (1 - POISSON**2)) ** 0.25 / np.sqrt(tank.radius_m * wall_m)
    moment = (pressure_kpa(tank, 0) - _weight_kn_m3(tank) / decay) / (2 * decay**2)
    return np.asarray(6 * np.maximum(moment, 0) / wall_m**2 / 1000)


def damage_per_cycle(tank: Tank, wall_mm: ArrayLike) -> Floats:
    """One over the median number of fillings that crack the weld, by Langer's curve (S5)."""
    amplitude = tank.weld_factor * junction_stress_mpa(tank, wall_mm) / 2
    ductility = YOUNG_MPA / 4 * np.log(1 / (1 - AREA_REDUCTION))
    return np.asarray((np.maximum(amplitude - ENDURANCE_MPA, 0) / ductility) ** 2)


def _weight_kn_m3(tank: Tank) -> float:
    return tank.density_kg_m3 * GRAVITY / 1000


def plate_table(tank: Tank) -> pd.DataFrame:
    return pd.DataFrame(
        {
            "plate": plate.name,
            "element": plate.element,
            "design_mm": plate.design_mm,
            "measured_mm": dict(tank.measured).get(plate.name),
            "least_mm": least_thickness_mm(tank, plate),
            "general_mm_a_year": plate.general_rate,
            "local_mm_a_year": plate.local_rate,
            "mass_t": plate.mass_t,
            "api_653_least_mm": api_653_least_mm(tank, plate),
        }
        for plate in tank.plates
    )
