"""The pressure at which a corroded pipe fails, by the modified B31G method."""

from dataclasses import dataclass

import numpy as np

from helpers.arrays import Floats
from helpers.corrosion.model.listing import Listing

_FLOW_MARGIN_MPA = 68.95
"""The steel flows at its specified minimum yield strength (SMYS) plus 10,000 psi."""
_SHAPE = 0.85
"""The lost metal's area, as a share of its greatest depth times its length."""


@dataclass(frozen=True)
class Strength:
    """Of the pipe at each feature. A feature keeps its length as it deepens."""

    sound_mpa: Floats
    bulging: Floats

    @classmethod
    def of(
        cls, diameter_mm: Floats, wall_mm: Floats, smys_mpa: Floats, length_mm: Floats
    ) -> "Strength":
        z = length_mm**2 / (diameter_mm * wall_mm)
        short = np.minimum(z, 50)
        folias = np.where(
            z > 50, 0.032 * z + 3.3, np.sqrt(1 + 0.6275 * short - 0.003375 * short**2)
        )
        return cls(2 * wall_mm / diameter_mm * (smys_mpa + _FLOW_MARGIN_MPA), folias)

    @classmethod
    def at(cls, listing: Listing) -> "Strength":
        return cls.of(listing.diameter_mm, listing.wall_mm, listing.smys_mpa, listing.length_mm)

    def burst_mpa(self, depth_pct: Floats) -> Floats:
        lost = _SHAPE * depth_pct / 100
        return self.sound_mpa * (1 - lost) / (1 - lost / self.bulging)

    def depth_pct_at(self, pressure_mpa: Floats) -> Floats:
        """The depth that fails at this pressure. It is over 100 if the feature would leak first."""
        share = pressure_mpa / self.sound_mpa
        with np.errstate(divide="ignore", invalid="ignore"):
            depth = 100 / _SHAPE * (1 - share) / (1 - share / self.bulging)
        return np.where(share >= 1, 0, depth)
