"""How many deep corrosion defects will a pipeline have? Forecasts from its inspection runs."""

from helpers.corrosion.api import Lines, fit

__all__ = ["Lines", "fit"]
