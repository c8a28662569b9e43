"""The inspector's question: each wagon's index and zones, and which to pull first."""

import numpy as np
import pandas as pd

from helpers.bogie.exhibits.on_zones import rule_by_area
from helpers.bogie.model.bootstrap import Resamples
from helpers.bogie.model.records import Batch
from helpers.bogie.model.wagons import places
from helpers.bogie.model.zones import Zoning, label
from helpers.errors import quoted
from helpers.text.words import counted

MOST_LISTED = 40
_ZONES = ["zone_by_threshold", "zone_by_area"]
_TITLES = {
    "km_to_repair": "km left",
    "days_to_repair": "days left",
    "zone_by_threshold": "by threshold",
    "zone_by_area": "by area",
    "d3_or_d4_pct": "D3 or D4, % of resamples",
}


def worst_first(zoned: pd.DataFrame) -> pd.DataFrame:
    """By the worse of a wagon's two zones, the better one, the index, and then the order given."""
    zones = zoned[_ZONES].to_numpy()
    keys = -zoned["index"].to_numpy(), -zones.min(axis=1), -zones.max(axis=1)
    return zoned.iloc[np.lexsort(keys)]


def most_urgent(zoned: pd.DataFrame, resamples: Resamples) -> pd.DataFrame:
    """The worst wagons, each with how often the bootstrap leaves it undesirable or critical."""
    worst = worst_first(zoned).head(MOST_LISTED)
    at = places(worst)
    return worst.assign(d3_or_d4_pct=100 * resamples.share_at_least(3, at.km, at.days))


def wagons_in_words(zoned: pd.DataFrame) -> pd.DataFrame:
    """For the page: zones by name, and short titles."""
    return zoned.assign(**{name: zoned[name].map(label) for name in _ZONES}).rename(columns=_TITLES)


def caption(zoned: pd.DataFrame) -> str:
    which = "The wagons" if len(zoned) <= MOST_LISTED else f"{MOST_LISTED} of {len(zoned):,} wagons"
    return (
        f"{which}, worst first. The last column says how often either method puts the wagon in D3 "
        "or D4. All are in tables/wagons.csv, in the order given."
    )


def formats(batch: Batch) -> dict[str, str]:
    """For the page. The index gets enough decimals to show one record."""
    specs = {"km_to_repair": ",.12g", "days_to_repair": ",.12g", "d3_or_d4_pct": ".0f"}
    titled = {_TITLES[name]: spec for name, spec in specs.items()}
    return titled | {"index": f".{len(str(batch.frames_in_service - 1))}f"}


def wagons_answer(
    batch: Batch, by_threshold: Zoning, by_area: Zoning, zoned: pd.DataFrame | None
) -> str:
    limit = (
        "The index is not a probability, and the zones hold only for frames of the same maker and "
        f"casting year as the {counted(len(batch.records), 'record')}."
    )
    if zoned is not None:
        return f"{_tally(zoned)} {rule_by_area(batch, by_area)} {limit}"
    return (
        f"{rule_by_area(batch, by_area)} The critical zone takes {by_area.shares()[-1]:.0%} of the "
        f"plane of km and days by area, and {by_threshold.shares()[-1]:.0%} by threshold. {limit}"
    )


def _tally(zoned: pd.DataFrame) -> str:
    worse, better = zoned[_ZONES].max(axis="columns"), zoned[_ZONES].min(axis="columns")
    wagons = counted(len(zoned), "wagon")
    if worse.max() < 3:
        return f"Of {wagons}, neither method finds any critical or undesirable."
    return (
        f"Of {wagons}, at least one method rates {(worse == 4).sum():,} as critical "
        f"({(better == 4).sum():,} by both) and {(worse == 3).sum():,} more as undesirable: pull "
        f"these when in doubt, starting with {quoted(worst_first(zoned)['wagon'].iloc[0])}."
    )
