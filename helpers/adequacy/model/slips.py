"""The paper's tables computed the wrong way, to show where each misprint comes from."""

from math import floor

from helpers.adequacy.model.plant import Plant

_EXTRA_FACTOR = (6, 7)
"""The variants whose first row has (1 − p)⁶ for (1 − p)⁵."""
_CUT_OFF = (6, 7, 8)
"""The variants whose terms were cut off at six decimals before they were added."""


def probability(variant: int, plant: Plant, out: int) -> float:
    rate = plant.outage_rate
    ways = 1 if out in (0, plant.units) else plant.units  # so C(5, 2) = C(5, 3) = 5
    working = plant.units - out + (out == 0 and variant in _EXTRA_FACTOR)
    return ways * rate**out * (1 - rate) ** working


def running_sum(variant: int, plant: Plant, out: int) -> float:
    terms = [probability(variant, plant, i) for i in range(out + 1)]
    if variant in _CUT_OFF:
        terms = [floor(round(term * 1e6, 6)) / 1e6 for term in terms]
    return sum(terms)


def coverage(variant: int, plant: Plant, load_mw: float) -> float:
    """Table 4 reads the running sum one row too low, where the load is no longer covered."""
    return running_sum(variant, plant, min(plant.outages_borne(load_mw) + 1, plant.units))


def as_typed(claim_id: str, computed_wrongly: float) -> float | None:
    """Three cells went astray in the typing, and not in the arithmetic. One has no known slip."""
    match claim_id:
        case "table3.v8.out0.sum":
            return mistyped(computed_wrongly, decimal=3, times=2)
        case "table4.v8.coverage":
            return mistyped(computed_wrongly, decimal=3, times=0)
        case "table3.v6.out4.p":
            return None
    return computed_wrongly


def mistyped(value: float, decimal: int, times: int) -> float:
    """Six decimals, with one of them typed twice, or not at all."""
    text = f"{value:.6f}"
    place = text.index(".") + decimal
    return float(text[:place] + text[place] * times + text[place + 1 :])
