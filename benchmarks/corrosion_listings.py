"""How well features are matched and forecast, on synthetic lines and on vendors' real listings.

    python -m benchmarks.corrosion_listings [FOLDER] [--lines 40] [--seed N]

FOLDER holds listings of two runs or more, which do not ship with the project. Each run is
predicted from the earlier ones alone. The forecast was developed on synthetic seeds below 200.
"""

import argparse
from pathlib import Path

import numpy as np
import pandas as pd

from helpers import corrosion
from helpers.corrosion.model.digs import dig_table
from helpers.corrosion.model.listing import Limits
from tests.oracles.corrosion_listings import Recipe, fitted, listing, next_run, rightly_matched

SEED = 880_490
TOP = 50
SCORED_FROM_PCT = 10
RECIPES = {
    "usual": Recipe(),
    "tools alike": Recipe(offset=0),
    "noisy": Recipe(noise=7, offset=4, pace=1.4),
    "slow and dense": Recipe(pace=0.4, features=6000),
}


def synthetic(recipe: Recipe, lines: int, seed: int) -> dict[str, float]:
    rows = []
    for number in range(lines):
        listed = listing(recipe, seed + number)
        ours, found = rightly_matched(listed, fitted(listed))
        scored = next_run(listed)
        truth = scored["next"]
        rows.append(
            {
                "matches_true": ours,
                "true_found": found,
                "coverage": truth.between(scored["forecast_low"], scored["forecast_high"]).mean(),
                "error": (scored["forecast_pct"] - truth).abs().mean(),
                "error_no_change": (scored["depth_pct"] - truth).abs().mean(),
            }
        )
    table = pd.DataFrame(rows)
    table["lines_covered_85"] = table["coverage"] >= 0.85
    table["lines_won"] = table["error"] < table["error_no_change"]
    return {str(name): value for name, value in table.mean().items()}


def deepest_held(lines: corrosion.Lines, runs: int) -> int:
    """How many of the next run's deepest features lie in the first joints of the dig list."""
    survey = lines.survey
    known, hidden = survey.first(runs), survey.listings[runs]
    digs = dig_table(known, Limits(), round(hidden.year - known.live.year), 40).head(TOP)
    carried = survey.matches[runs - 1].alignment.carried
    lows, highs = (carried(digs[end].to_numpy()) for end in ("from_m", "to_m"))
    deepest = hidden.distance_m[np.argsort(-hidden.depth_pct, kind="stable")[:TOP], None]
    return int(((lows <= deepest) & (deepest <= highs)).any(axis=1).sum())


def real(path: Path, age: float | None) -> None:
    lines = corrosion.fit(path, threshold_pct=SCORED_FROM_PCT, age=age)
    if len(lines.cases[0].listings) < 2:
        return
    runs = lines.runs
    held = [deepest_held(lines, count) for count in range(1, len(runs))]
    runs[f"deepest_in_top_{TOP}"] = [None, *held]
    print(
        path.name,
        runs.round(3).to_string(),
        lines.depth_backtest().round(3).to_string(),
        "",
        sep="\n",
    )


def main() -> None:
    parser = argparse.ArgumentParser(description="The dig list's matching and forecast.")
    parser.add_argument("folder", nargs="?", type=Path, help="of real listings")
    parser.add_argument("--age", type=float, help="of the real lines at their first run")
    parser.add_argument("--lines", type=int, default=40, help="synthetic lines of each kind")
    parser.add_argument("--seed", type=int, default=SEED)
    options = parser.parse_args()
    if options.folder:
        for path in sorted(options.folder.iterdir()):
            if path.suffix in (".csv", ".xlsx"):
                real(path, options.age)
    else:
        scores = {
            name: synthetic(each, options.lines, options.seed) for name, each in RECIPES.items()
        }
        print(pd.DataFrame(scores).T.round(3).to_string())


if __name__ == "__main__":
    main()
