"""Each wagon's index and zones, and which to pull first."""

import numpy as np
import pandas as pd

from helpers.bogie.model.index import hazard_index
from helpers.bogie.model.records import Batch, Records
from helpers.bogie.model.zones import PULLED_FROM, Rule, Zoning, zone_under


def classified(
    wagons: pd.DataFrame, batch: Batch, by_threshold: Zoning, by_area: Zoning
) -> pd.DataFrame:
    at = places(wagons)
    return wagons.assign(
        index=hazard_index(batch.records, batch.frames_in_service, at.km, at.days),
        zone_by_threshold=by_threshold.zone(at.km, at.days),
        zone_by_area=by_area.zone(at.km, at.days),
    )


def places(wagons: pd.DataFrame) -> Records:
    return Records(wagons["km_to_repair"].to_numpy(), wagons["days_to_repair"].to_numpy())


def worst_first(zoned: pd.DataFrame, rule: Rule = "either") -> pd.DataFrame:
    """By the zone that counts, then the other one if it counts too, the index, and the order given.

    The order of two wagons' indices depends on neither the thresholds nor the frames in service.
    """
    one, two = zoned["zone_by_threshold"].to_numpy(), zoned["zone_by_area"].to_numpy()
    zone = zone_under(rule, one, two)
    other = np.minimum(one, two) if rule == "either" else zone
    return zoned.iloc[np.lexsort((-zoned["index"].to_numpy(), -other, -zone))]


def to_pull(zoned: pd.DataFrame, rule: Rule) -> pd.DataFrame:
    """The wagons that are undesirable or critical under a rule, worst first."""
    ranked = worst_first(zoned, rule)
    zone = zone_under(rule, ranked["zone_by_threshold"], ranked["zone_by_area"])
    listed = ranked[["wagon", "km_to_repair", "days_to_repair"]].assign(zone=zone)
    return listed[zone >= PULLED_FROM].reset_index(drop=True)
