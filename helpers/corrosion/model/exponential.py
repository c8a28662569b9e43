"""The established method: danger ranks that follow an exponential law, equations (1) to (5)."""

import math
from dataclasses import dataclass

RANKS = (0.25, 0.4)
"""The two ranks at which pipes are counted."""
CLASSES = {"potentially dangerous": 0.3, "critical": 0.6, "supercritical": 1.0}


@dataclass(frozen=True)
class Law:
    """`scale` is the paper's γ and `total` its n."""

    scale: float
    total: float

    @classmethod
    def through(cls, many: float, few: float, ranks: tuple[float, float] = RANKS) -> "Law":
        """From the counts at or above two ranks, equations (2) and (1)."""
        if not many > few > 0:
            raise ValueError("The count must fall from the lower rank to the higher, but not to 0.")
        scale = (ranks[1] - ranks[0]) / math.log(many / few)
        return cls(scale, many / math.exp(-ranks[0] / scale))

    def above(self, rank: float) -> float:
        """Equation (3). A trend can take γ or n below zero, and then nothing is left."""
        if self.scale <= 0 or self.total <= 0:
            return 0.0
        return self.total * math.exp(-rank / self.scale)


@dataclass(frozen=True)
class Trend:
    """A law, and how much its γ and n grow in a year."""

    now: Law
    scale_rate: float
    total_rate: float

    @classmethod
    def between(cls, earlier: Law, now: Law, years: float) -> "Trend":
        return cls(now, (now.scale - earlier.scale) / years, (now.total - earlier.total) / years)

    def after(self, years: float) -> Law:
        """Equations (4) and (5)."""
        return Law(
            self.now.scale + self.scale_rate * years, self.now.total + self.total_rate * years
        )
