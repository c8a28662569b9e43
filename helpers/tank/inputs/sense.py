"""Values that are possible, but more likely to be a slip of unit or of year."""

from collections import defaultdict
from collections.abc import Iterator, Mapping

from helpers.tank.model.design import Tank
from helpers.text.words import some

_FASTEST_WEAR = 1.0
"""In mm a year. Bottoms, which wear fastest, are reported at up to 0.9."""
_DEAREST_STEEL = 10_000
"""In dollars a tonne."""


def doubts(tanks: Mapping[str, Tank]) -> list[str]:
    """`tanks` are by the name that opens a sentence."""
    names = defaultdict(list)
    for name, tank in tanks.items():
        for sign in _signs(tank):
            names[sign].append(name)
    found = [f"{some(those, 5)}: {sign}." for sign, those in names.items()]
    todays = {tank.built + tank.start_age for tank in tanks.values() if tank.built}
    if todays and max(todays) - min(todays) > 1:
        found.append(
            f"By built and start_age, the tanks' plans start in years from {min(todays)} to "
            f"{max(todays)}. The farm's budget takes them all to start together. Check the ages."
        )
    return found


def _signs(tank: Tank) -> Iterator[str]:
    measured = [plate for plate in tank.plates if plate.known_at]
    if any(p.known_mm < p.design_mm / 2 or p.general_rate > _FASTEST_WEAR for p in measured):
        yield (
            f"a plate has lost over half its thickness, or over {_FASTEST_WEAR:g} mm a year. Check "
            "that its reading is in mm, and is what is left, not what was lost"
        )
    if 0 < tank.loss_per_failure < tank.design_cost / 10:
        yield (
            "failure_loss is under a tenth of what the tank cost to build. Check that it is in "
            "dollars, not in thousands"
        )
    if tank.steel_price > _DEAREST_STEEL:
        yield f"steel_price is over ${_DEAREST_STEEL:,} a tonne. Check that it is in dollars"
    if tank.built and not tank.start_age:
        yield (
            "start_age is 0, so the plan starts in the year of construction. If the tank is in "
            "service, set it to the age today"
        )
