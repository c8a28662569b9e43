"""The paper's fit on each run, and the other fits that show how little its r proves."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from helpers.corrosion.model.correlation import USUAL_RATE, Fit, Target, fit_all, pearson
from helpers.corrosion.model.histogram import whole_if_possible, year_text
from helpers.corrosion.model.outlook import Case

KNOTS = (1, 2, 3, 5)
LEANS = (None, 0.05, 0.7)
WIDENINGS = (1, 2, 3)
STUDIED_RUNS = 4
"""Of each line, this many of the last runs are refitted in other ways, and drawn."""


def fit_runs(cases: Sequence[Case]) -> list[Fit]:
    """A k for each bin, on each run that holds a defect above the threshold."""
    targets = [
        Target(case.line, run, case.years_at(run))
        for case in cases
        for run in range(len(case.line.runs))
    ]
    return fit_all([target for target in targets if target.observed.any()])


def fit_table(fits: Sequence[Fit]) -> pd.DataFrame:
    parts = []
    for fit in fits:
        line, fitted = fit.target.line, fit.target.fitted
        columns = {
            "run": whole_if_possible(line.runs)[fit.target.run],
            "depth_from_pct": whole_if_possible(line.bins.edges)[:-1][fitted],
            "depth_to_pct": whole_if_possible(line.bins.edges)[1:][fitted],
            "observed": fit.target.observed.astype(int),
            "model": fit.model,
            "line": line.name,
        }
        parts.append(pd.DataFrame(columns))
    return pd.concat(parts, ignore_index=True)


def r_by_parameters(fits: Sequence[Fit]) -> pd.DataFrame:
    """Beside the fits, the r of no model at all: the run before, taken as it stands."""
    fits = studied(fits)
    targets = [fit.target for fit in fits]
    table = pd.DataFrame(map(_label, targets))
    for knots in KNOTS:
        table[f"r_{knots}"] = [fit.r for fit in fit_all([_with_knots(t, knots) for t in targets])]
    table["r_each_bin"] = [fit.r for fit in fits]
    table["r_nothing_changes"] = [
        pearson(t.line.counts[t.run - 1, t.fitted], t.observed) if t.run else np.nan
        for t in targets
    ]
    return table


def r_by_width(fits: Sequence[Fit]) -> pd.DataFrame:
    rows = []
    for factor in WIDENINGS:
        targets = [replace(f.target, line=f.target.line.coarsened(factor)) for f in studied(fits)]
        for name, knots in {"one": 1, "one a bin": None}.items():
            fitted_already = factor == 1 and knots is None
            refitted = [_with_knots(target, knots) for target in targets]
            rows += [
                _label(fit.target)
                | {"bin_pct": fit.target.line.bins.width_pct, "parameters": name, "r": fit.r}
                for fit in (studied(fits) if fitted_already else fit_all(refitted))
            ]
    return pd.DataFrame(rows)


def rivals(case: Case, fits: Sequence[Fit]) -> list[Fit]:
    """The line's last fitted run again, with other tie-breaks, and at other ages if in doubt."""
    last = [fit.target for fit in fits if fit.target.line is case.line][-1]
    ages = np.unique([case.ages[0], case.middle_age, case.ages[-1]])
    return fit_all(
        [
            replace(last, years=case.years_at(last.run, age), lean=lean)
            for age in ages
            for lean in LEANS
        ]
    )


def studied(fits: Sequence[Fit]) -> list[Fit]:
    """The last few fits of each line."""
    names = [fit.target.line.name for fit in fits]
    return [fit for i, fit in enumerate(fits) if names[i:].count(names[i]) <= STUDIED_RUNS]


def _with_knots(target: Target, knots: int | None) -> Target:
    """With few rates there are no ties to break, and a pull towards the counts would cost r."""
    return replace(target, knots=knots, lean=USUAL_RATE) if knots else target


def _label(target: Target) -> dict[str, object]:
    return {"line": target.line.name, "run": year_text(target.line.runs[target.run])}
