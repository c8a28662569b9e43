"""How often the corrosion forecast is right on synthetic lines whose truth is known.

    python -m benchmarks.corrosion_coverage [--lines 50] [--seed N]

No true shape of the rates is a broken line in log-odds, so none is in the fitted family. The shapes
were known while the model was developed, on seed 2026 and seeds below 100. The default seed was
not: it is for measuring. If you change the model, develop on another, then measure on a new one.
"""

import argparse

import pandas as pd

from tests.oracles.corrosion_lines import (
    SEED,
    SETTINGS,
    scores,
    trials,
)


def main() -> None:
    parser = argparse.ArgumentParser(description="The corrosion forecast on synthetic lines.")
    parser.add_argument("--lines", type=int, default=50, help="lines of each shape")
    parser.add_argument("--seed", type=int, default=SEED)
    options = parser.parse_args()
    results = pd.concat(
        trials(setting, options.lines, options.seed).assign(setting=name)
        for name, setting in SETTINGS.items()
    )
    print(scores(results, ["setting", "depth_pct"]).round(3).to_string(), end="\n\n")
    for name in ("two runs", "age not given"):
        by_shape = scores(results[results["setting"] == name], ["setting", "shape", "depth_pct"])
        print(by_shape.round(3).to_string(), end="\n\n")


if __name__ == "__main__":
    main()
