"""Each wagon's index and zones."""

import pandas as pd

from helpers.bogie.model.index import hazard_index
from helpers.bogie.model.records import Batch, Records
from helpers.bogie.model.zones import Zoning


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
