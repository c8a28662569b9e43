"""What a system has beside its units and its load: profiles, stores and planned outages."""

from dataclasses import dataclass

from helpers.arrays import Floats, require_range


@dataclass(frozen=True, eq=False)
class Profile:
    """A resource whose output in each step of the load is known, such as wind or solar."""

    name: str
    mw: Floats
    nameplate_mw: float

    def __post_init__(self) -> None:
        require_range("output_mw", self.mw)


@dataclass(frozen=True)
class Store:
    """`efficiency` is the round trip's. Its square root is lost on the way in, and again out."""

    name: str
    power_mw: float
    energy_mwh: float
    efficiency: float

    def __post_init__(self) -> None:
        require_range("power_mw", self.power_mw, 0)
        require_range("energy_mwh", self.energy_mwh, 0)
        require_range("efficiency", self.efficiency, 0, 1, above=True)

    @property
    def can_serve(self) -> bool:
        return self.power_mw > 0 and self.energy_mwh > 0


@dataclass(frozen=True)
class PlannedOutage:
    """One unit of the fleet is out from the step `first` until just before the step `stop`."""

    unit: int
    first: int
    stop: int

    def __post_init__(self) -> None:
        require_range("first", self.first, 0, whole=True)
        require_range("stop", self.stop, self.first, above=True, whole=True)
