"""Where to dig on a corroding pipeline, and how many deep defects it will have."""

from helpers.corrosion.api import Lines, burst_mpa, fit

__all__ = ["Lines", "burst_mpa", "fit"]
