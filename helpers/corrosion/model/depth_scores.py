"""Each run's depths, predicted from the runs before it, and scored on the matched features."""

import numpy as np
import pandas as pd
from scipy.special import ndtr

from helpers.arrays import Floats
from helpers.corrosion.model.forecast import Band
from helpers.corrosion.model.growth import FEWEST_MATCHES, NORMAL_REACH
from helpers.corrosion.model.histogram import whole_if_possible
from helpers.corrosion.model.survey import Survey

OURS, IDLE, CONSTANT, OWN_RATE = "this forecast", "nothing changes", "constant rate", "own rate"
CONSTANT_MM_A_YEAR = 0.1
_USUAL_WALL_MM = 10
_COLUMNS = ["run", "method", "features", "mean_error_pct", "crps_pct", "coverage", "bias_pct"]


def depth_backtest(survey: Survey, threshold_pct: float) -> pd.DataFrame:
    """Scored on the features that the run before had read at the threshold or deeper."""
    rows = []
    for runs, step in enumerate(survey.matches, start=1):
        known, hidden = survey.first(runs), survey.listings[runs]
        found = np.full(len(known.listings[-1]), np.nan)
        found[step.earlier[step.earlier >= 0]] = hidden.depth_pct[step.earlier >= 0]
        found = found[~known.listings[-1].repaired]
        scored = np.isfinite(found) & (known.live.depth_pct >= threshold_pct)
        if not step.trusted or scored.sum() < FEWEST_MATCHES:
            continue
        for method, band in _predictions(known, hidden.year - known.live.year).items():
            expected, low, high = (each[scored] for each in vars(band).values())
            truth = found[scored]
            rows.append(
                [
                    *[hidden.year, method, len(truth), np.abs(expected - truth).mean()],
                    crps(truth - expected, (high - low) / (2 * NORMAL_REACH)).mean(),
                    ((low <= truth) & (truth <= high)).mean(),
                    (expected - truth).mean(),
                ]
            )
    table = pd.DataFrame(rows, columns=_COLUMNS)
    return table.assign(run=whole_if_possible(table["run"].to_numpy(dtype=float)))


def crps(miss: Floats, sd: Floats) -> Floats:
    """The continuous ranked probability score of a normal forecast: it judges the width too."""
    z = miss / sd
    return np.asarray(
        sd * (z * (2 * ndtr(z) - 1) + (np.sqrt(2) * np.exp(-(z**2) / 2) - 1) / np.sqrt(np.pi))
    )


def _predictions(known: Survey, gap: float) -> dict[str, Band]:
    """A rival's interval is that of two readings' noise, as the earlier runs show it."""
    live, reach = known.live, NORMAL_REACH * np.sqrt(2 * np.mean(known.growth.tools.noise_pct**2))
    wall_mm = np.nan_to_num(live.wall_mm, nan=_USUAL_WALL_MM)
    paces = {IDLE: np.zeros(len(live)), CONSTANT: 100 * CONSTANT_MM_A_YEAR / wall_mm}
    if known.growth.learnt:
        rise = np.diff(known.in_each_run("depth_pct")[:, -2:])[:, 0]
        own = np.maximum(rise / (live.year - known.listings[-2].year), 0)
        paces[OWN_RATE] = np.nan_to_num(own, nan=np.nanmedian(own))
    rivals = {name: np.minimum(live.depth_pct + pace * gap, 100) for name, pace in paces.items()}
    bands = {name: Band(depth, depth - reach, depth + reach) for name, depth in rivals.items()}
    return {OURS: known.growth.band(gap)} | bands


def latest_errors(scores: pd.DataFrame) -> dict[str, float]:
    """Each method's mean error on the latest run that could be predicted."""
    latest = scores[scores["run"] == scores["run"].max()]
    return dict(zip(latest["method"], latest["mean_error_pct"], strict=True))
