"""How often will a fleet of generating units fall short of its load?"""

from helpers.adequacy.api import Risk, assess
from helpers.adequacy.model.plant import Plant

__all__ = ["Plant", "Risk", "assess"]
