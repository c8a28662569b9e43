"""The test against pulling at random, as tables for the page."""

import math

import pandas as pd

from helpers.bogie.api import Zones
from helpers.bogie.model.digits import exact, percent, rounded
from helpers.bogie.model.zones import ZONE_NAMES, label


def times(lift: float) -> str:
    """Two decimals, or more digits where those would hide which side of 1 it is on."""
    if math.isfinite(lift) and (lift == 1 or round(lift, 2) != 1):
        return f"{lift:,.2f}"
    return rounded(lift)


def span(low: float, high: float) -> str:
    if math.isnan(low):
        return ""
    if math.isinf(low):
        return "no wagon is here"
    return f"{times(low)} or more" if math.isinf(high) else f"{times(low)} to {times(high)}"


def rates_in_words(rates: pd.DataFrame) -> pd.DataFrame:
    """`zone_rates` or `pull_rates`, rounded, with each range in one cell."""
    page = rates.assign(
        share_of_fleet=rates["share_of_fleet"].map(percent),
        share_of_defects=rates["share_of_defects"].map(percent),
        lift=rates["lift"].map(times),
        lift_low=list(map(span, rates["lift_low"], rates["lift_high"])),
    )
    if "zone" in page:
        page["zone"] = page["zone"].map(label)
    return page.drop(columns="lift_high").rename(columns={"lift_low": "95% range"})


def zone_guide(zones: Zones) -> pd.DataFrame:
    """For page one: where each zone by area starts, and what the test says of it."""
    rates = zones.zone_rates
    page = rates_in_words(rates[rates["method"] == "area"])
    corners = [best.corner for best in zones.optima]
    starts = [f"at most {exact(km)} km or {exact(days)} days" for km, days in corners]
    guide = pd.DataFrame(
        {
            "zone": ZONE_NAMES.values(),
            "left until repair": ["any other wagon", *starts],
            "defects, times the average": page["lift"].tolist(),
            "95% range": page["95% range"].tolist(),
        }
    )
    return guide.iloc[::-1]
