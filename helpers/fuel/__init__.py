"""How much spare production and storage does a remote settlement's fuel supply need?"""

from helpers.fuel.api import Cheapest, Reliability, assess, optimise
from helpers.fuel.model.settlement import Settlement

__all__ = ["Cheapest", "Reliability", "Settlement", "assess", "optimise"]
