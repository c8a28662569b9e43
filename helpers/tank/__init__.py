"""When should an oil tank be inspected? The cheapest schedule that keeps it reliable."""

from helpers.tank.api import Farm, Schedules, plan_farm, schedule
from helpers.tank.model.design import Tank

__all__ = ["Farm", "Schedules", "Tank", "plan_farm", "schedule"]
