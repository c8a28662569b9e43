"""The forecast of counts by each method, and the one that did best on the last run."""

import numpy as np
import pandas as pd

from helpers.corrosion.model.backtest import exponential_forecast
from helpers.corrosion.model.correlation import Fit
from helpers.corrosion.model.histogram import whole_if_possible
from helpers.corrosion.model.outlook import Outlook
from helpers.corrosion.model.scores import METHODS
from helpers.corrosion.model.survey import Survey

BY_FEATURE = "feature by feature"


def count_table(
    outlook: Outlook, last_fit: Fit, scored: pd.DataFrame, survey: Survey | None
) -> pd.DataFrame:
    """`scored` is this line's backtest of counts. Without one, the likelihood fit is chosen."""
    case, line = outlook.case, outlook.case.line
    bins, depths = case.reported_bins, [case.depth_pct(each) for each in case.reported_bins]
    since_fit = line.runs[-1] - line.runs[last_fit.target.run]
    ahead = {
        "nothing_changes": line.exceeding[-1],
        "exponential": exponential_forecast(line, case.years_at(-1), case.horizon),
        "greatest_r": last_fit.exceeding(since_fit + case.horizon),
        "likelihood": outlook.unrepaired.expected[-1],
    }
    blank = np.full(len(bins), np.nan)
    tried = {METHODS[n]: scored[n].to_numpy() if len(scored) else blank for n in METHODS}
    expected = {METHODS[name]: counts[bins] for name, counts in ahead.items()}
    if survey is not None and survey.growth.learnt:
        known = survey.first(len(survey.matches))
        gap = survey.live.year - known.live.year
        expected[BY_FEATURE] = _counted(survey, depths, case.horizon)
        tried[BY_FEATURE] = _counted(known, depths, gap) if known.growth.learnt else blank
    found = scored["found"].to_numpy() if len(scored) else blank
    # By ratio, or the many shallow defects would outvote the deep ones.
    misses = {name: np.abs(np.log((tried[name] + 1) / (found + 1))).mean() for name in expected}
    usable = [name for name in expected if np.isfinite([misses[name], *expected[name]]).all()]
    chosen = min(usable, key=lambda name: misses[name], default=METHODS["likelihood"])
    parts = [
        pd.DataFrame(
            {
                "method": name,
                "min_depth_pct": whole_if_possible(np.array(depths)),
                "year": whole_if_possible(outlook.years)[-1],
                "expected": expected[name],
                "chosen": name == chosen,
                "backtest_found": found,
                "backtest_predicted": tried[name],
                "line": line.name,
            }
        )
        for name in expected
    ]
    return pd.concat(parts, ignore_index=True)


def _counted(survey: Survey, depths_pct: list[float], years: float) -> np.ndarray:
    """Of the features known today. It counts none that is yet to be born."""
    return np.array([survey.growth.chance_past(depth, years).sum() for depth in depths_pct])
