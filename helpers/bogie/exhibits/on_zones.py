"""Any batch's zones as tables and sentences."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from helpers.bogie.model.bootstrap import Resamples, middle_range
from helpers.bogie.model.digits import exact, percent, rounded
from helpers.bogie.model.records import Batch
from helpers.bogie.model.sweep import Optimum
from helpers.bogie.model.zones import Zoning, disagreement
from helpers.text.words import listed


def series(values: Sequence[float]) -> str:
    return listed(map(rounded, values))


def setting(batch: Batch) -> str:
    """Markdown: the run's inputs in the method's symbols."""
    percents = [percent(area / batch.plane.area, 1) for area in batch.zone_areas]
    return (
        f"Here $m$ = {len(batch.records):,} and $N$ = {batch.frames_in_service:,}, so the index "
        f"runs up to {rounded(batch.greatest_index)}. The plane is {exact(batch.plane.max_km)} km "
        f"by {exact(batch.plane.max_days)} days. The thresholds are {series(batch.thresholds)}, "
        f"and the areas are {listed(percents)} of the plane."
    )


def look_up(zoning: Zoning) -> pd.DataFrame:
    """The days that a wagon must exceed to be in each zone or a better one, at a few km."""
    km = np.linspace(0, zoning.plane.max_km, 8)[1:]
    columns: dict[str, object] = {"km left": km}
    for zone, edge in enumerate(zoning.boundaries, start=1):
        columns["D1" if zone == 1 else f"D{zone} or better"] = [
            _needed(days, zoning.plane.max_days) for days in edge.days_to_exceed(km).tolist()
        ]
    return pd.DataFrame(columns)


def _needed(days: float, max_days: float) -> str:
    if days >= max_days:
        return "never"
    return "always" if days < 0 else f"over {exact(days)}"


def in_percent(compared: pd.DataFrame) -> pd.DataFrame:
    """For the page: the two methods' overlap, where a sliver does not round to nothing."""
    shares = compared.set_index("by_threshold").map(lambda pct: percent(pct / 100, 1))
    shares.columns = pd.Index([f"D{zone} by area" for zone in range(1, 5)])
    return shares.reset_index()


def cross_check_words(batch: Batch, checked: pd.DataFrame) -> str:
    size, used = len(batch.records), checked["records"].iloc[0]
    outcome = "agree" if checked["agree"].all() else "**disagree**, so do not rely on method two"
    if used == size:
        return f"As a check, PuLP solves the same three problems. The two solvers {outcome}."
    return (
        f"The corners above come from all {size:,} records. PuLP would be too slow on so many, so "
        f"the cross-check is scaled down: both solvers take {used} of them, evenly spaced by km. "
        f"They {outcome}."
    )


def corner_ranges(by_area: Zoning, resamples: Resamples) -> pd.DataFrame:
    def corners(zoning: Zoning) -> list[list[float]]:
        return [[edge.km[0], edge.days[0]] for edge in zoning.boundaries]

    low, high = middle_range([corners(zoning) for zoning in resamples.by_area])
    km, days = np.transpose(corners(by_area))
    return pd.DataFrame(
        {"zone": [1, 2, 3], "km": km, "km_low": low[:, 0], "km_high": high[:, 0]}
        | {"days": days, "days_low": low[:, 1], "days_high": high[:, 1]}
    )


def firmness_words(by_threshold: Zoning, by_area: Zoning, resamples: Resamples, wanted: int) -> str:
    one = np.mean([disagreement(by_threshold, other) for other in resamples.by_threshold])
    two = np.mean([disagreement(by_area, other) for other in resamples.by_area])
    moved = (
        f"Over {len(resamples):,} resamples, on average {percent(float(one), 1)} of the plane "
        f"changes zone by threshold, and {percent(float(two), 1)} by area."
    )
    if len(resamples) == wanted:
        return moved
    return (
        f"With so many records the bootstrap is scaled down from {wanted:,} resamples, and its "
        f"bands are rougher. {moved}"
    )


def headline(optima: Sequence[Optimum], by_threshold: Zoning, by_area: Zoning) -> dict[str, float]:
    return {f"records_beyond_{j}": best.records_beyond for j, best in enumerate(optima, 1)} | {
        "critical_km": optima[-1].corner.km,
        "critical_days": optima[-1].corner.days,
        "critical_by_threshold_pct": 100 * by_threshold.shares()[-1],
        "methods_differ_pct": 100 * disagreement(by_threshold, by_area),
    }
