"""The inspector's question: each wagon's index and zones, and which to pull first."""

import pandas as pd

from helpers.bogie.model.bootstrap import Resamples
from helpers.bogie.model.digits import percent
from helpers.bogie.model.records import Batch
from helpers.bogie.model.wagons import places, worst_first
from helpers.bogie.model.zones import PULLED_FROM, ZONE_NAMES, Rule, label
from helpers.errors import quoted

MOST_LISTED = 40
MOST_TO_NAME = 10
_ZONES = ["zone_by_threshold", "zone_by_area"]
_TITLES = {
    "km_to_repair": "km left",
    "days_to_repair": "days left",
    "zone_by_threshold": "by threshold",
    "zone_by_area": "by area",
    "d3_or_d4_pct": "D3 or D4, % of resamples",
}


def most_urgent(zoned: pd.DataFrame, resamples: Resamples, rule: Rule = "either") -> pd.DataFrame:
    """The worst wagons, each with how often the bootstrap leaves it undesirable or critical."""
    worst = worst_first(zoned, rule).head(MOST_LISTED)
    at = places(worst)
    shares = resamples.share_at_least(PULLED_FROM, at.km, at.days, rule)
    return worst.assign(d3_or_d4_pct=100 * shares)


def pull_list(pull: pd.DataFrame, resamples: Resamples, rule: Rule) -> pd.DataFrame:
    """For page one: the first wagons to pull, and how firmly the records put each on the list."""
    first = pull.head(MOST_TO_NAME)
    at = places(first)
    shares = resamples.share_at_least(PULLED_FROM, at.km, at.days, rule)
    words = first.assign(
        wagon=[quoted(name)[1:-1] for name in first["wagon"]],
        zone=[ZONE_NAMES[zone] for zone in first["zone"]],
        stays_listed=[percent(share) for share in shares],
    )
    return words.rename(columns=_TITLES)


def pull_caption(pull: pd.DataFrame) -> str:
    if pull.empty:
        return "The wagons in the two worst zones: none."
    caption = (
        "The listed wagons in the two worst of the four zones of risk, worst first. Other defect "
        "records would move the zones. The last column says how often the wagon stays on this "
        "list in reruns on random samples of your records."
    )
    if len(pull) > MOST_TO_NAME:
        caption += f" These are {MOST_TO_NAME} of {len(pull):,}. All are in tables/pull.csv."
    return caption


def wagons_in_words(zoned: pd.DataFrame) -> pd.DataFrame:
    """For the page: zones by name, and short titles."""
    return zoned.assign(**{name: zoned[name].map(label) for name in _ZONES}).rename(columns=_TITLES)


def caption(zoned: pd.DataFrame, rule: Rule = "either") -> str:
    which = "The wagons" if len(zoned) <= MOST_LISTED else f"{MOST_LISTED} of {len(zoned):,} wagons"
    method = "either method" if rule == "either" else f"the method by {rule}"
    return (
        f"{which}, worst first. The last column says how often {method} puts the wagon in D3 "
        "or D4. All are in tables/wagons.csv, in the order given."
    )


def formats(batch: Batch) -> dict[str, str]:
    """For the page. The index gets enough decimals to show one record."""
    specs = {"km_to_repair": ",.15g", "days_to_repair": ",.15g", "d3_or_d4_pct": ".4g"}
    titled = {_TITLES[name]: spec for name, spec in specs.items()}
    return titled | {"index": f".{len(str(batch.frames_in_service - 1))}f"}
