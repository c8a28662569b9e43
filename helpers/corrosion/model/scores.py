"""The backtest of each line, scored in counts of defects."""

import math
from collections.abc import Sequence

import pandas as pd

from helpers.corrosion.model.backtest import backtest
from helpers.corrosion.model.histogram import year_text
from helpers.corrosion.model.outlook import Case

METHODS = {
    "nothing_changes": "nothing changes",
    "exponential": "exponential",
    "greatest_r": "greatest r",
    "likelihood": "likelihood",
}


def backtest_table(cases: Sequence[Case]) -> pd.DataFrame:
    rows = []
    for case in cases:
        if (tried := backtest(case.line, case.ages, case.coating, case.seed)) is None:
            continue
        band = tried.likelihood
        for depth in case.reported_bins:
            found = tried.found[depth]
            guesses = tried.nothing_changes, tried.exponential, tried.greatest_r, band.expected
            predicted = {name: each[depth] for name, each in zip(METHODS, guesses, strict=True)}
            rows.append(
                {"line": case.line.name, "run": year_text(case.line.runs[-1])}
                | {"min_depth_pct": case.depth_pct(depth), "found": int(found)}
                | predicted
                | {"low": band.low[depth], "high": band.high[depth]}
                | {"covered": bool(band.low[depth] <= found <= band.high[depth])}
                | {"closest": _closest(predicted, found)}
            )
    columns = ["line", "run", "min_depth_pct", "found", *METHODS, "low", "high", "covered"]
    return pd.DataFrame(rows, columns=[*columns, "closest"])


def _closest(predicted: dict[str, float], found: float) -> str:
    """In whole defects, so that a tie is seen as one."""
    misses = {name: abs(round(x) - found) for name, x in predicted.items() if math.isfinite(x)}
    return ", ".join(METHODS[name] for name, miss in misses.items() if miss == min(misses.values()))
