"""What planners read from an outage table and a load: LOLE, EENS and load-carrying capability."""

from dataclasses import dataclass

from helpers.adequacy.model.fleet import Load
from helpers.adequacy.model.outage_table import OutageTable


@dataclass(frozen=True)
class Indices:
    """Each is a sum over the whole series, not a rate a year."""

    lole_hours: float
    lole_days: float
    eens_mwh: float


def indices_of(table: OutageTable, load: Load) -> Indices:
    return Indices(
        lole_hours=float(table.loss_probability(load.mw).sum()) * load.step_hours,
        lole_days=float(table.loss_probability(load.daily_peak_mw).sum()),
        eens_mwh=float(table.expected_shortfall_mw(load.mw).sum()) * load.step_hours,
    )


def carrying_capability_mw(
    table: OutageTable, load: Load, unit_mw: float, outage_rate: float
) -> float:
    """The load that one more unit lets the fleet add to every hour, with no rise in hourly LOLE.

    LOLE rises in steps, so this bisects, to a millionth of the unit's size.
    """
    ordered = load.mw.copy()
    ordered.sort()  # a search for ordered values is several times faster

    def lole(added_mw: float) -> float:
        return float(table.loss_probability(ordered + added_mw).sum())

    def bearable(added_mw: float) -> bool:
        with_unit = (1 - outage_rate) * lole(added_mw - unit_mw) + outage_rate * lole(added_mw)
        return with_unit <= target * (1 + 1e-12)

    target = lole(0)
    low, high = 0.0, unit_mw
    if bearable(high):
        return high
    for _ in range(20):
        middle = (low + high) / 2
        low, high = (middle, high) if bearable(middle) else (low, middle)
    return low
