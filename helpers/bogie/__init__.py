"""When should a freight wagon be pulled for repair? Hazard zones from records of defects."""

from helpers.bogie.api import Zones, find_zones

__all__ = ["Zones", "find_zones"]
