"""The joints to dig, the most urgent first.

Shrinking is right for a forecast, but a deep reading may be true. So a feature is due now by its
reading as it stands, and grows on from the deeper of that and the shrunk depth.
"""

import numpy as np
import pandas as pd

from helpers.arrays import Floats, Integers
from helpers.corrosion.model.burst import Strength
from helpers.corrosion.model.growth import NORMAL_REACH
from helpers.corrosion.model.listing import Limits, Listing
from helpers.corrosion.model.survey import Survey


def limiting_depth_pct(listing: Listing, limits: Limits) -> Floats:
    """The depth at which each feature calls for repair, by whichever limit comes first."""
    by_pressure = Strength.at(listing).depth_pct_at(limits.pressure_ratio * listing.pressure_mpa)
    return np.fmin(by_pressure, limits.depth_pct)


def dig_table(survey: Survey, limits: Limits, horizon: int, deep_pct: float) -> pd.DataFrame:
    """Joints that are not due within the horizon follow, by the deep features expected in them."""
    live, joints, growth = survey.live, survey.joints, survey.growth
    limit, start = limiting_depth_pct(live, limits), np.maximum(live.depth_pct, growth.depth_pct)
    now = live.depth_pct >= limit
    wait = np.maximum((limit - start) / np.maximum(growth.pace_pct, 1e-9), 1e-9)
    # Among features due now, the one furthest past its limit comes first.
    urgency = np.where(now, (limit - live.depth_pct - 1e-9) / np.maximum(limit, 1), wait)
    worst = _least_in_each(joints.of_feature, urgency)
    due = urgency[worst] <= horizon
    likely = growth.chance_past(np.minimum(limit, deep_pct), horizon)
    expected = np.bincount(joints.of_feature, likely, len(joints))
    soonest = _soonest(survey, start, limit, horizon)
    ratio = survey.strength.burst_mpa(live.depth_pct) / live.pressure_mpa
    table = pd.DataFrame(
        {
            "from_m": joints.from_m,
            "to_m": joints.to_m,
            "due_year": _year(live.year, np.where(due, urgency[worst], np.nan)),
            "reason": [
                _reason(now[i], limit[i] < limits.depth_pct, live.depth_pct[i], ratio[i])
                if is_due
                else "not due within the horizon"
                for i, is_due in zip(worst, due, strict=True)
            ],
            "due_now": now[worst],
            "earliest_year": _year(live.year, soonest[_least_in_each(joints.of_feature, soonest)]),
            "weld": joints.numbers,
            "features": np.bincount(joints.of_feature, minlength=len(joints)),
            "deep_expected": expected,
            "worst_at_m": live.distance_m[worst],
            "worst_depth_pct": live.depth_pct[worst],
            "worst_burst_ratio": ratio[worst],
            "worst_growth_pct": growth.pace_pct[worst],
        }
    )
    table["earliest_year"] = table[["due_year", "earliest_year"]].min(axis=1).astype("Int64")
    table = table.iloc[np.lexsort((-expected, np.where(due, urgency[worst], np.inf)))]
    table.insert(0, "rank", np.arange(1, len(table) + 1))
    return table.reset_index(drop=True)


def _least_in_each(group: Integers, values: Floats) -> Integers:
    order = np.lexsort((values, group))
    return order[np.diff(group[order], prepend=-1) > 0]


def _soonest(survey: Survey, start: Floats, limit: Floats, horizon: int) -> Floats:
    """The first whole year in which the top of the true depth's 90% interval is at the limit."""
    growth, soonest = survey.growth, np.full(len(start), np.nan)
    for years in range(horizon, -1, -1):
        top = start + growth.pace_pct * years + NORMAL_REACH * growth.true_sd(years)
        soonest[top >= limit] = years
    return soonest


def _year(run_year: float, wait: Floats) -> "pd.arrays.IntegerArray":
    """The year in which a limit is reached. The run's own year is kept for what is due now."""
    year = np.maximum(np.floor(run_year + wait), np.floor(run_year) + 1)
    return pd.array(np.where(wait <= 0, np.floor(run_year), year), dtype="Int64")


def _reason(now: bool, by_pressure: bool, depth_pct: float, ratio: float) -> str:
    if now and by_pressure:
        return f"due now: fails at {ratio:.2f} times the operating pressure"
    if now:
        return f"due now: {depth_pct:.0f}% deep"
    if by_pressure:
        return f"nears the pressure limit: fails at {ratio:.2f} times operating at the last run"
    return f"nears the depth limit: {depth_pct:.0f}% deep at the last run"
