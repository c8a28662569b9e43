"""The paper's tank, the RVS-5000. A test holds the notebook's defaults to the same values."""

from typing import Any

_PRINTED = {
    "diameter_m": 20.92,
    "height_m": 14.9,
    "course_mm": (10, 7, 7, 6, 5, 5, 4, 4, 4, 4),
    "bottom_mm": 5,
    "roof_mm": 3,
    "fill_m": 14.2,
    "density_kg_m3": 900,
    "overpressure_kpa": 2.0,
    "vacuum_kpa": 0.25,
    "strength_mpa": 230,
    "cycles_per_year": 60,
    "steel_price": 300,
    "cost_factor": 3,
    "fixed_prices": (0, 0, 0, 0),
    "failure_loss": None,
    "interest_rate": 0.03,
    "depreciation_rate": 0.05,
    "start_age": 0,
    "service_life": 40,
    "last_overhaul": None,
}
_FITTED = {
    "general_wear": 0.0005,
    "local_wear": 0.134,
    "wear_scatter": 0.41,
    "relative_wear": (0.07, 0.14, 1, 1, 0.14),
    "weld_factor": 3,
}
_ASSUMED = {
    "budget": "fund",
    "shell_limit_mm": 2.5,
    "bottom_limit_mm": 2.5,
    "roof_limit_mm": 2.3,
    "buckling_factor": 0.55,
    "fatigue_scatter": 0.7,
}
RVS_5000: dict[str, Any] = {**_PRINTED, **_FITTED, **_ASSUMED}
